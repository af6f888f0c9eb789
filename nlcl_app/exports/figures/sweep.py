"""The figure of Sweep."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from nlcl_app.exports.captions import caption, key_name, one_line, setting
from nlcl_app.exports.figures.road import draw_marks
from nlcl_app.exports.figures.sheet import ORDERED, Sheet, hide_rounding, tick_at
from nlcl_app.exports.marks import Mark, fixed_marks, lights_at
from nlcl_app.exports.measures import best_rows, sweep_measures_shown
from nlcl_app.exports.request import Request
from nlcl_app.exports.scene import FAINT, axis_ranges, moment
from nlcl_app.styles import STYLES
from nlcl_core import Scenario, Sweep
from nlcl_core.base import Array

_DASHES = [(None, None), (4, 1.4), (4, 1.2, 1, 1.2), (1, 1.2)]
_LONGEST_TICK = 15


def sweep(request: Request) -> Sheet:
    study, frame, scales = request.sweep(), request.frame, request.scales
    cases = [run.scenario for run in study.runs if run.scenario]
    captions = [caption(case) for case in cases]
    common = [item for item in captions[0] if all(item in other for other in captions)]
    measures = sweep_measures_shown(study)
    has_road = study.spilled is not None
    sheet = Sheet(
        "aaa;bcd;efg" if has_road else 3 if len(measures) == 2 else "aaa;bcd",
        [moment(request, request.times[frame]), *common],
        width=request.width,
        notes=study.warnings,
        ratios=[2.4, 1, 1] if len(measures) == 2 else None,
    )
    curves, *panels = sheet.panels
    if study.parameter != "model":
        sheet.title(curves, f"{STYLES[request.scenario.model].label} model")
    if study.counter is not None:
        sheet.title(panels[-1], f"Counted at x = {scales.text('length', study.counter)}")
    colours = ORDERED(np.linspace(0, 1, len(study.runs)))
    _sweep_curves(request, study, curves, colours)
    draw_marks(request, curves, _common_marks(cases, request.times[frame], study.counter))
    for panel, (words, kind, values, doubt, best) in zip(panels, measures, strict=True):
        x, y = _sweep_axis(request, study, panel), values[:, frame] * scales.factor(kind)
        if not _ticks_of(request, study):
            panel.plot(np.sort(x), y[np.argsort(x)], color=FAINT, linewidth=0.8)
        is_open = doubt.where[:, frame] if doubt else np.zeros(len(x), bool)
        faces = np.where(is_open[:, None], 1.0, colours)
        panel.scatter(x, y, 16, facecolors=faces, edgecolors=colours.tolist(), zorder=3)
        if doubt and is_open.any():
            panel.plot([], [], "o", color="#555", markerfacecolor="white", label=doubt.words)
        if best and (rows := best_rows(y, best)).size:
            ring: dict[str, Any] = {"markersize": 9, "fillstyle": "none", "color": "#222"}
            panel.plot(x[rows], y[rows], "o", markeredgewidth=0.8, label="best", **ring)
        panel.set_ylabel(scales.title(kind, words))
        hide_rounding(panel, scales.factor(kind))
    return sheet


def _ticks_of(request: Request, study: Sweep) -> list[str]:
    """The names of formulas or choices if all are short, or else 1, 2, 3. Numbers need none."""
    if study.values.dtype.kind != "U":
        return []
    names = [_name(request, study, text) for text in study.values.tolist()]
    are_short = max(map(len, names)) <= _LONGEST_TICK
    return names if are_short else [str(row + 1) for row in range(len(names))]


def _name(request: Request, study: Sweep, text: str) -> str:
    if study.parameter in ("model", "method"):
        return STYLES[text].label
    kind = request.scales.kind(study.parameter)
    try:  # a density may be a bare number, which has a unit
        return request.scales.text(kind, float(text)) if kind else one_line(text)
    except ValueError:
        return one_line(text)


def _sweep_curves(request: Request, study: Sweep, panel: Axes, colours: Array) -> None:
    scales, ticks = request.scales, _ticks_of(request, study)
    across, up = scales.factor("length"), scales.factor(request.show)
    starts: list[Array] = []
    for run in [min(study.runs, key=lambda run: run.dx)] if study.parameter == "dx" else study.runs:
        start = request.curve(run, 0)
        if not any(np.array_equal(start, other) for other in starts):
            starts.append(start)
            panel.plot(across * run.x, up * start, color=FAINT, linewidth=0.6, label="t = 0")
    for row, (value, run) in enumerate(zip(study.values.tolist(), study.runs, strict=True)):
        name = _name(request, study, value) if ticks else value
        is_named = study.parameter in ("model", "method")
        label = name if is_named else setting(study.parameter, name, scales)
        if ticks and ticks[row] != name:
            label = f"{ticks[row]}: {label}"
        panel.plot(
            across * run.x,
            up * request.curve(run, request.frame),
            color=colours[row],
            dashes=_DASHES[row % len(_DASHES) if ticks else 0],
            linewidth=1.1,
            label=label,
        )
    x, y = axis_ranges(request, (np.asarray(line.get_ydata()) for line in panel.lines))
    panel.set(xlim=x, ylim=y, xlabel=scales.title("length"), ylabel=scales.title(request.show))


def _sweep_axis(request: Request, study: Sweep, panel: Axes) -> Array:
    """Labels a measure's axis, and returns the runs' places on it."""
    kind = request.scales.kind(study.parameter)
    if ticks := _ticks_of(request, study):
        slant: dict[str, Any] = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"}
        panel.set_xticks(range(len(ticks)), ticks, **(slant if len("".join(ticks)) > 14 else {}))
        panel.set(xlim=(-0.5, len(ticks) - 0.5), xlabel=key_name(study.parameter, request.scales))
        return np.arange(len(ticks), dtype=float)
    x: Array = study.values * request.scales.factor(kind)
    panel.set_xlabel(request.scales.title(kind, key_name(study.parameter, request.scales)))
    if study.parameter == "dx":
        panel.set_xscale("log")
        tick_at(panel.xaxis, np.unique([x.min(), x.max()]))
    return x


def _common_marks(cases: list[Scenario], t: float, counter: float | None) -> list[Mark]:
    """What stands at the same place in every run."""
    fixed = [fixed_marks(case, counter) for case in cases]
    marks = [mark for mark in fixed[0] if all(mark in other for other in fixed)]
    states = [{x: c for c, places in lights_at(case, t).items() for x in places} for case in cases]
    for x, colour in states[0].items():
        if None not in (seen := {state.get(x) for state in states}):
            marks.append(Mark(colour if len(seen) == 1 else "light", x, x))
    return marks
