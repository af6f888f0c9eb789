"""Delay, queue and travel time in the units that are shown, for the screen and for figures."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nlcl_app.exports.units import Scales, number
from nlcl_app.styles import MEASURES
from nlcl_core import Sweep
from nlcl_core.base import Array

_TIE = 1e-6  # of the largest value


def in_shown_units(measures: Mapping[str, Array], scales: Scales) -> dict[str, Array]:
    return {
        name: values * scales.factor(MEASURES[name].kind) if name in MEASURES else values
        for name, values in measures.items()
    }


def measure_lines(measures: Mapping[str, Array], frame: int, scales: Scales) -> list[str]:
    """Lines for a figure's panel, or none on a road that has no measures."""
    if not measures:
        return []
    frame = min(frame, len(measures["delay"]) - 1)

    def text(name: str) -> str:
        value, kind = measures[name][frame], MEASURES[name].kind
        if not np.isfinite(value):
            return "–"
        bound = "≥ " if measures["spilled"][frame] and name != "travel_time" else ""
        return f"{bound}{number(value * scales.factor(kind), 3)} {scales.symbol(kind)}".strip()

    return [
        f"delay {text('delay_per_vehicle')} each, {text('delay')} in all",
        f"longest queue {text('longest_queue')}",
        f"travel time {text('travel_time')}",
    ]


class Doubt(NamedTuple):
    where: NDArray[np.bool_]
    words: str


class Plotted(NamedTuple):
    """A measure of a sweep. `best` is -1 if the least is best, 1 if the most is, and else 0."""

    words: str
    kind: str
    values: Array
    doubt: Doubt | None = None
    best: int = 0


def sweep_measures_shown(study: Sweep) -> list[Plotted]:
    cut = Doubt(study.cut, "open: the jam reaches beyond the window")
    plotted = [Plotted("peak density", "density", study.peak, cut)]
    if study.spilled is None:
        plotted.append(Plotted("centre of the jam", "length", study.centre, cut))
    else:
        spilled = Doubt(study.spilled, "open: the queue reaches the upstream end, so too low")
        plotted[:0] = [
            Plotted(measure.title.lower(), measure.kind, getattr(study, name), spilled, -1)
            for name, measure in MEASURES.items()
        ]
    if study.passed is not None:
        plotted.append(
            Plotted("passed", "count", study.passed, best=int(study.spilled is not None))
        )
    return plotted


def best_rows(values: Array, sign: int) -> NDArray[np.intp]:
    """Those that tie for the best, unless all do. assets/js/views/sweep-measures.js agrees."""
    scores = np.nan_to_num(sign * values, nan=-np.inf)
    known = scores[np.isfinite(scores)]
    if known.size < 2:
        return np.empty(0, np.intp)
    rows = np.flatnonzero(scores >= known.max() - _TIE * np.abs(known).max())
    return rows if len(rows) < len(known) else rows[:0]
