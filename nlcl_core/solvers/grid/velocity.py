"""The drivers' speed V = V1(w), from the average w = γ ∗ u of what they read, u = V2(q).

Zones and lights change what drivers read, and leave the flux q V1(w) alone. So drivers anticipate
them. In a zone of limit L, the reading is the slower of V2(q) and u_L, where V1(u_L) = L.
"""

import math
from collections.abc import Iterable

import numpy as np

from nlcl_core.base import Array
from nlcl_core.problem import Problem, Zone
from nlcl_core.solvers.grid.boundary import Boundary
from nlcl_core.solvers.grid.convolution import Convolution
from nlcl_core.solvers.grid.layout import GHOSTS, Layout
from nlcl_core.solvers.grid.lights import Lights, red_lines
from nlcl_core.solvers.grid.row_laws import row_laws
from nlcl_core.solvers.grid.zones import Allowed, Zones


class Velocity:
    """Each result has a value for every cell, which the next call overwrites."""

    def __init__(self, layout: Layout, boundary: Boundary, lights: Lights | None) -> None:
        problems, width, periodic = layout.problems, layout.width, layout.periodic
        self._lights, self._wrap = lights, boundary.wrap if periodic else None
        self.v1 = row_laws([each.laws.v1 for each in problems], width, outer_parts_agree=True)
        self._v2 = row_laws([each.laws.v2 for each in problems], width)
        zones = [_allowed_readings(each) for each in problems]
        self._zones = Zones(layout, zones) if any(zones) else None
        # Beyond the end of a road that is no ring, drivers read its ghost cells.
        road = layout.inner if periodic else slice(0, width)
        offset = -layout.look_behind_cells
        self._convolve = Convolution(layout.weights, width, road, periodic=periodic, offset=offset)

    def readings(self, q: Array) -> Array:
        reading = self._v2(q)
        return self._zones(reading) if self._zones else reading

    def averages(self, q: Array) -> Array:
        """w_j = Σ_k γ_k u_{j+k}, which is what a driver at the left edge of cell j sees."""
        reading = self.readings(q)
        average = self._convolve(reading)
        if self._lights:
            self._lights.show_jams(reading, average)
        if self._wrap:
            self._wrap(average)
        return average


def _allowed_readings(problem: Problem) -> list[tuple[Zone, Allowed]]:
    if not (problem.slowing and problem.objects.zones):
        return []
    limited = problem.slowing.limited
    empty, *slowed = problem.laws.v2(np.array([0.0, *limited])).tolist()
    lower_is_slower = problem.standing_reading < empty
    return [
        (zone, (-math.inf, reading) if lower_is_slower else (reading, math.inf))
        for zone, density, reading in zip(problem.objects.zones, limited, slowed, strict=True)
        if density  # a limit above the speed on an empty road binds nobody
    ]


def frame_averages(problem: Problem, frames: Iterable[tuple[float, Array]], cells: int) -> Array:
    """w at the centres of the window's cells, in frames given by their time and their density.

    Each density has `cells` cells from the window's first on, and ends in the far state.
    """
    layout = Layout((problem,), (0,), cells)
    lights = Lights(layout) if problem.objects.lights else None
    velocity, q, result = Velocity(layout, Boundary(layout), lights), layout.zeros(), []
    window = slice(GHOSTS, GHOSTS + problem.road.cells)
    for t, density in frames:
        q[:GHOSTS], q[layout.inner], q[layout.inner.stop :] = density[0], density, density[-1]
        if problem.laws.kernel is None:
            result.append(velocity.readings(q)[window].copy())
            continue
        if lights:
            lights.switch({0: red_lines(problem, t)[0]})
        result.append(at_centres(problem, t, velocity.averages(q)[window.start : window.stop + 1]))
    return np.reshape(result, (-1, problem.road.cells))


def at_centres(problem: Problem, t: float, at_edges: Array) -> Array:
    """w in the window's cells, from that at their edges."""
    at_right_edge = at_edges[1:].copy()
    # The value on a red line is for those who have just passed it.
    before_red = [line - 1 for line in red_lines(problem, t)[0] if line or problem.road.ring]
    at_right_edge[before_red] = problem.standing_reading
    centres: Array = (at_edges[:-1] + at_right_edge) / 2
    return centres
