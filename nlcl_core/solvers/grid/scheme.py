"""What the stepping loop asks of a scheme, and what the schemes that look ahead share."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from nlcl_core.base import Array, aligned_zeros, for_a_loop
from nlcl_core.problem import Kernel, Laws, Problem
from nlcl_core.solvers.grid.sight import Readings, Sight


class Scheme(ABC):
    stages = 1  # Euler's step; 2 is Heun's
    reach_back = 1  # from how many cells upstream a step draws
    published_step = math.inf  # the CFL bound, unless a paper gives a shorter one
    reach: int  # how many cells ahead a flux depends on
    signal_speed: float  # the fastest that anything travels to the right
    relative_cost: float
    may_reverse: bool
    cars_reversed = False

    @abstractmethod
    def cfl_step(self, laws: Laws) -> float: ...

    @abstractmethod
    def arrange(self, laws: Laws, first: int, cells: int, red: Sequence[int]) -> None:
        """Prepare for `cells` cells from `first` on, in the range of `laws`, with red edges."""

    @abstractmethod
    def fluxes(self, q: Array) -> Array:
        """The n + 1 fluxes of n cells, given with one ghost cell at each end.

        The loop closes the red edges. The next call may overwrite the result.
        """


class LookingScheme(Scheme):
    def __init__(self, problem: Problem, kernel: Kernel) -> None:
        laws, self._road, self._dx = problem.laws, problem.road, problem.road.cell_width
        self._weights = weights = kernel.weights(self._dx)
        self._first_weight = float(weights[0] if laws.keep_bounds else weights.max())
        self._v1 = for_a_loop(laws.v1)
        readings = Readings(laws, self._road, problem.objects, problem.slowing)
        self._sight = Sight(readings, weights, ring=self._road.ring)
        self._flux = aligned_zeros(0)
        self.reach = len(weights)
        self.signal_speed = laws.speed.size
        self.relative_cost = self._sight.relative_cost
        self.may_reverse = laws.speed.low < 0

    def arrange(self, laws: Laws, first: int, cells: int, red: Sequence[int]) -> None:
        self._sight.arrange(first, cells + self._road.section, red)

    def _coupling(self, laws: Laws) -> float:
        """C = γ_0 sup|V1'| sup|V2'| sup q."""
        return self._first_weight * laws.speed.slope * laws.reading.slope * laws.high

    def _step_at(self, speed: float) -> float:
        return self._dx / speed if speed else math.inf

    def _speeds(self, q: Array) -> Array:
        """V1(w) at the n + 1 edges. Beyond a section's end, drivers read its ghost cell."""
        if self._road.section:
            return self._v1(self._sight.averages(q[1:])[:-1])
        return self._v1(self._sight.averages(q[1:-1]))

    def _reverses(self, speed: Array) -> bool:
        slowest = speed.min() if self.may_reverse else 0
        self.cars_reversed |= bool(slowest < -1e-12)
        return bool(slowest < 0)

    def _carried(self, speed: Array, behind: Array, ahead: Array) -> Array:
        """Each speed times the density on the side that the cars come from."""
        if self.may_reverse and self._reverses(speed):
            return speed * np.where(speed >= 0, behind, ahead)
        if len(self._flux) != len(speed):
            self._flux = aligned_zeros(len(speed))
        return np.multiply(speed, behind, self._flux)
