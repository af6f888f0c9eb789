"""The local model ∂t q + ∂x f(q) = 0, with Godunov's flux for any f, concave or not.

Between rising states the flux is the minimum of f, between falling ones its maximum.
"""

import math

import numpy as np

from nlcl_core.base import Array, refine_peak
from nlcl_core.problem import Course, Laws, Problem


class LocalGodunov:
    reach = 1

    def __init__(self, problem: Problem) -> None:
        laws = problem.laws
        self._flux, self._dx = laws.flux, problem.road.cell_width
        course = Course(laws.flux, laws.low, laws.high)
        self._peaks, self._troughs = self._turns(course, 1), self._turns(course, -1)
        self.signal_speed = course.slope
        self.published_step = 0.9 * self.cfl_step(laws)  # the paper has none for this model
        self.relative_cost = 1.0 + (len(self._peaks) + len(self._troughs)) / 2
        self.may_reverse = self.cars_reversed = course.low < -1e-12

    def cfl_step(self, laws: Laws) -> float:
        return self._dx / self.signal_speed if self.signal_speed else math.inf

    def fluxes(self, q: Array) -> Array:
        f = self._flux(q)
        left, right = q[:-1], q[1:]
        flux = np.where(left <= right, np.minimum(f[:-1], f[1:]), np.maximum(f[:-1], f[1:]))
        for state, value in self._troughs:
            np.minimum(flux, value, out=flux, where=(left < state) & (state < right))
        for state, value in self._peaks:
            np.maximum(flux, value, out=flux, where=(right < state) & (state < left))
        return flux

    def _turns(self, course: Course, sign: int) -> list[tuple[float, float]]:
        """The inner maxima (sign 1) or minima (−1) of f, as (q, f(q))."""
        y = np.pad(sign * course.y, 1, constant_values=-np.inf)
        x = np.pad(course.x, 1, mode="edge")
        tops = 1 + np.flatnonzero((y[1:-1] > y[:-2]) & (y[1:-1] >= y[2:]))
        states = refine_peak(lambda q: sign * self._flux(q), x[tops - 1], x[tops + 1])
        states = states[(states > x[0]) & (states < x[-1])]
        return list(zip(states.tolist(), self._flux(states).tolist(), strict=True))
