"""Keeping the books of a stride: its frames, and the mass that came and went.

The time loop only copies raw numbers here. They are worked out afterwards, for all steps at once.
"""

from collections import defaultdict
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from nlcl_core.base import Array
from nlcl_core.problem import Problem, Record
from nlcl_core.solvers.grid.boundary import copy_cells, nearest_cells
from nlcl_core.solvers.grid.layout import GHOSTS, Layout
from nlcl_core.solvers.grid.ramps import Ramps
from nlcl_core.solvers.grid.state import RunState
from nlcl_core.solvers.grid.timetable import Timetable
from nlcl_core.solvers.grid.velocity import at_centres


def _window_edges(layout: Layout, row: int) -> tuple[int, int]:
    """The window's ends, among the edges of a row's cells.

    Beyond the active range the flux is the far state's, as it is at that range's end.
    """
    first, window = layout.firsts[row], layout.problems[row].road.cells
    return min(max(-first, 0), layout.cells), min(max(window - first, 0), layout.cells)


class Logbook:
    def __init__(self, layout: Layout, timetable: Timetable, ramps: Ramps | None) -> None:
        self._layout, self._timetable = layout, timetable
        self._ramp_rows = ramps.rows if ramps else np.empty(0, np.intp)
        steps, self._counts = len(timetable.dt), [len(due.steps) for due in timetable.frames]
        self.window_ends = np.array(
            [
                layout.edge_index(row, first + edge)
                for row, first in enumerate(layout.firsts)
                for edge in _window_edges(layout, row)
            ]
        )
        self.end_fluxes = np.empty((steps, len(self.window_ends)))
        self.ramp_gains = np.empty((steps, len(self._ramp_rows)))
        # For each frame: the density at its step's start, and the mean flux of its shortened step.
        self._starts = [np.empty((count, layout.cells)) for count in self._counts]
        self._fluxes = [np.empty((count, layout.cells + 1)) for count in self._counts]
        self.keeps_averages = layout.problems[0].laws.model.lags_or_looks_behind
        self._averages = [np.empty_like(each) for each in self._fluxes if self.keeps_averages]
        # By step, the frames within it, as groups in which no row has more than one: {row: frame}.
        self.due: dict[int, list[dict[int, int]]] = defaultdict(list)
        for row, frames in enumerate(timetable.frames):
            group, previous = 0, -1
            for frame, step in enumerate(frames.steps.tolist()):
                group, previous = group + 1 if step == previous else 0, step
                if group == len(groups := self.due[step]):
                    groups.append({})
                groups[group][row] = frame

    def keep_frames(self, group: dict[int, int], q: Array, flux: Array) -> None:
        width, cells = self._layout.width, self._layout.cells
        for row, frame in group.items():
            start = row * width + GHOSTS
            self._starts[row][frame] = q[start : start + cells]
            self._fluxes[row][frame] = flux[start - 1 : start + cells]

    def keep_averages(self, group: dict[int, int], average: Array) -> None:
        for row, frame in group.items():
            self._averages[row][frame] = self._layout.by_row(average)[row, GHOSTS : 1 - GHOSTS]

    def close(self, row: int, steps: int, before: RunState, record: Record) -> RunState:
        """Record the frames of a row's first `steps` steps, and bring its totals up to date."""
        layout, timetable = self._layout, self._timetable
        problem, first = layout.problems[row], layout.firsts[row]
        moved = self.end_fluxes[:steps, 2 * row : 2 * row + 2] * timetable.dt[:steps, row, None]
        crossed = _running_total(before.crossed, moved)
        joined = _running_total(before.joined, self.ramp_gains[:steps, self._ramp_rows == row])
        gained = _mass_gained(problem, crossed, joined)
        areas = (gained[:-1] + gained[1:]) / 2 * timetable.dt[:steps, row]
        mass_time = _running_total(np.array(before.mass_time), areas)
        due = timetable.frames[row]
        count = int(due.steps.searchsorted(steps))
        if count:
            within, dt = due.steps[:count], due.lengths[:count, None]
            q, flux = self._starts[row][:count], self._fluxes[row][:count]
            change = np.diff(flux)
            change *= dt / problem.road.cell_width
            q -= change
            joined_by_then = joined[within]
            if before.joined.size:
                ramps = Ramps((problem,))
                ramps.set_steps(dt)
                columns = ramps.cells - first
                gain = ramps.gain(q[:, columns], flux[:, columns])
                q[:, columns] += gain
                joined_by_then += gain
            record.frames = before.frames
            crossed_by_then = crossed[within] + dt * flux[:, _window_edges(layout, row)]
            gained_by_then = _mass_gained(problem, crossed_by_then, joined_by_then)
            time_by_then = mass_time[within] + (gained[within] + gained_by_then) / 2 * dt[:, 0]
            record_frames(record, problem, q, first, crossed_by_then, joined_by_then, time_by_then)
        if record.average is not None:
            at_edges = nearest_cells(self._averages[row][:count], first, 0, problem.road.cells + 1)
            for frame, edges in enumerate(at_edges, before.frames):
                record.average[frame] = at_centres(problem, problem.times.item(frame), edges)
        return replace(
            before,
            t=float(timetable.times[steps, row]),
            steps=before.steps + min(steps, timetable.counts[row]),
            frames=before.frames + count,
            crossed=crossed[-1],
            joined=joined[-1],
            mass_time=float(mass_time[-1]),
        )


def record_frames(
    record: Record,
    problem: Problem,
    q: Array,
    first: int,
    crossed: Array,
    joined: Array,
    mass_time: ArrayLike = 0,
) -> None:
    """Add frames whose active range begins at cell `first`."""
    road = problem.road
    beyond = max(first + q.shape[1] - road.cells, 0) if road.endless else 0
    ahead = np.empty((len(q), min(beyond, len(problem.weights))))
    copy_cells(q, first, ahead, road.cells, problem)
    density = record.add(ahead, crossed, joined[:, road.holds(problem.ramp_cells)], mass_time)
    copy_cells(q, first, density, 0, problem)


def _mass_gained(problem: Problem, crossed: Array, joined: Array) -> Array:
    """By the window, since t = 0."""
    road, gained = problem.road, crossed[:, 0] - crossed[:, 1]
    if joined.size:
        gained += joined @ (road.holds(problem.ramp_cells) * road.cell_width)
    return gained


def _running_total(start: Array, changes: Array) -> Array:
    """The total before each change, and after the last."""
    return np.concatenate([start[None], changes]).cumsum(axis=0)
