"""The table behind each download. docs/files.md lists their columns."""

from collections.abc import Callable

import numpy as np

from nlcl_app.exports.request import Request
from nlcl_app.exports.tables import Table
from nlcl_app.workbench import OTHER_METHOD
from nlcl_core import car_paths

_LETTERS = {"density": "q", "speed": "v", "flux": "flux"}


def _moment(request: Request) -> Table:
    run = request.solve(request.scenario)
    return {"x": run.x, "q": run.density[min(request.frame, len(run.t) - 1)]}


def _run(request: Request) -> Table:
    run = request.solve(request.scenario)
    t, x = np.meshgrid(run.t, run.x, indexing="ij")
    return {"t": t.ravel(), "x": x.ravel(), "q": run.density.ravel()}


def _compare(request: Request) -> Table:
    runs = request.models(extras=True)
    letter = _LETTERS[request.show]
    table = {"x": runs["general"].x, f"{letter}_initial": request.curve(runs["general"], 0)}
    for name, run in runs.items():
        assert run.scenario is not None
        heading = name.replace(OTHER_METHOD, f"_{run.scenario.method}")
        table[f"{letter}_{heading}"] = request.curve(run, request.frame)
    return table


def _space_time(request: Request) -> Table:
    runs = request.models()
    frames = range(request.scenario.frames)
    t, x = np.meshgrid(request.times, runs["general"].x, indexing="ij")
    columns = {
        f"{_LETTERS[request.show]}_{m}": np.concatenate([request.curve(run, k) for k in frames])
        for m, run in runs.items()
    }
    return {"t": t.ravel(), "x": x.ravel(), **columns}


def _cars(request: Request) -> Table:
    paths = car_paths(request.solve(request.scenario))
    car, frame = np.nonzero(np.isfinite(paths.x.T))
    columns = {name: getattr(paths, name)[frame, car] for name in ("x", "speed", "average")}
    return {"car": car, "t": paths.t[frame], **columns}


def _sweep(request: Request) -> Table:
    study = request.sweep()
    value, t = np.meshgrid(study.values, request.times, indexing="ij")
    measures = {"peak": study.peak.ravel(), "centre": study.centre.ravel()}
    return {study.parameter: value.ravel(), "t": t.ravel(), **measures}


def _sweep_curves(request: Request) -> Table:
    study = request.sweep()
    x = [run.x for run in study.runs]
    return {
        study.parameter: np.repeat(study.values, [len(centres) for centres in x]),
        "x": np.concatenate(x),
        _LETTERS[request.show]: np.concatenate(
            [request.curve(run, request.frame) for run in study.runs]
        ),
    }


def _convergence(request: Request) -> Table:
    study = request.convergence()
    errors = {f"error_{method}": values for method, values in study.error.items()}
    return {"dx": study.dx, **errors, **{f"seconds_{m}": v for m, v in study.seconds.items()}}


def _local_limit(request: Request) -> Table:
    study = request.local_limit()
    return {
        "eta": study.eta,
        "resolved": study.resolved.astype(int),
        **{f"distance_{model}": values for model, values in study.distance.items()},
        **{f"variation_{model}": values for model, values in study.total_variation.items()},
    }


TABLES: dict[str, Callable[[Request], Table]] = {
    "moment": _moment,
    "run": _run,
    "compare": _compare,
    "spacetime": _space_time,
    "cars": _cars,
    "sweep": _sweep,
    "sweep-curves": _sweep_curves,
    "convergence": _convergence,
    "limit": _local_limit,
}
