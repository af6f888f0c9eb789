"""The whole run at a glance: heat maps, and the cars' paths."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize

from nlcl_app.exports.captions import caption, model_title
from nlcl_app.exports.figures.road import draw_marks, draw_red_phases
from nlcl_app.exports.figures.sheet import SCALES, Sheet
from nlcl_app.exports.marks import fixed_marks
from nlcl_app.exports.request import Request
from nlcl_app.exports.scene import FAINT, run_notes
from nlcl_app.styles import MAP_INK, STYLES, colour_range
from nlcl_core import Solution, car_paths
from nlcl_core.base import Array

_MOST_CARS = 48  # more would hide the map in print


def heat_maps(request: Request) -> Sheet:
    sheet, panels = _road_panels(request, on_map=True)
    across, up = request.scales.factor("length"), request.scales.factor("time")
    fields = [getattr(run, request.show) * request.scales.factor(request.show) for _, run in panels]
    scale, half = _colour_scale(request, request.show, fields), request.times[1] / 2
    for (panel, run), field in zip(panels, fields, strict=True):
        left, right = across * (run.x[0] - run.dx / 2), across * (run.x[-1] + run.dx / 2)
        extent = (left, right, -up * half, up * (run.t[-1] + half))
        image = panel.imshow(
            field, SCALES[request.show], scale, origin="lower", aspect="auto", extent=extent
        )
        x, _ = _paths(run)
        panel.plot(across * x, up * run.t, color=MAP_INK, linewidth=0.35, alpha=0.6)
        request.checkpoint()
    sheet.colour_bar(image, request.scales.title(request.show))
    return sheet


def cars(request: Request) -> Sheet:
    sheet, panels = _road_panels(request, on_map=False)
    across, up, pace = map(request.scales.factor, ("length", "time", "speed"))
    paths = [_paths(run) for _, run in panels]
    scale = _colour_scale(request, "speed", [pace * speed for _, speed in paths])
    for (panel, run), (x, speed) in zip(panels, paths, strict=True):
        t, some = np.broadcast_to(run.t[:, None], x.shape), slice(None, None, len(run.t) // 20 or 1)
        panel.plot(across * x, up * run.t, color=FAINT, linewidth=0.35, zorder=0.5)
        dots = panel.scatter(
            across * x[some],
            up * t[some],
            5,
            pace * speed[some],
            cmap=SCALES["speed"],
            norm=scale,
            lw=0.15,
            edgecolors=MAP_INK,
        )
    sheet.colour_bar(dots, request.scales.title("speed"))
    return sheet


def _road_panels(request: Request, *, on_map: bool) -> tuple[Sheet, list[tuple[Axes, Solution]]]:
    runs, scenario, scales = request.models(), request.scenario, request.scales
    notes = run_notes(request, {STYLES[model].label: run for model, run in runs.items()})
    items = caption(scenario) + ["thin lines: cars"] * on_map
    sheet = Sheet(len(runs), items, width=request.width, notes=notes, shared=True)
    for panel, model in zip(sheet.panels, runs, strict=True):
        sheet.title(panel, model_title(scenario, model))
        panel.set(
            xlabel=scales.title("length"),
            ylabel=scales.title("time"),
            xlim=np.multiply([scenario.x_min, scenario.x_max], scales.factor("length")),
            ylim=(0, scenario.t_end * scales.factor("time")),
        )
        draw_marks(request, panel, fixed_marks(scenario, request.counter), on_map=on_map)
        draw_red_phases(request, panel)
    return sheet, list(zip(sheet.panels, runs.values(), strict=True))


def _colour_scale(request: Request, quantity: str, fields: list[Array]) -> Normalize:
    """Never so narrow that rounding shows as a pattern."""
    known = np.concatenate([field[np.isfinite(field)] for field in fields])
    low, high = (known.min(), known.max()) if len(known) else (0, 1)
    factor = request.scales.factor(quantity)
    low, high = np.multiply(colour_range(quantity, low / factor, high / factor), factor)
    room = 0.05 * max(abs(high), 1) if high - low < 1e-6 else 0
    return Normalize(low - room, high + room)


def _paths(run: Solution) -> tuple[Array, Array]:
    """Cars' positions by frame, broken where they pass a ring's seam, and their speeds."""
    paths = car_paths(run)
    some = slice(None, None, math.ceil(paths.x.shape[1] / _MOST_CARS) or 1)
    x, speed = paths.x[:, some], paths.speed[:, some]
    assert run.scenario is not None
    if run.scenario.road != "ring":
        return x, speed
    start, length = run.scenario.x_min, run.scenario.x_max - run.scenario.x_min
    laps, x = np.divmod(x - start, length)
    turns = np.abs(np.diff(laps, axis=0, prepend=laps[:1])) > 0
    return np.where(turns, np.nan, start + x), speed
