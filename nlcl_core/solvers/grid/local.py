"""The local model ∂t q + ∂x f(q) = 0, with Godunov's flux for any f, concave or not.

Between rising states the flux is the minimum of f, between falling ones its maximum. A zone caps
the speed in f. Where f changes, the flux is the lesser of what the cell behind can send (demand)
and the cell ahead can take (supply).
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeAlias

import numpy as np

from nlcl_core.base import Array, Function, refine_peak
from nlcl_core.problem import Course, Laws, Problem
from nlcl_core.solvers.grid.placing import Limits, Patch
from nlcl_core.solvers.grid.scheme import Scheme

_Turns: TypeAlias = Sequence[tuple[float | Array, float | Array]]  # q and f(q)


class _Flux:
    """One f over a range of densities."""

    def __init__(self, function: Function, laws: Laws) -> None:
        self._function = function
        self.course = Course(function, laws.low, laws.high)
        self.peaks, self.troughs = self._turns(1), self._turns(-1)

    def demand(self, q: float, f: float) -> float:
        return max([f, *(value for state, value in self.peaks if state < q)])

    def supply(self, q: float, f: float) -> float:
        return max(f, self.course.y.item(-1), *(value for state, value in self.peaks if state > q))

    def _turns(self, sign: int) -> list[tuple[float, float]]:
        """The inner maxima (sign 1) or minima (−1) of f, as (q, f(q))."""
        y = np.pad(sign * self.course.y, 1, constant_values=-np.inf)
        x = np.pad(self.course.x, 1, mode="edge")
        tops = 1 + np.flatnonzero((y[1:-1] > y[:-2]) & (y[1:-1] >= y[2:]))
        states = refine_peak(lambda q: sign * self._function(q), x[tops - 1], x[tops + 1])
        states = states[(states > x[0]) & (states < x[-1])]
        return list(zip(states.tolist(), self._function(states).tolist(), strict=True))


class LocalGodunov(Scheme):
    reach = 1

    def __init__(self, problem: Problem) -> None:
        self._laws, self._road = laws, road = problem.laws, problem.road
        self._free = free = _Flux(laws.flux, laws)
        self.signal_speed = free.course.slope
        if road.section or problem.objects:
            # A queue that closes up meets the bound exactly, and a sampled slope falls a bit short.
            self.signal_speed *= 1 + 1e-5
        self.published_step = 0.9 * self.cfl_step(laws)  # the paper has none for this model
        self.relative_cost = 1.0 + (len(free.peaks) + len(free.troughs)) / 2
        self.may_reverse = self.cars_reversed = free.course.low < -1e-12
        self._troughs: _Turns = free.troughs
        self._peaks: _Turns = free.peaks
        self._stretch = (0, 0)
        zones = problem.objects.zones
        self._limits = Limits(road, zones, [zone.limit for zone in zones], lower_is_slower=True)
        self._patches = {
            patch: _Flux(partial(self._limited_flux, patch), laws) for patch in self._limits.patches
        }
        edges = {edge for patch in self._patches for edge in (patch.start, patch.stop)}
        if road.ring and edges & (seam := {0, road.cells}):
            edges |= seam
        self._joints = [(edge, self._flux_in(edge - 1), self._flux_in(edge)) for edge in edges]

    def cfl_step(self, laws: Laws) -> float:
        return self._road.cell_width / self.signal_speed if self.signal_speed else math.inf

    def arrange(self, laws: Laws, first: int, cells: int, red: Sequence[int]) -> None:
        if not self._patches or (first, cells) == self._stretch:
            return
        self._stretch = first, cells
        self._limits.arrange(first - 1, cells + 2)
        self._troughs = self._by_edge(lambda flux: flux.troughs)
        self._peaks = self._by_edge(lambda flux: flux.peaks)

    def _by_edge(self, turns_of: Callable[[_Flux], list[tuple[float, float]]]) -> _Turns:
        """Rows of states and of values, with NaN at the edges whose f has fewer turns."""
        first, cells = self._stretch
        count = max(len(turns_of(flux)) for flux in (self._free, *self._patches.values()))
        table = np.empty((count, 2, cells + 1))
        everywhere = Patch(first, first + cells + 1, ())
        for patch, flux in [(everywhere, self._free), *self._patches.items()]:
            turns = turns_of(flux) + [(np.nan, np.nan)] * (count - len(turns_of(flux)))
            table[:, :, patch.start - first : patch.stop - first] = np.reshape(turns, (count, 2, 1))
        return [(states, values) for states, values in table]

    def fluxes(self, q: Array) -> Array:
        if self._patches:
            f = q * self._limits(self._laws.v1(self._laws.v2(q)))
            if self._road.ring:
                f[0], f[-1] = f[-2], f[1]
        else:
            f = self._laws.flux(q)
        left, right = q[:-1], q[1:]
        flux = np.where(left <= right, np.minimum(f[:-1], f[1:]), np.maximum(f[:-1], f[1:]))
        for state, value in self._troughs:
            np.minimum(flux, value, out=flux, where=(left < state) & (state < right))
        for state, value in self._peaks:
            np.maximum(flux, value, out=flux, where=(right < state) & (state < left))
        for edge, behind, ahead in self._joints:
            j = edge - self._stretch[0]
            demand = behind.demand(q.item(j), f.item(j))
            flux[j] = min(demand, ahead.supply(q.item(j + 1), f.item(j + 1)))
        return flux

    def _limited_flux(self, patch: Patch, q: Array) -> Array:
        speed = self._laws.v1(self._laws.v2(q))
        return q * (speed - sum(share * np.maximum(speed - cap, 0) for share, cap in patch.shares))

    def _flux_in(self, cell: int) -> _Flux:
        cell = cell % self._road.cells if self._road.ring else cell
        inside = (flux for patch, flux in self._patches.items() if patch.start <= cell < patch.stop)
        return next(inside, self._free)
