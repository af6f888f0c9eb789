"""A reaction time τ: drivers act on w, which lags behind the average a that they see.

    exponential    ∂t w = (a − w)/τ, with w = a at t = 0
    delay          w(t) = a(t − τ), with a constant before t = 0

Between the starts of two steps, a is taken as a straight line in time. For that line both are
exact, so a small τ does not shorten the step, and τ → 0 gives the scheme without a lag.
"""

from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Sequence

import numpy as np

from nlcl_core.base import Array
from nlcl_core.solvers.grid.boundary import nearest_cells
from nlcl_core.solvers.grid.layout import Layout
from nlcl_core.solvers.grid.state import Past, RunState


class Memory(ABC):
    """For one stride of a batch. Arrays have shape (rows, width), and times (rows,)."""

    def __init__(self, layout: Layout, states: Sequence[RunState], steps: int) -> None:
        self._layout = layout
        self._tau = np.array([each.laws.model.reaction_time for each in layout.problems])
        pasts = [
            Past(past.times, nearest_cells(past.values, state.first, first, layout.width))
            if (past := state.past)
            else Past([], np.empty((0, layout.width)))
            for state, first in zip(states, layout.firsts, strict=True)
        ]
        self._recall(pasts, steps)

    def move_to(self, times: Array, *, is_trial: bool) -> None:
        """The next average is that at these times: a step's start, or a trial within the step."""
        self._now, self._is_trial = times, is_trial

    def __call__(self, average: Array) -> Array:
        return self._lagging(self._layout.by_row(average)).ravel()

    @abstractmethod
    def past(self, row: int) -> Past: ...

    @abstractmethod
    def _recall(self, pasts: list[Past], steps: int) -> None: ...

    @abstractmethod
    def _lagging(self, average: Array) -> Array: ...


class Relaxation(Memory):
    """With h = Δt/τ, the lag d = w − a becomes d e^(−h) − Δa (1 − e^(−h))/h."""

    def past(self, row: int) -> Past:
        return Past([self._then.item(row)], np.array([self._average[row], self._lag[row]]))

    def _recall(self, pasts: list[Past], steps: int) -> None:
        # After an endless time, nothing lags.
        self._then = np.array([past.times[0] if past.times else -np.inf for past in pasts])
        blank = np.zeros((2, self._layout.width))
        self._average, self._lag = np.stack([p.values if p.times else blank for p in pasts], 1)

    def _lagging(self, average: Array) -> Array:
        h = np.maximum((self._now - self._then) / self._tau, 1e-300)[:, None]
        lag: Array = self._lag * np.exp(-h) + (average - self._average) * (np.expm1(-h) / h)
        if not self._is_trial:
            self._then, self._average, self._lag = self._now, average.copy(), lag
        return average + lag


class Delay(Memory):
    """Line n of the history holds each row's average at the time `self._times[row][n]`."""

    def past(self, row: int) -> Past:
        times = self._times[row]
        oldest = max(bisect_right(times, times[-1] - self._tau[row]) - 1, self._starts[row])
        return Past(times[oldest:], self._history[oldest : len(times), row].copy())

    def _recall(self, pasts: list[Past], steps: int) -> None:
        depth = max(len(past.times) for past in pasts)
        self._starts = [depth - len(past.times) for past in pasts]
        self._history = np.zeros((depth + steps + 1, self._layout.rows, self._layout.width))
        self._times: list[list[float]] = []
        for row, (past, start) in enumerate(zip(pasts, self._starts, strict=True)):
            self._history[start:depth, row] = past.values
            self._times.append([-np.inf] * start + past.times)

    def _lagging(self, average: Array) -> Array:
        self._history[len(self._times[0])] = average
        lines, parts = [], []
        for times, start, now, tau in zip(
            self._times, self._starts, self._now.tolist(), self._tau.tolist(), strict=True
        ):
            times.append(now)
            wanted = max(now - tau, times[start])
            line = bisect_right(times, wanted) - 1
            lines.append(line)
            is_between = wanted > times[line]
            parts.append(
                (wanted - times[line]) / (times[line + 1] - times[line]) if is_between else 0
            )
            if self._is_trial:
                times.pop()
        rows = np.arange(self._layout.rows)
        before = self._history[lines, rows]
        after = self._history[np.minimum(np.add(lines, 1), len(self._history) - 1), rows]
        lagging: Array = before + np.array(parts)[:, None] * (after - before)
        return lagging


def memory_for(layout: Layout, states: Sequence[RunState], steps: int) -> Memory | None:
    model = layout.problems[0].laws.model
    if not model.lags:
        return None
    return (Delay if model.memory == "delay" else Relaxation)(layout, states, steps)
