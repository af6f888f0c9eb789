"""What the screen says about the road itself: its objects, the counter, and a jam that leaves."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from nlcl_app.exports.marks import shows_red
from nlcl_app.exports.measures import in_shown_units
from nlcl_app.exports.units import Scales
from nlcl_app.styles import MEASURES
from nlcl_core import Scenario, Solution
from nlcl_core.base import Array, InputError
from nlcl_core.scenario import (
    CHOICES,
    capacity_of,
    object_numbers,
    objects_of,
    place_on,
    problem_of,
)
from nlcl_core.solvers import context_of
from nlcl_core.studies import road_measures, varied_name

_NOTICEABLE = 0.1  # of the range of the initial density
_LEAST_RISE = 0.02
_MOST_PHASES = 2000  # more would be thinner than a pixel


def describe_roadside(
    scenario: Scenario, runs: Mapping[str, Solution], wish: Mapping[str, Any], *, is_complete: bool
) -> dict[str, Any]:
    """Only a picture that `is_complete`, exact and with every frame, waits for the measures."""
    return {
        **(_measures(scenario, runs) if is_complete and objects_of(scenario) else {}),
        **asdict(objects_of(scenario)),
        "phases": _phases(scenario) if runs else [],
        "numbers": {path: varied_name(path) for path in object_numbers(scenario)},
        **(_flows(scenario) if scenario.units else {}),
        "passed": _passed(scenario, runs, wish.get("counter")),
        "departures": {name: _departures(scenario, run) for name, run in runs.items()},
    }


def _measures(scenario: Scenario, runs: Mapping[str, Solution]) -> dict[str, Any]:
    scales = Scales(scenario)
    return {
        "measures": {
            name: in_shown_units(road_measures(run), scales)
            for name, run in runs.items()
            if name in CHOICES["model"]
        },
        "measureUnits": {name: scales.symbol(measure.kind) for name, measure in MEASURES.items()},
    }


def _flows(scenario: Scenario) -> dict[str, float | None]:
    """The road's capacity, and the flow of a section's arriving traffic if that is steady."""
    problem, demand = problem_of(scenario), None
    if problem.ends and problem.ends.upstream.low == problem.ends.upstream.high:
        demand = float(problem.laws.flux(np.array([problem.ends.upstream.low]))[0])
    return {"capacity": capacity_of(scenario), "demand": demand}


def _phases(scenario: Scenario) -> list[dict[str, Any]]:
    """For each light: "r" or "g" by frame, and its red phases as (from, to)."""
    times = np.linspace(0, scenario.t_end, scenario.frames).tolist()
    return [
        {
            "byFrame": "".join("r" if shows_red(light, t) else "g" for t in times),
            "red": light.red_phases(scenario.t_end)[:_MOST_PHASES],
        }
        for light in objects_of(scenario).lights
    ]


def _passed(scenario: Scenario, runs: Mapping[str, Solution], counter: object) -> dict[str, Array]:
    """A misplaced counter costs no picture: the page says what is wrong with it."""
    try:
        x = place_on(scenario, counter, "counter")
    except InputError:
        return {}
    return {name: run.passed(x) for name, run in runs.items()}


def _departures(scenario: Scenario, run: Solution) -> dict[str, dict[str, float]]:
    """By the window's key: when the jam reaches that end, and how far beyond it may get."""
    if scenario.road != "open" or run.stopped_at is not None:
        return {}
    start = run.density[0]
    rise = max(_NOTICEABLE * float(np.ptp(start)), _LEAST_RISE)
    rim = len(start) // 20 + 1
    speeds = context_of(run).laws.speed
    fastest = max(abs(speeds.low), abs(speeds.high))
    ends = [("x_min", 0, start[:rim])]
    if not objects_of(scenario):  # what a light or a ramp sends downstream is no jam
        ends.append(("x_max", -1, start[-rim:]))
    found = {}
    for key, cell, outskirts in ends:
        risen = run.density[:, cell] > start[cell] + rise
        # Data that are not level at an end have no jam that a wider window would hold.
        if risen.any() and np.ptp(outskirts) < rise / 10:
            frame = int(risen.argmax())
            reach = fastest * float(scenario.t_end - run.t[frame - 1]) + scenario.eta
            found[key] = {"t": float(run.t[frame]), "reach": reach}
    return found
