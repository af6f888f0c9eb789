"""What the screen says about the road itself: whether the jam leaves the window."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from nlcl_core import Scenario, Solution
from nlcl_core.solvers import context_of

_NOTICEABLE = 0.1  # of the range of the initial density
_LEAST_RISE = 0.02


def describe_roadside(
    scenario: Scenario, runs: Mapping[str, Solution], wish: Mapping[str, Any]
) -> dict[str, Any]:
    return {"departures": {name: _departures(scenario, run) for name, run in runs.items()}}


def _departures(scenario: Scenario, run: Solution) -> dict[str, dict[str, float]]:
    """By the window's key: when the jam reaches that end, and how far beyond it may get."""
    if scenario.road != "open" or run.stopped_at is not None:
        return {}
    start = run.density[0]
    rise = max(_NOTICEABLE * float(np.ptp(start)), _LEAST_RISE)
    rim = len(start) // 20 + 1
    speeds = context_of(run).laws.speed
    fastest = max(abs(speeds.low), abs(speeds.high))
    found = {}
    for key, cell, outskirts in (("x_min", 0, start[:rim]), ("x_max", -1, start[-rim:])):
        risen = run.density[:, cell] > start[cell] + rise
        # Data that are not level at an end have no jam that a wider window would hold.
        if risen.any() and np.ptp(outskirts) < rise / 10:
            frame = int(risen.argmax())
            reach = fastest * float(scenario.t_end - run.t[frame - 1]) + scenario.eta
            found[key] = {"t": float(run.t[frame]), "reach": reach}
    return found
