"""Boundary conditions: the ghost cells of each road, and the active range of the open road.

On a ring the ghost cells are periodic. A section's hold the densities upstream and downstream,
and the open road's hold its two far states. Of that endless road only the active range is kept,
chosen anew for each stride:

    constant │ disturbed, but too far left │      active       │ constant
             │ to reach the window in time │  [   window   ]   │

Nothing travels right faster than one cell a stage, which fixes the right end. Drivers react far
upstream at once, so the left end is a guess, and a stride is repeated if a disturbance came near.
Where drivers look behind, the right end is a guess too.
"""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from nlcl_core.base import Array, Indices
from nlcl_core.problem import Problem
from nlcl_core.solvers.grid.layout import GHOSTS, Layout
from nlcl_core.solvers.grid.planning import GridPlan
from nlcl_core.solvers.grid.state import RunState

OPEN_ROAD_STRIDE = 64  # steps between two choices of the active range
_KERNELS_OF_MARGIN = 6  # how far a disturbance is first guessed to spread in a stride
_STRIDES_IN_PLACE = 4  # for which an active range with road objects has room ahead
_UNDISTURBED = 1e-13  # relative to the highest density


class Boundary:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        columns = np.delete(np.arange(layout.width), layout.inner)
        starts = layout.width * np.arange(layout.rows)[:, None]
        self._ghosts = (starts + columns).ravel()
        self._periodic_twins = (starts + GHOSTS + (columns - GHOSTS) % layout.cells).ravel()
        self._sides = (columns >= GHOSTS).astype(np.intp)  # 0 upstream, 1 downstream
        ends = [each.ends for each in layout.problems if each.ends]
        profiles = [profile for each in ends for profile in (each.upstream, each.downstream)]
        self.is_steady = not layout.periodic and all(each.low == each.high for each in profiles)

    def ghost_values(self, times: Array) -> Array:
        """What `fill` needs at each of some moments. `times` has shape (moments, rows)."""
        if self._layout.periodic:
            return np.empty((len(times), 0))
        problems = self._layout.problems
        ends = [_end_densities(problem, times[:, row]) for row, problem in enumerate(problems)]
        return np.stack(ends, axis=1)[:, :, self._sides].reshape(len(times), -1)

    def at_frames(self, ghost_values: Array, frames: Mapping[int, int]) -> Array:
        """A copy in which some rows have the values at the time of one of their frames."""
        if self._layout.periodic:
            return ghost_values
        by_row = ghost_values.reshape(self._layout.rows, -1).copy()
        for row, frame in frames.items():
            by_row[row] = self._in_frames[row][frame]
        return by_row.ravel()

    @cached_property
    def _in_frames(self) -> list[Array]:
        return [_end_densities(each, each.times)[:, self._sides] for each in self._layout.problems]

    def fill(self, q: Array, ghost_values: Array) -> None:
        if self._layout.periodic:
            self.wrap(q)
        else:
            q[self._ghosts] = ghost_values

    def wrap(self, values: Array) -> None:
        """Make any quantity periodic, on a ring."""
        values[self._ghosts] = values[self._periodic_twins]


def _end_densities(problem: Problem, times: Array) -> Array:
    if problem.ends:
        return problem.ends.at(times)
    return np.full((len(times), 2), (problem.initial.left, problem.initial.right))


class ActiveRange(NamedTuple):
    first: int
    cells: int
    guessed: tuple[bool, bool]  # whether its left and its right end must stay undisturbed


def active_range(plan: GridPlan, state: RunState) -> ActiveRange:
    """The cells to step in the next stride."""
    problem, road, stride = plan.problem, plan.problem.road, OPEN_ROAD_STRIDE
    if not road.endless:
        return ActiveRange(0, road.cells, guessed=(False, False))
    behind = _disturbed(state.q, problem.initial.left, problem)
    ahead = _disturbed(state.q, problem.initial.right, problem)
    back = state.first + int(behind[0] if behind.size else len(state.q))
    front = state.first + int(ahead[-1] if ahead.size else 0)
    # A light, a zone or a ramp may start a disturbance at any time.
    if edges := [road.nearest_edge(x) for x in problem.objects.places]:
        back, front = min(back, min(edges) - 1), max(front, max(edges) + 1)
    first, is_first_a_guess = _left_end(plan, state, min(back, front))
    last, is_last_a_guess = _right_end(plan, state, max(front, first))
    # While the length stays, the batch keeps its buffers. So it changes seldom, and with room.
    # Road objects have their places in those buffers, so with them the first cell must stay too.
    needed, kept, guessed = last - first, len(state.q), (is_first_a_guess, is_last_a_guess)
    room = _STRIDES_IN_PLACE * stride if edges else stride // 2
    if state.steps and needed <= kept <= needed + room + 4 * stride:
        if not edges:
            return ActiveRange(first, kept, guessed)
        if state.first <= first and last <= state.first + kept:
            return ActiveRange(state.first, kept, guessed)
    return ActiveRange(first, needed + room, guessed)


def _left_end(plan: GridPlan, state: RunState, back: int) -> tuple[int, bool]:
    """The first cell to step, given the first disturbed one, and whether that is a guess."""
    in_sight = min(_KERNELS_OF_MARGIN * plan.cells_seen, 4 * plan.problem.road.cells)
    guess = back - (2 * OPEN_ROAD_STRIDE + in_sight) * 2**state.wrong_guesses
    needed = plan.range_of_influence(state.t) if plan.is_bounded else _out_of_reach(plan)
    return max(guess, -needed), guess > -needed


def _right_end(plan: GridPlan, state: RunState, front: int) -> tuple[int, bool]:
    """Likewise the last cell, given the last disturbed one."""
    last = front + plan.scheme.integrator.stages * OPEN_ROAD_STRIDE + GHOSTS
    if not (behind := plan.problem.look_behind_cells):
        return last, False
    guess = last + (OPEN_ROAD_STRIDE + _KERNELS_OF_MARGIN * behind) * 2**state.wrong_guesses
    needed = plan.problem.road.cells + _out_of_reach(plan)
    return min(guess, needed), guess < needed


def _out_of_reach(plan: GridPlan) -> int:
    """A distance from the window that nothing covers in the whole run, at four cells a step.

    An unstable run amplifies rounding everywhere, so it too needs ends. They stand still there,
    lest a disturbance that starts at one change the time step.
    """
    return 4 * math.ceil(plan.cost.steps) + 2 * OPEN_ROAD_STRIDE + plan.look_behind_reach(0.0)


def was_too_short(active: ActiveRange, problem: Problem, after: RunState) -> bool:
    """Whether a disturbance came near an end that was a guess."""
    rims = after.q[:OPEN_ROAD_STRIDE], after.q[-OPEN_ROAD_STRIDE:]
    far_states = problem.initial.left, problem.initial.right
    ends = zip(active.guessed, rims, far_states, strict=True)
    return any(guessed and _disturbed(rim, far, problem).size for guessed, rim, far in ends)


def _disturbed(q: Array, far_state: float, problem: Problem) -> Indices:
    return np.flatnonzero(np.abs(q - far_state) > _UNDISTURBED * problem.initial.high)


def copy_cells(values: Array, first: int, target: Array, start: int, problem: Problem) -> None:
    """Fill `target`, from cell `start` on, with a range from cell `first` on amid the far states.

    The cells run along the last axis.
    """
    offset, size = first - start, target.shape[-1]
    begin, end = (min(max(edge, 0), size) for edge in (offset, offset + values.shape[-1]))
    target[..., :begin], target[..., end:] = problem.initial.left, problem.initial.right
    target[..., begin:end] = values[..., begin - offset : end - offset]


def nearest_cells(values: Array, first: int, start: int, count: int) -> Array:
    """Likewise `count` cells of any other quantity, which is level beyond its range."""
    return values.take(np.arange(count) + start - first, axis=-1, mode="clip")
