"""The routes that the page calls. They are private to it, and change with it."""

import io
import json
import logging
from collections.abc import Callable, Iterator
from dataclasses import asdict
from typing import Any

from flask import Blueprint, Response, jsonify, request, send_file
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from nlcl_app.exports import MEDIA_TYPES, Request, as_list, write_export
from nlcl_app.server.fans import pack_fan
from nlcl_app.server.frames import is_for_one_frame, pack_frames
from nlcl_app.server.measured import add_measured_routes
from nlcl_app.server.packing import plain
from nlcl_app.workbench import BusyError, Task, Ticket, Urgency, Workbench
from nlcl_core import Scenario, Solution
from nlcl_core.base import InputError, one_of
from nlcl_core.measured import parse_profile
from nlcl_core.scenario import parse_keys
from nlcl_core.studies import convergence_so_far, local_limit_so_far

log = logging.getLogger("nlcl")


def create_api(workbench: Workbench, build: str) -> Blueprint:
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

    @api.post("/fan")
    def fan() -> Response:
        return packed(ticket(pack_fan, _wish()), Urgency.SOON)

    @api.post("/study")
    def study() -> Response:
        lines = (json.dumps(plain(line)) + "\n" for line in _study_lines(workbench, _wish()))
        return Response(lines, mimetype="application/x-ndjson", headers={"X-Accel-Buffering": "no"})

    @api.post("/download")
    def download() -> Response:
        wish, file = _wish(), io.BytesIO()
        extension = one_of(wish.get("format"), "format", MEDIA_TYPES)
        with workbench.task() as task:
            export = Request.from_screen(Scenario(**wish["scenario"]), wish, task)
            write_export(export, wish.get("subject"), extension, file)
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
        status, body = _explanation(error)
        return jsonify(body), status, {"Retry-After": "1"} if status == 503 else {}

    return api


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


def _explanation(error: Exception) -> tuple[int, dict[str, Any]]:
    if isinstance(error, InputError):
        cause = {"key": error.key, "position": error.position, "unknownName": error.unknown_name}
        return 400, {"error": error.reason, **cause}
    if isinstance(error, BusyError):
        return 503, {"error": "The server is busy.", "busy": True}
    if isinstance(error, RequestEntityTooLarge):
        megabytes = (request.max_content_length or 0) / 1e6
        return 413, {"error": f"This is too large. The server takes up to {megabytes:g} MB."}
    if isinstance(error, HTTPException):
        return error.code or 400, {"error": error.name}
    log.error("A request failed", exc_info=error)
    return 500, {"error": "The server failed on this request. Its log has the cause."}


def _start_study(wish: dict[str, Any], solve: Callable[[Scenario], Solution]) -> Iterator[Any]:
    study = one_of(wish.get("study"), "study", ("convergence", "limit"))
    scenario, values = Scenario(**wish["scenario"]), as_list(wish.get("values"))
    if study == "limit":
        return local_limit_so_far(scenario, values, solve)
    return convergence_so_far(scenario, values, solve, methods=wish.get("methods"))


def _study_lines(workbench: Workbench, wish: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """The study so far after each run. A browser that hangs up ends it at the next line."""
    task: Task
    results = None

    def solve(scenario: Scenario) -> Solution:
        return task.solve(scenario)

    try:
        while True:
            with workbench.task() as task:  # each step queues anew, with a budget of its own
                if results is None:
                    results = _start_study(wish, solve)
                result = next(results, None)
            if result is None:
                break
            yield {"result": asdict(result)}
        yield {"done": True}
    except Exception as error:  # the status line has gone out, so the error travels as a line
        yield _explanation(error)[1]
