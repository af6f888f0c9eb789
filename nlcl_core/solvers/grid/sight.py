"""What drivers read on the road ahead, and its average w at every cell edge.

Lights and zones change the reading u = V2(q) and leave the flux q V1(w) alone. So drivers
anticipate them, and the density stays between empty and jammed.

    u:   V2(q) │ slower of V2(q) and u_L │ V2(q) ┃ u_0, a standing jam, for those before the line
               └──────────  zone  ───────┘       ┗ red light
"""

from collections.abc import Sequence

import numpy as np

from nlcl_core.base import Array, Composed, Function, for_a_loop
from nlcl_core.problem import Laws, Objects, Road, Slowing
from nlcl_core.solvers.grid.lookahead import LookAhead
from nlcl_core.solvers.grid.placing import Limits


class Readings:
    """`of(q)` is u in every cell, with the speed limits."""

    def __init__(self, laws: Laws, road: Road, objects: Objects, slowing: Slowing | None) -> None:
        self._limits = None
        self.standing = np.nan  # u_0
        self.of: Function = for_a_loop(laws.v2)
        if slowing is None:
            return
        empty, self.standing, *caps = laws.v2(np.array([0, slowing.densest, *slowing.limited]))
        # A limit above the speed on an empty road binds nobody.
        if binding := [index for index, density in enumerate(slowing.limited) if density]:
            self._limits = Limits(
                road,
                [objects.zones[index] for index in binding],
                [float(caps[index]) for index in binding],
                lower_is_slower=self.standing < empty,
            )
            self.of = Composed(self._limits, self.of)

    def arrange(self, first: int, cells: int) -> None:
        if self._limits:
            self._limits.arrange(first, cells)


class Sight:
    def __init__(self, readings: Readings, weights: Array, *, ring: bool) -> None:
        self._readings, self._weights, self._ring = readings, weights, ring
        self._look_ahead = LookAhead(weights, ring=ring)
        self.relative_cost = self._look_ahead.relative_cost
        self._up_to_a_line: dict[int, LookAhead] = {}
        self._queues: list[tuple[slice | np.typing.NDArray[np.intp], LookAhead, Array]] = []

    def arrange(self, first: int, cells: int, red: Sequence[int]) -> None:
        """The densities to come are those of `cells` cells from `first` on."""
        self._readings.arrange(first, cells)
        self._queues = []
        lines = [line for line in red if line or not self._ring]  # a ring's seam counts once
        before = lines[-1] - cells if self._ring and lines else first
        for line in lines:
            start, stop = max(before, line - len(self._weights)) - first, line - first
            before = line
            if start == stop:
                continue
            if line not in self._up_to_a_line:
                self._up_to_a_line[line] = LookAhead(self._weights, ring=False)
            queue = slice(start, stop) if start >= 0 else np.arange(start, stop) % cells
            seen = np.full(stop - start + 1, self._readings.standing)
            self._queues.append((queue, self._up_to_a_line[line], seen))

    def averages(self, q: Array) -> Array:
        """w at the n + 1 edges of n cells; on a red line, for those who have just passed it.

        The result is overwritten by the next call.
        """
        reading = self._readings.of(q)
        average = self._look_ahead(reading)
        for queue, look_ahead, seen in self._queues:
            seen[:-1] = reading[queue]
            average[queue] = look_ahead(seen)[:-2]
            if self._ring:
                average[-1] = average[0]
        return average
