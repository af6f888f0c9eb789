"""The steps of one stride. Each row has its own clock, so its steps do not depend on its company.

A step ends early where a light switches. A frame does not end a step: it is a shortened step that
the run does not take, so the number of frames changes nothing else.
"""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import accumulate, repeat
from typing import NamedTuple, TypeAlias

import numpy as np

from nlcl_core.base import Array, Indices
from nlcl_core.problem import Problem
from nlcl_core.solvers.grid.lights import Lines, red_lines
from nlcl_core.solvers.grid.state import RunState

# By row: a frame, and the length of its shortened step.
PartialSteps: TypeAlias = dict[int, tuple[int, float]]
_ROUNDING = 1e-7  # of a step; what a clock gathers over many


class DueFrames(NamedTuple):
    """The next frames of one row."""

    first: int  # among all the run's frames
    steps: Indices  # within which each lies
    lengths: Array  # of its shortened step


class Timetable:
    """Up to `most` steps of each row. A row that ends sooner takes steps of length 0."""

    def __init__(self, problems: Sequence[Problem], states: Sequence[RunState], most: int) -> None:
        # By step, the red lines of the rows in which a light has switched.
        self.switches: dict[int, dict[int, Lines]] = defaultdict(dict)
        clocks = [self._clock(row, problems[row], state, most) for row, state in enumerate(states)]
        self.counts = [len(times) - 1 for times, _ in clocks]
        self.times = np.empty((max(self.counts) + 1, len(states)))  # when steps start and end
        self.dt = np.zeros((max(self.counts), len(states)))
        self.frames = []
        for row, (times, lengths) in enumerate(clocks):
            own = self.times[:, row]
            own[: len(times)], own[len(times) :] = times, times[-1]
            self.dt[: len(lengths), row] = lengths
            wanted = problems[row].times
            due = wanted[states[row].frames : wanted.searchsorted(times[-1], "right")]
            steps = np.maximum(own.searchsorted(due) - 1, 0)
            self.frames.append(DueFrames(states[row].frames, steps, due - own[steps]))
        # The steps in which some row's Δt differs from that of the step before.
        changes = np.flatnonzero((self.dt[1:] != self.dt[:-1]).any(axis=1))
        self.steps_with_new_dt = {0, *(changes + 1).tolist()}

    def partial_steps(
        self, step: int, due: Mapping[int, int], *, on_ends_too: bool
    ) -> PartialSteps:
        """Of some rows' `frames`, those that lie inside a step rather than on one of its ends."""
        partial_steps = {}
        for row, number in due.items():
            length = self.frames[row].lengths.item(number)
            if on_ends_too or _ROUNDING < length / self.dt.item(step, row) < 1 - _ROUNDING:
                partial_steps[row] = self.frames[row].first + number, length
        return partial_steps

    def _clock(
        self, row: int, problem: Problem, state: RunState, most: int
    ) -> tuple[list[float], list[float]]:
        """One row's times, and the lengths of the steps between them."""
        times, dt, t_end = [state.t], state.dt, problem.t_end
        lengths: list[float] = []
        switch = -math.inf if problem.objects.lights else math.inf
        while (room := most - len(lengths)) and (now := times[-1]) < t_end:
            if now >= switch:
                self.switches[len(lengths)][row], switch = red_lines(problem, now)
            last = min(switch, t_end)
            ends = list(accumulate(repeat(dt, min(room, int((last - now) / dt) + 2)), initial=now))
            times += ends[1 : bisect_left(ends, last) + 1]
            lengths += [dt] * (len(times) - 1 - len(lengths))
            if times[-1] > switch:
                times[-1], lengths[-1] = switch, switch - times[-2]
        return times, lengths
