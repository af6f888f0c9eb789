"""Ramps on the grid: source terms that act after each step, in each cell by its share.

With a for the entrances' rates and b for the exits', q' = a (1 − q) − b q is solved exactly.
"""

import numpy as np

from nlcl_core.base import Array, Indices
from nlcl_core.problem import Problem, Ramp


class Ramps:
    """The ramps of some problems. Arrays run over the `ramp_cells` of one after the other."""

    def __init__(self, problems: tuple[Problem, ...]) -> None:
        tables = [_rates(problem) for problem in problems]
        self.cells = np.concatenate([problem.ramp_cells for problem in problems])
        self.rows = np.repeat(np.arange(len(problems)), [table.shape[1] for table in tables])
        entering, self._leaving, self._full = np.concatenate(tables, axis=1)
        self._rate = entering + self._leaving
        self._balance = np.divide(entering, self._rate, np.zeros(len(entering)), where=entering > 0)
        # The formula takes 1 for a full road. Other laws need holding back at their own.
        self._may_overfill = (self._full < 1).any() or any(each.laws.high > 1 for each in problems)

    def set_steps(self, dt: Array) -> None:
        """The length of the step in each cell; or with a further axis, of several steps."""
        self._progress = -np.expm1(-dt * self._rate)
        self._exit_progress = -np.expm1(-dt * self._leaving)

    def gain(self, q: Array) -> Array:
        """The density that the step adds to q."""
        gain: Array = self._balance - q
        gain *= self._progress
        if self._may_overfill:
            gain = np.maximum(np.minimum(gain, self._full - q), -q * self._exit_progress)
        return gain


def _rates(problem: Problem) -> Array:
    """For each of its ramps' cells: a, b and the density of a full road."""
    cells = problem.ramp_cells
    entering, leaving, full = table = np.zeros((3, len(cells)))
    for ramp in problem.objects.ramps:
        rates = entering if ramp.rate > 0 else leaving
        rates += abs(ramp.rate) * _shares(problem, ramp, cells) / (ramp.end - ramp.start)
    full[:] = min((problem.slowing and problem.slowing.jam) or 1.0, 1.0)
    return table


def _shares(problem: Problem, ramp: Ramp, cells: Indices) -> Array:
    left, right = problem.road.span_in_cells(ramp.start, ramp.end)
    shares: Array = np.maximum(np.minimum(right, cells + 1) - np.maximum(left, cells), 0)
    return shares
