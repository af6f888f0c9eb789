"""The routes of the Measured view.

A request is a line of JSON, and after it perhaps the recording's file. The browser keeps that file
and sends it whenever the cache lacks it, and it keeps a fit's state between steps.
"""

import hashlib
import io
import json
import zlib
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

import numpy as np
from flask import Blueprint, Response, jsonify, request, send_file

from nlcl_app.exports import MEASURED_FORMATS, MEDIA_TYPES, write_measured
from nlcl_app.server.packing import Packet
from nlcl_app.workbench import Task, Ticket, Urgency, Workbench
from nlcl_core import Scenario
from nlcl_core.base import InputError, one_of
from nlcl_core.measured import Traffic, UnclearError, Understanding, find_undercount, parse_traffic
from nlcl_core.scenario import changed_keys
from nlcl_core.studies import Fit, Fitting, Replay, example_traffic, replay

_Wish = dict[str, Any]
_Maker = Callable[[Traffic, _Wish, Task], bytes]
_DOWNLOAD_OPTIONS = ("subject", "place", "width", "with_warnings")
_LONG_WORK = 1e9  # so that each step of a fit gives way to everyone's sliders


def add_measured_routes(api: Blueprint, workbench: Workbench, salt: bytes) -> None:
    def cached(name: object, make: Callable[[Task], bytes]) -> bytes:
        ticket = Ticket(salt + json.dumps(name, sort_keys=True).encode(), make)
        answer, finish = workbench.answer(ticket, Urgency.NOW)
        finish()
        return answer

    def recording(wish: _Wish, file: bytes, found: Understanding | None = None) -> Traffic:
        if not wish.get("file"):
            return example_traffic()

        def read(_: Task) -> bytes:
            if not file:
                raise InputError("is no longer on the server. Send it again.", "recording")
            return _encoded(parse_traffic(file, _table(wish, "hints"), found))

        name = ["recording", wish["file"], wish.get("hints")]
        if found is None:
            return _decoded(cached(name, read))
        with workbench.task() as task:  # the cache does not hold what was understood
            entry = read(task)
        return _decoded(cached(name, lambda _: entry))

    def packed(make: _Maker) -> Response:
        wish, file = _request()
        traffic = _cropped(recording(wish, file), wish)
        packet = cached([make.__name__, wish], lambda task: make(traffic, wish, task))
        return _packet_response(packet)

    @api.post("/measured/read")
    def read_recording() -> Response:
        (wish, file), found, packet = _request(), Understanding(), Packet()
        header: _Wish = {"file": wish.get("file"), "series": {}}
        try:
            whole = recording(wish, file, found)
            header["extent"] = {"x": whole.x[[0, -1]], "t": whole.t[[0, -1]]}
            header |= _measured(_cropped(whole, wish), packet)
        except InputError as error:
            causes = error.arguments if isinstance(error, UnclearError) else [error.key]
            header["problem"] = {"text": error.reason, "key": error.key, "causes": causes}
        return _packet_response(packet.finish(header | {"understood": asdict(found)}))

    @api.post("/measured/replay")
    def replay_recording() -> Response:
        return packed(_pack_replay)

    @api.post("/measured/fit")
    def fit_recording() -> Response:
        return packed(_pack_step)

    @api.post("/measured/scenario")
    def replaying_scenario() -> Response:
        wish, file = _request()
        traffic = _cropped(recording(wish, file), wish)
        with workbench.task() as task:
            return jsonify(changed_keys(_replay(traffic, wish | {"draft": True}, task).scenario))

    @api.post("/measured/download")
    def download_recording() -> Response:
        (wish, file), output = _request(), io.BytesIO()
        extension = one_of(wish.get("format"), "format", MEASURED_FORMATS)
        traffic = _cropped(recording(wish, file), wish)
        options = {key: wish[key] for key in _DOWNLOAD_OPTIONS if key in wish}
        with workbench.task() as task:
            outcome = (_ended_fit if wish.get("state") else _replay)(traffic, wish, task)
            write_measured(outcome, extension, output, checkpoint=task.checkpoint, **options)
        output.seek(0)
        return send_file(output, MEDIA_TYPES[extension], True, f"nlcl.{extension}")


def _request() -> tuple[_Wish, bytes]:
    line, has_file, file = request.get_data().partition(b"\n")
    try:
        wish = json.loads(line)
    except (ValueError, RecursionError):
        wish = None
    if not isinstance(wish, dict):
        raise InputError("The request must begin with a JSON object.")
    if has_file:  # the name of a file in the cache is never taken on trust
        wish["file"], file = hashlib.sha256(file).hexdigest(), file or b"\n"
    return wish, file


def _table(wish: _Wish, key: str) -> _Wish:
    if not isinstance(table := wish.get(key, {}), dict):
        raise InputError("must be a JSON object.", key)
    return table


def _packet_response(packet: bytes) -> Response:
    response = Response(packet, mimetype="application/octet-stream")
    response.content_encoding = "gzip"
    return response


def _encoded(traffic: Traffic) -> bytes:
    file, notes = io.BytesIO(), np.array(traffic.notes, dtype=str)
    np.savez(file, x=traffic.x, t=traffic.t, density=traffic.density, notes=notes)
    return file.getvalue()


def _decoded(entry: bytes) -> Traffic:
    with np.load(io.BytesIO(entry)) as parts:
        return Traffic(parts["x"], parts["t"], parts["density"], tuple(parts["notes"].tolist()))


def _cropped(traffic: Traffic, wish: _Wish) -> Traffic:
    for axis in ("x", "t"):
        try:
            traffic = traffic.crop(**{axis: _table(wish, "crop").get(axis)})
        except InputError as error:
            raise InputError(error.reason, f"crop-{axis}") from None
    return traffic


def _measured(traffic: Traffic, packet: Packet) -> _Wish:
    series = {"measured": {"y": packet.levels(traffic.density)}}
    header = {"x": traffic.x, "t": traffic.t, "notes": traffic.notes, "series": series}
    undercount = find_undercount(traffic)
    return header | {"undercount": undercount and undercount._asdict()}


def _replay(traffic: Traffic, wish: _Wish, task: Task) -> Replay:
    scenario = Scenario(**_table(wish, "scenario"))
    speed, jam, share = (wish.get(key) for key in ("speed", "jam_density", "hold_out"))
    draft = bool(wish.get("draft"))
    return replay(traffic, scenario, speed, jam, share, lambda _: task.checkpoint(), draft=draft)


def _pack_replay(traffic: Traffic, wish: _Wish, task: Task) -> bytes:
    return _pack_outcome(_replay(traffic, wish, task), {"draft": bool(wish.get("draft"))})


def _pack_outcome(outcome: Fit | Replay, header: _Wish) -> bytes:
    packet = Packet()
    names = ("values", "error", "training_error", "held_out_from", "warnings")
    header |= {name: getattr(outcome, name) for name in names}
    header["length"] = outcome.scenario.units["length"]
    return packet.finish(
        header | {"series": {"predicted": {"y": packet.levels(outcome.predicted)}}}
    )


def _fitting(traffic: Traffic, wish: _Wish, task: Task) -> tuple[Fitting, _Wish]:
    task.job.expect(_LONG_WORK)
    if not isinstance(vary := wish.get("vary"), list):
        raise InputError("must be a list of names.", "vary")
    fitting = Fitting(traffic, Scenario(**_table(wish, "scenario")), vary, wish.get("hold_out"))
    if not (sealed := wish.get("state")):
        return fitting, fitting.start()
    text = str(sealed).partition(" ")[2]
    if sealed != _sealed(text, wish):
        raise InputError("This step belongs to another fit. Press Fit again.")
    return fitting, json.loads(text)


def _sealed(state: str, wish: _Wish) -> str:
    """A fit's state as text, behind a checksum that ties it to what is being fitted."""
    task = [wish.get(key) for key in ("file", "hints", "crop", "scenario", "vary", "hold_out")]
    return f"{zlib.crc32(json.dumps([task, state], sort_keys=True).encode())} {state}"


def _ended_fit(traffic: Traffic, wish: _Wish, task: Task) -> Fit:
    fitting, state = _fitting(traffic, wish, task)
    if not fitting.has_ended(state):
        raise InputError("The fit has not ended yet.")
    return fitting.result(state, lambda _: task.checkpoint())


def _pack_step(traffic: Traffic, wish: _Wish, task: Task) -> bytes:
    fitting, state = _fitting(traffic, wish, task)
    if fitting.has_ended(state):
        result = fitting.result(state, lambda _: task.checkpoint())
        names = ("verdict", "failed", "ranges", "baselines", "curves")
        return _pack_outcome(result, {name: getattr(result, name) for name in names})
    state = fitting.step(state, lambda _: task.checkpoint())
    header = {"fraction": fitting.fraction(state), "title": fitting.title(state), "series": {}}
    return Packet().finish(header | {"state": _sealed(json.dumps(state), wish)})
