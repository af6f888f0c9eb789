"""A stop line lies on the nearest cell edge, so it may move from grid to grid."""

from collections.abc import Sequence

import numpy as np

from nlcl_core.problem import Road
from nlcl_core.scenario import Scenario, objects_of

_MOST_CHANGE = 0.2  # of a cell width
_MOST_TRIED = 200  # widths on either side


def largest_shift(scenario: Scenario, widths: Sequence[float]) -> float:
    """How far a stop line lies from its light, on the worst of these grids."""
    lights, shifts = objects_of(scenario).lights, [0.0]
    for dx in widths if lights else ():
        ends = {"x_min": scenario.x_min, "x_max": scenario.x_max}
        road = Road(**ends, dx=dx, ring=scenario.road == "ring", section=scenario.road == "section")
        cells = [abs(road.nearest_edge(light.x) - road.in_cells(light.x)) for light in lights]
        shifts += [shift * road.cell_width for shift in cells if shift > 1e-6]
    return max(shifts)


def fitting_widths(scenario: Scenario, widths: Sequence[float]) -> list[float] | None:
    """The nearest cell widths that have an edge at every light, or None if one has none."""
    found = [_fitting_width(scenario, dx) for dx in widths]
    fitting = [dx for dx in found if dx]
    return fitting if len(set(fitting)) == len(set(widths)) else None


def _fitting_width(scenario: Scenario, dx: float) -> float | None:
    if not largest_shift(scenario, [dx]):
        return dx
    if scenario.road == "open":  # its edges lie half way between the multiples of dx
        length, half = max(abs(light.x) for light in objects_of(scenario).lights), 0.5
    else:
        length, half = scenario.x_max - scenario.x_min, 0.0
    counts = round(length / dx) + np.arange(-_MOST_TRIED, _MOST_TRIED) + half
    near = [
        each for each in (length / counts[counts > 2]).tolist() if abs(each / dx - 1) < _MOST_CHANGE
    ]
    near.sort(key=lambda each: abs(each - dx))
    return next((each for each in near if not largest_shift(scenario, [each])), None)
