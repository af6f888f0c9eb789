"""A scheme's fluxes over one step, with the road's ends and its red lights in place."""

from itertools import accumulate

import numpy as np

from nlcl_core.base import Array
from nlcl_core.problem import Laws, Problem
from nlcl_core.solvers.grid.placing import Lights
from nlcl_core.solvers.grid.scheme import Scheme

_STEPS_AHEAD = 65  # a section's end densities are worked out for so many at once


class Fluxes:
    def __init__(self, problem: Problem, scheme: Scheme) -> None:
        self._scheme, self._ends = scheme, problem.ends
        self._ring, self._dx = problem.road.ring, problem.road.cell_width
        self._lights = Lights(problem.road, problem.objects.lights)
        self.switches = self._lights.switches(problem.t_end)

    def arrange(self, padded: Array, first: int, laws: Laws, t: float, dt: float) -> float:
        """Take a stretch with a ghost cell at each end. Returns when a light switches next."""
        red, until = self._lights.at(t)
        self._scheme.arrange(laws, first, len(padded) - 2, red)
        self._padded, self._red, self._dt = padded, [line - first for line in red], dt
        self._end_densities: dict[float, list[float]] = {}
        return until

    def start(self, t: float, dt: float) -> Array:
        """The mean fluxes of a step from the stretch as it stands."""
        flux = self._at(self._padded, t)
        if self._scheme.stages == 1:
            return flux
        self._t, self._first_stage = t, flux.copy()
        return self.shortened(dt)

    def shortened(self, dt: float) -> Array:
        """Those of Heun's step, had it another length. Euler's do not depend on it."""
        flux, guess = self._first_stage, self._padded.copy()
        guess[1:-1] -= dt / self._dx * (flux[1:] - flux[:-1])
        mean = flux + self._at(guess, self._t + dt)
        mean *= 0.5
        return mean

    def _at(self, padded: Array, t: float) -> Array:
        if self._ring:
            padded[0], padded[-1] = padded[-2], padded[1]
        elif self._ends:
            if t not in self._end_densities:
                times = list(accumulate([self._dt] * _STEPS_AHEAD, initial=t))
                densities = self._ends.at(np.array(times)).tolist()
                self._end_densities.update(zip(times, densities, strict=True))
            padded[0], padded[-1] = self._end_densities[t]
        flux = self._scheme.fluxes(padded)
        for edge in self._red:
            flux[edge] = 0
        return flux
