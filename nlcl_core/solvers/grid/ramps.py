"""Ramps on the grid: source terms that act after each step, in each cell by its share.

rate     q' = a (1 − q/q_full) − b q, solved exactly; a for the entrances and b for the exits
flow     q' = r, as far as there is room, or traffic to take
share    of the mass that enters a cell in the step, a fixed part leaves. Together these parts
         take exactly the share p of steady traffic.
"""

from typing import NamedTuple

import numpy as np

from nlcl_core.base import Array
from nlcl_core.problem import Problem


class _Terms(NamedTuple):
    """For each cell under a ramp."""

    entering: Array  # a
    leaving: Array  # b
    flow: Array  # r
    diverted: Array  # the part of what enters that leaves, over Δx
    full: Array  # q_full
    ceiling: Array  # the density beyond which nothing joins


class Ramps:
    """The ramps of some problems. Arrays run over the `ramp_cells` of one after the other."""

    def __init__(self, problems: tuple[Problem, ...]) -> None:
        self.cells = np.concatenate([problem.ramp_cells for problem in problems])
        self.rows = np.repeat(np.arange(len(problems)), [len(each.ramp_cells) for each in problems])
        self._terms = terms = _Terms(*np.concatenate([_terms(each) for each in problems], axis=1))
        self._rate = terms.entering / terms.full + terms.leaving
        self._balance = np.zeros(len(self.cells))  # where entrances and exits cancel
        np.divide(terms.entering, self._rate, self._balance, where=terms.entering > 0)
        densest = np.array([each.laws.high for each in problems])[self.rows]
        self._may_overfill = bool(((terms.ceiling < terms.full) | (densest > terms.full)).any())
        self._has_rates, self._has_flows = bool(self._rate.any()), bool(terms.flow.any())
        self.has_shares = bool(terms.diverted.any())

    def set_steps(self, dt: Array) -> None:
        """The length of the step in each cell; or with a further axis, of several steps."""
        terms = self._terms
        self._relaxed_fraction = -np.expm1(-dt * self._rate)
        self._exit_fraction = -np.expm1(-dt * terms.leaving)
        self._offered, self._diverted = dt * terms.flow, dt * terms.diverted

    def gain(self, q: Array, entering_flux: Array | None) -> Array:
        """The density that the step adds to q. Shares need the flux through each left edge."""
        if not self._has_rates:
            return self._by_flows_and_shares(q, entering_flux)
        gain = self._by_rates(q)
        if self._has_flows or self.has_shares:
            gain += self._by_flows_and_shares(q + gain, entering_flux)
        return gain

    def _by_rates(self, q: Array) -> Array:
        gain: Array = self._balance - q
        gain *= self._relaxed_fraction
        if self._may_overfill:
            gain = np.maximum(np.minimum(gain, self._terms.ceiling - q), -q * self._exit_fraction)
        return gain

    def _by_flows_and_shares(self, q: Array, entering_flux: Array | None) -> Array:
        asked = self._offered
        if entering_flux is not None:
            asked = asked - self._diverted * np.maximum(entering_flux, 0)
        gain: Array = np.minimum(np.maximum(asked, -q), np.maximum(self._terms.ceiling - q, 0))
        return gain


def _terms(problem: Problem) -> _Terms:
    road, cells = problem.road, problem.ramp_cells
    entering, leaving, flow = np.zeros((3, len(cells)))
    staying = np.ones(len(cells))
    for ramp in problem.objects.ramps:
        left, right = road.span_in_cells(ramp.start, ramp.end)
        covered = np.maximum(np.minimum(right, cells + 1) - np.maximum(left, cells), 0)
        per_length = covered / (ramp.end - ramp.start)
        entering += max(ramp.rate, 0) * per_length
        leaving -= min(ramp.rate, 0) * per_length
        flow += ramp.flow * per_length
        staying *= (1 - ramp.share) ** (per_length * road.cell_width)
    ceiling = np.full(len(cells), (problem.slowing and problem.slowing.jam) or 1.0)
    # A road is full at 1, unless its drivers stop only at a higher density.
    return _Terms(
        entering, leaving, flow, (1 - staying) / road.cell_width, ceiling.clip(1), ceiling
    )
