"""One run of a batch, from its initial state to its outcome."""

from dataclasses import replace

import numpy as np

from nlcl_core.base import limit
from nlcl_core.problem import Outcome, Record, grid_means
from nlcl_core.solvers.grid.boundary import OPEN_ROAD_STRIDE, ActiveRange, was_too_short
from nlcl_core.solvers.grid.planning import GridPlan
from nlcl_core.solvers.grid.recording import record_frames
from nlcl_core.solvers.grid.state import RunState

_SHORTEST_STEP = 1e-3  # times the first; a run that needs a shorter one has blown up


class GridRun:
    def __init__(self, plan: GridPlan) -> None:
        self.plan, problem = plan, plan.problem
        self.outcome = Outcome(Record(problem), plan.time_step)
        q = grid_means(problem.initial, problem.road)
        first = (problem.road.cells - len(q)) // 2
        crossed, joined = np.zeros(2), np.zeros(len(problem.ramp_cells))
        # Where w is recorded, the stepper writes frame 0 again, to include w.
        frames = 1 if self.outcome.record.average is None else 0
        self.state = RunState(q, first, problem.laws, plan.time_step, crossed, joined, frames)
        record_frames(self.outcome.record, problem, q[None], first, crossed[None], joined[None])
        self._work = 0.0

    @property
    def has_ended(self) -> bool:
        is_complete = self.state.frames == len(self.plan.problem.times)
        return is_complete or self.outcome.stopped_at is not None

    @property
    def fraction_done(self) -> float:
        return min(self.state.t / self.plan.problem.t_end, 1.0)

    def fits_limits(self, active: ActiveRange) -> bool:
        """Whether it may take another stride. If not, it ends here."""
        if (
            active.cells > 2 * limit("cells")
            or self.state.steps > limit("steps")
            or (self.state.past and self.state.past.values.size > 2 * limit("values"))
            or self._work + OPEN_ROAD_STRIDE * active.cells > 2 * limit("work")
        ):
            self.outcome.stop(self.state.t, "outgrew its limits, as a run does when it blows up,")
        return not self.has_ended

    def adapt_to_range(self, low: float, high: float) -> RunState | None:
        """The state with a time step that suits a grown range, or blown up. None if all is well."""
        state, problem = self.state, self.plan.problem
        if problem.has_blown_up(low, high):
            return replace(state, blown_up=True)
        if not isinstance(problem.time_step, str) or state.laws.covers(low, high):
            return None
        laws = state.laws.widened(low, high)
        dt = min(state.dt, self.plan.step_for(laws))
        return replace(state, laws=laws, dt=dt, blown_up=dt < _SHORTEST_STEP * self.plan.time_step)

    def move_on(self, after: RunState, active: ActiveRange) -> None:
        """Accept a stride, unless its active range turns out to have been too short."""
        self._work += (after.steps - self.state.steps) * active.cells
        if after.blown_up:
            self.outcome.stop(after.t, "blew up")
        elif was_too_short(active, self.plan.problem, after):
            after = replace(self.state, wrong_guesses=self.state.wrong_guesses + 1)
        self.state = after

    def finish(self) -> Outcome:
        state, outcome = self.state, self.outcome
        outcome.record.frames = max(state.frames, 1)
        outcome.steps, outcome.time_step = state.steps, state.dt
        outcome.cars_reversed = state.cars_reversed
        if state.laws.kernel is None:
            outcome.cars_reversed = self.plan.problem.laws.diagram.low < -1e-12
        return outcome
