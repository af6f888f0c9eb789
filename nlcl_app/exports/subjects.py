"""The tables of runs and of sweeps. docs/figures.md lists their columns."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from nlcl_app.exports.marks import BANDS, fixed_marks, red_phases
from nlcl_app.exports.request import Request
from nlcl_app.exports.tables import Table
from nlcl_app.exports.units import snapped
from nlcl_app.styles import MEASURES
from nlcl_app.workbench import OTHER_METHOD
from nlcl_core import Sweep, car_paths
from nlcl_core.base import InputError
from nlcl_core.scenario import has_quantities, objects_of
from nlcl_core.studies import road_measures

# Each column's name, the kind of its unit, and its values.
Columns: TypeAlias = Iterator[tuple[str, str | None, NDArray[Any]]]
_LETTERS = {"density": "q", "speed": "v", "flux": "flux"}


def table_of(request: Request, columns: Columns) -> Table:
    table, scales = {}, request.scales
    for name, kind, values in columns:
        if request.real_units and kind and values.dtype.kind == "f":
            name, values = scales.heading(kind, name), values * scales.factor(kind)
            values = snapped(values) if kind in ("length", "time") else values
        # A sweep's own parameter may bear a later column's name.
        table[f"{name}_measured" if name in table else name] = values
    return table


def _moment(request: Request) -> Columns:
    run = request.solve(request.scenario)
    yield "x", "length", run.x
    yield "q", "density", run.density[min(request.frame, len(run.t) - 1)]


def _grid(times: NDArray[Any], places: NDArray[Any]) -> Columns:
    yield "t", "time", np.repeat(times, len(places))
    yield "x", "length", np.tile(places, len(times))


def _run(request: Request) -> Columns:
    run = request.solve(request.scenario)
    yield from _grid(run.t, run.x)
    yield "q", "density", run.density.ravel()


def _compare(request: Request) -> Columns:
    runs, letter = request.models(extras=True), _LETTERS[request.show]
    first = runs.get("general", runs[request.shown[0]])
    yield "x", "length", first.x
    yield f"{letter}_initial", request.show, request.curve(first, 0)
    for name, run in runs.items():
        assert run.scenario is not None
        heading = name.replace(OTHER_METHOD, f"_{run.scenario.method}")
        yield f"{letter}_{heading}", request.show, request.curve(run, request.frame)


def _space_time(request: Request) -> Columns:
    runs = request.models()
    yield from _grid(request.times, runs[request.shown[0]].x)
    for model, run in runs.items():
        curves = [request.curve(run, frame) for frame in range(len(request.times))]
        yield f"{_LETTERS[request.show]}_{model}", request.show, np.concatenate(curves)


def _road(request: Request) -> Columns:
    """Outlines in space and time, parted by NaN. Each kind has its x in a column of its own."""
    end = request.scenario.t_end
    shapes = [("red", [x, x], times) for x, *times in red_phases(request.scenario)]
    for kind, a, b in fixed_marks(request.scenario, request.counter):
        is_band = kind in BANDS
        shapes.append(
            (kind, *(([a, b, b, a, a], [0, 0, end, end, 0]) if is_band else ([a, a], [0, end])))
        )
    yield "t", "time", np.array([t for *_, times in shapes for t in (*times, np.nan)], float)
    for name in ("red", *BANDS, "end", "counter"):
        x = [x if kind == name else np.nan for kind, places, _ in shapes for x in (*places, np.nan)]
        yield name, "length", np.array(x, float)


def _counter(request: Request) -> Columns:
    """With no counter, what leaves the window is counted."""
    place = request.scenario.x_max if request.counter is None else request.counter
    yield from _grid(request.times, np.array([place]))
    for model, run in replace(request, both=False).models(extras=True).items():
        passed, flow = request.count(run, place)
        yield f"passed_{model}", "count", passed
        yield f"flow_{model}", "flux", flow


def _measures(request: Request) -> Columns:
    _require_objects(request)
    yield "t", "time", request.times
    for model, run in replace(request, both=False).models(extras=True).items():
        measured = road_measures(run)
        columns = [(name, measure.kind, measured[name]) for name, measure in MEASURES.items()]
        columns += [("queue", "length", run.queue)]
        lacking = np.full(len(request.times) - len(run.t), np.nan)  # after a blow-up
        for name, kind, values in columns:
            yield f"{name}_{model}", kind, np.append(values, lacking)
        yield f"spilled_{model}", None, np.append(measured["spilled"], lacking)


def _require_objects(request: Request) -> None:
    if not objects_of(request.scenario):
        raise InputError(
            "Delay and queues are measured on a road with a light, a speed limit or a ramp."
        )


def _cars(request: Request) -> Columns:
    paths = car_paths(request.solve(request.scenario))
    car, frame = np.nonzero(np.isfinite(paths.x.T))
    yield "car", None, car
    yield "t", "time", paths.t[frame]
    for name, kind in {"x": "length", "speed": "speed", "average": None}.items():
        yield name, kind, getattr(paths, name)[frame, car]


def _sweep(request: Request) -> Columns:
    study = request.sweep()
    yield from _values_and_times(request, study)
    yield "peak", "density", study.peak.ravel()
    yield "centre", "length", study.centre.ravel()
    if study.passed is not None:
        yield "passed", "count", study.passed.ravel()
    # A table that the first release could write keeps its columns.
    if has_quantities(request.scenario) or "." in study.parameter:
        yield from _measures_of_a_sweep(study)


def _sweep_measures(request: Request) -> Columns:
    _require_objects(request)
    study = request.sweep()
    yield from _values_and_times(request, study)
    yield from _measures_of_a_sweep(study)


def _values_and_times(request: Request, study: Sweep) -> Columns:
    values = np.repeat(study.values, len(request.times))
    yield study.parameter, request.scales.kind(study.parameter), values
    yield "t", "time", np.tile(request.times, len(study.values))


def _measures_of_a_sweep(study: Sweep) -> Columns:
    if study.spilled is not None:
        yield from ((name, m.kind, getattr(study, name).ravel()) for name, m in MEASURES.items())
        yield "spilled", None, study.spilled.astype(int).ravel()


def _sweep_curves(request: Request) -> Columns:
    study = request.sweep()
    cells = [len(run.x) for run in study.runs]
    yield study.parameter, request.scales.kind(study.parameter), np.repeat(study.values, cells)
    yield "x", "length", np.concatenate([run.x for run in study.runs])
    curves = [request.curve(run, request.frame) for run in study.runs]
    yield _LETTERS[request.show], request.show, np.concatenate(curves)


TABLES: dict[str, Callable[[Request], Columns]] = {
    "moment": _moment,
    "run": _run,
    "compare": _compare,
    "spacetime": _space_time,
    "road": _road,
    "counter": _counter,
    "measures": _measures,
    "cars": _cars,
    "sweep": _sweep,
    "sweep-curves": _sweep_curves,
    "sweep-measures": _sweep_measures,
}
