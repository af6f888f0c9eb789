"""Recording a run's frames from its markers."""

import math

import numpy as np

from nlcl_core.base import Array
from nlcl_core.problem import Laws, Outcome, Problem, grid_means
from nlcl_core.solvers.characteristics.between import Between, Outline
from nlcl_core.solvers.characteristics.cells import Cells
from nlcl_core.solvers.characteristics.trail import within_sight


class Frames:
    """`cells_seen` is how many of the grid's cells the look-ahead covers."""

    def __init__(self, problem: Problem, outcome: Outcome, start: Cells, cells_seen: int) -> None:
        self._road, self._times = problem.road, problem.times
        self._record, self._trail, self._seen = outcome.record, outcome.trail, cells_seen
        self._outline = Outline(start, problem.laws)
        self._ends = self._road.edges()[[0, -1]]
        self._marks = start.means(self._ends)[1]
        self._gained = self._mass_time = 0.0  # the window's gain of mass, and its time integral
        means = grid_means(problem.initial, self._road)
        window, ahead = (means, means[:0]) if start.ring else (means[1:-1], means[-1:])
        self._record.add(ahead[None], (0.0, 0.0))[0] = window
        self._trail.append(within_sight(start, self._road, cells_seen))

    def add(
        self,
        span: tuple[float, float],
        cells: tuple[Cells, Cells],
        speeds: tuple[Array, Array],
        bulge: Array,
        laws: Laws,
    ) -> None:
        """Record the frames within a step, given the times, cells and speeds at its two ends."""
        dt, count = span[1] - span[0], self._road.cells
        gained, mass_time = self._gained, self._mass_time
        if not cells[1].ring:
            self._gained = np.diff(cells[1].means(self._ends)[1] - self._marks).item()
            self._mass_time += (gained + self._gained) / 2 * dt
        due = self._times[self._record.frames : self._times.searchsorted(span[1], "right")]
        if not due.size:
            return
        start = self._outline if self._outline.cells is cells[0] else Outline(cells[0], laws)
        self._outline = Outline(cells[1], laws)
        between = Between((start, self._outline), (dt * speeds[0], dt * speeds[1]), bulge)
        edges = self._edges(cells[1])
        for part in ((due - span[0]) / dt).tolist():
            frame, means, marks = between.frame(part, edges)
            np.maximum(means, 0, out=means)
            crossed = self._marks[0] - marks[0], self._marks[1] - marks[count]
            by_then = mass_time + (gained + crossed[0] - crossed[1]) / 2 * part * dt
            self._record.add(means[None, count:], crossed, mass_time=by_then)[0] = means[:count]
            self._trail.append(within_sight(frame, self._road, self._seen))

    def _edges(self, cells: Cells) -> Array:
        """The edges of the window's cells, and of those beyond it that its drivers see."""
        beyond = math.ceil((cells.x[-1] - self._road.x_max) / self._road.dx) + 1
        seen = 0 if cells.ring else min(max(beyond, 0), self._seen)
        return self._road.edges(0, self._road.cells + seen)
