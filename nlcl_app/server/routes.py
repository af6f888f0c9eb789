"""The routes that the page calls. They are private to it, and change with it."""

import io
import json
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from flask import Blueprint, Response, jsonify, request, send_file

from nlcl_app.exports import MEDIA_TYPES, Request, Writer, write_export
from nlcl_app.page.lessons import Lesson, read_link
from nlcl_app.page.properties import linked_properties
from nlcl_app.page.views.lists import LIST_KEYS, describe_list
from nlcl_app.server.frames import is_for_one_frame, pack_frames
from nlcl_app.server.measured import add_measured_routes
from nlcl_app.server.previews import pack_previews
from nlcl_app.server.refusals import explanation
from nlcl_app.workbench import Task, Ticket, Urgency, Workbench
from nlcl_core import Scenario
from nlcl_core.base import InputError, one_of
from nlcl_core.measured import parse_profile
from nlcl_core.scenario import parse_keys


def create_api(
    workbench: Workbench, build: str, lessons: list[Lesson], studies: list[Writer]
) -> Blueprint:
    """`build` changes with the code, so that no answer outlives the code that made it."""
    api = Blueprint("api", __name__, url_prefix="/_nlcl")
    salt = json.dumps([build, workbench.limits]).encode()
    add_measured_routes(api, workbench, salt)

    def ticket(pack: Callable[[dict[str, Any], Task], bytes], wish: dict[str, Any]) -> Ticket:
        name = salt + json.dumps([pack.__name__, wish], sort_keys=True).encode()
        is_quick = wish.get("draft") or not wish.get("series")  # sooner made than stored
        return Ticket(None if is_quick else name, lambda task: pack(wish, task))

    def packed(wanted: Ticket, urgency: Urgency, sequel: Ticket | None = None) -> Response:
        packet, finish = workbench.answer(wanted, urgency, sequel)
        response = Response(packet, mimetype="application/octet-stream")
        response.content_encoding = "gzip"
        response.call_on_close(finish)
        return response

    @api.post("/frames")
    def frames() -> Response:
        wish, sequel = _wish(), None
        ahead, dragging = wish.pop("ahead", False), wish.pop("dragging", False)
        if is_for_one_frame(wish) and not (dragging or wish.get("draft")):
            # The page asks for all frames next. Packed, they are a thirtieth of the runs' size.
            timeless = {key: value for key, value in wish.items() if key != "t"}
            sequel = ticket(pack_frames, timeless | {"all": True})
        return packed(ticket(pack_frames, wish), Urgency.AHEAD if ahead else Urgency.NOW, sequel)

    @api.post("/previews")
    def previews() -> Response:
        return packed(ticket(pack_previews, _wish()), Urgency.SOON)

    @api.post("/list")
    def study_list() -> Response:
        wish = _wish()
        view, screen = one_of(wish.get("view"), "view", LIST_KEYS), _screen(wish)
        with workbench.task():
            return jsonify(describe_list(view, Scenario(**wish["scenario"]), screen))

    @api.post("/lesson-link")
    def lesson_link() -> Response:
        scenario, screen = read_link(request.get_data(as_text=True), lessons)
        return jsonify(scenario=scenario, screen=screen)

    @api.post("/link-properties")
    def link_properties() -> Response:
        """A bad link has none. The page reports its fault, and shows the default scenario."""
        link = request.get_data(as_text=True)
        with workbench.task(), suppress(InputError):
            keys, screen = read_link(link, lessons)
            return jsonify(linked_properties(Scenario(**keys), screen))
        return jsonify({})

    @api.post("/download")
    def download() -> Response:
        wish, file = _wish(), io.BytesIO()
        extension = one_of(wish.get("format"), "format", MEDIA_TYPES)
        with workbench.task() as task:
            export = Request.from_screen(Scenario(**wish["scenario"]), wish, task)
            write_export(export, wish.get("subject"), extension, file, studies)
        file.seek(0)
        return send_file(file, MEDIA_TYPES[extension], True, f"nlcl.{extension}")

    @api.post("/scenario-file")
    def scenario_file() -> Response:
        data = request.get_data()
        with workbench.task():
            return jsonify(Scenario(**parse_keys(data)).to_dict())

    @api.post("/profile-file")
    def profile_file() -> Response:
        data = request.get_data()
        scales = [request.args.get(name) or None for name in ("jam_density", "unit_length")]
        with workbench.task():
            reading = parse_profile(data)
            return jsonify(points=reading.scaled(*scales), notes=reading.notes)

    @api.errorhandler(Exception)
    def explain(error: Exception) -> tuple[Response, int, dict[str, str]]:
        status, body = explanation(error)
        return jsonify(body), status, {"Retry-After": "1"} if status == 503 else {}

    return api


def _screen(wish: dict[str, Any]) -> dict[str, str]:
    if not isinstance(screen := wish.get("screen", {}), dict):
        raise InputError("The request's screen must be a JSON object.")
    return {key: str(value) for key, value in screen.items()}


def _wish() -> dict[str, Any]:
    try:
        wish = request.get_json()
    except RecursionError:
        wish = None
    if not (
        isinstance(wish, dict)
        and isinstance(wish.get("scenario"), dict)
        and isinstance(wish.get("series", []), list)
    ):
        raise InputError("The request must be a JSON object with a scenario.")
    return wish
