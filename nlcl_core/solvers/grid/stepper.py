"""The time loop of every finite-volume scheme, for a batch of runs. A single run is a batch of one.

    q_j ← q_j − (Δt/Δx) (F_{j+½} − F_{j−½}),   and then the ramps

Steps come in strides. Between two strides the runs that have ended leave the batch, and the open
road chooses its active range anew.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from nlcl_core.base import Array, Progress, aligned_zeros
from nlcl_core.problem import Outcome
from nlcl_core.solvers.grid.batch import Batch
from nlcl_core.solvers.grid.boundary import OPEN_ROAD_STRIDE, active_range, copy_cells
from nlcl_core.solvers.grid.layout import Layout
from nlcl_core.solvers.grid.memory import memory_for
from nlcl_core.solvers.grid.planning import GridPlan
from nlcl_core.solvers.grid.ramps import Ramps
from nlcl_core.solvers.grid.recording import Logbook
from nlcl_core.solvers.grid.run import GridRun
from nlcl_core.solvers.grid.state import RunState
from nlcl_core.solvers.grid.timetable import Timetable

_STRIDE_WORK = 2_000_000  # cell updates between two calls of `progress`, where strides may grow
_LONGEST_STRIDE = 512


def solve_batch(plans: Sequence[GridPlan], progress: Progress) -> list[Outcome]:
    """The plans are one of the lists that `in_batches` gives."""
    runs, stepper = [GridRun(plan) for plan in plans], None
    while running := [run for run in runs if not run.has_ended]:
        ranges = {run: active_range(run.plan, run.state) for run in running}
        if not (running := [run for run in running if run.fits_limits(ranges[run])]):
            break
        layout = Layout(
            tuple(run.plan.problem for run in running),
            tuple(ranges[run].first for run in running),
            max(ranges[run].cells for run in running),
        )
        if stepper is None or not stepper.serves(layout, running):
            stepper = Stepper(layout, running)
        for run, state in zip(running, stepper.stride(layout), strict=True):
            run.move_on(state, ranges[run])
        progress(min((run.fraction_done for run in runs if not run.has_ended), default=1.0))
    return [run.finish() for run in runs]


class Stepper:
    def __init__(self, layout: Layout, runs: Sequence[GridRun]) -> None:
        self._layout, self._runs, plan = layout, runs, runs[0].plan
        laws = [run.state.laws for run in runs]
        self._batch = Batch(layout, laws, is_bounded=plan.is_bounded)
        self._scheme, self._integrator = plan.scheme(self._batch), plan.scheme.integrator
        self._dx = np.array([run.plan.dx for run in runs])
        # A step changes all but the array's two outermost ghosts, and is quickest if those
        # that it changes start on a cache line.
        size = layout.rows * layout.width
        self._q, self._trial, self._ratios = (aligned_zeros(size + 7)[7:] for _ in range(3))
        self._stepped, self._ratio = self._q[1:-1], self._ratios[1:-1]
        self._row_ratios = layout.by_row(self._ratios)[:, layout.inner]  # Δt/Δx; 0 in the ghosts
        self._change = aligned_zeros(size - 2)
        # Steps leave the ghosts alone, unless a run that blows up spills NaN into them.
        self._refills_ghosts = not (plan.is_bounded and self._batch.boundary.is_steady)
        diffusivity = layout.spread(run.plan.problem.diffusion / run.plan.dx for run in runs)
        self._diffusivity = diffusivity[:-1] if diffusivity.any() else None  # D/Δx
        has_ramps = any(problem.objects.ramps for problem in layout.problems)
        self._ramps = Ramps(layout.problems) if has_ramps else None
        self._ramp_cells = np.concatenate(
            [layout.index(row, problem.ramp_cells) for row, problem in enumerate(layout.problems)]
        )

    def serves(self, layout: Layout, runs: Sequence[GridRun]) -> bool:
        """An active range may move along its road, unless something stands on that road."""
        if not any(problem.objects for problem in layout.problems):
            layout = replace(layout, firsts=self._layout.firsts)
        return layout == self._layout and [run.state.laws for run in runs] == self._batch.laws

    def stride(self, layout: Layout) -> list[RunState]:
        """Step on from the runs' states, record the frames on the way, and give the new states."""
        states = [run.state for run in self._runs]
        rows = layout.by_row(self._q)[:, layout.inner]
        for row, state, first, problem in zip(
            rows, states, layout.firsts, layout.problems, strict=True
        ):
            copy_cells(state.q, state.first, row, first, problem)
        self._batch.cars_reversed[:] = False
        timetable = Timetable(layout.problems, states, self._stride_length())
        self._batch.memory = memory = memory_for(layout, states, len(timetable.dt))
        logbook = Logbook(layout, timetable, self._ramps)
        steps = self._take_steps(timetable, logbook, states)
        if self._batch.saturation_is_unused:
            raise NotImplementedError(
                f"{type(self._scheme).__name__} ignores the saturation. Build its flux with "
                "batch.upwind, or refuse SATURATION in its line of the registry."
            )
        after = []
        for row, (run, state) in enumerate(zip(self._runs, states, strict=True)):
            kept = steps - 1 if state.blown_up else steps  # without the step that blew up
            after.append(
                replace(
                    logbook.close(row, kept, state, run.outcome.record),
                    q=rows[row].copy(),
                    first=layout.firsts[row],
                    past=memory.past(row) if memory else None,
                    cars_reversed=state.cars_reversed or bool(self._batch.cars_reversed[row]),
                )
            )
        return after

    def _take_steps(self, timetable: Timetable, logbook: Logbook, states: list[RunState]) -> int:
        """Returns how many were taken.

        A run that leaves its range of densities gets a new entry in `states`, and ends the stride.
        """
        q, batch, ramps = self._q, self._batch, self._ramps
        ghosts = list(batch.boundary.ghost_values(timetable.times))
        for values in (q, self._trial):
            batch.boundary.fill(values, ghosts[0])
        for step in range(len(timetable.dt)):
            if step in timetable.steps_with_new_dt:
                self._set_steps(timetable.dt[step])
            if step in timetable.switches and batch.lights:
                batch.lights.switch(timetable.switches[step])
            if batch.memory:
                self._now = timetable.times[step]
                batch.memory.move_to(self._now, is_trial=False)
            start_flux = self._flux(q, ghosts[step])
            self._end_ghosts = ghosts[step + 1]
            flux = self._integrator.mean_flux(start_flux, self._flux_after)
            if step in logbook.due:
                for group in logbook.due[step]:
                    self._end_ghosts = ghosts[step + 1]
                    self._keep_frames(timetable, logbook, step, group, (start_flux, flux))
            self._stepped -= self._outflow(flux)
            logbook.end_fluxes[step] = flux[logbook.window_ends]
            has_left_range = not batch.is_bounded and self._watch(states)
            if ramps:
                under_ramps = q[self._ramp_cells]
                entering = flux[self._ramp_cells - 1] if ramps.has_shares else None
                logbook.ramp_gains[step] = gain = ramps.gain(under_ramps, entering)
                q[self._ramp_cells] = under_ramps + gain
            if has_left_range:
                return step + 1
        return len(timetable.dt)

    def _flux(self, q: Array, ghost_values: Array) -> Array:
        if self._refills_ghosts:
            self._batch.boundary.fill(q, ghost_values)
        flux = self._scheme.fluxes(q)
        if self._diffusivity is not None:
            flux += self._diffusivity * (q[:-1] - q[1:])
        if self._batch.lights:
            self._batch.lights.close(flux)
        return flux

    def _flux_after(self, flux: Array) -> Array:
        np.subtract(self._stepped, self._outflow(flux), self._trial[1:-1])
        if self._batch.memory:
            self._batch.memory.move_to(self._now + self._batch.dt, is_trial=True)
        return self._flux(self._trial, self._end_ghosts)

    def _outflow(self, flux: Array) -> Array:
        """(Δt/Δx) (F_{j+½} − F_{j−½}) in every cell."""
        np.subtract(flux[1:], flux[:-1], self._change)
        return np.multiply(self._change, self._ratio, self._change)

    def _set_steps(self, dt: Array) -> None:
        self._batch.dt = dt
        self._row_ratios[...] = (dt / self._dx)[:, None]
        if self._ramps:
            self._ramps.set_steps(dt[self._ramps.rows])

    def _keep_frames(
        self,
        timetable: Timetable,
        logbook: Logbook,
        step: int,
        group: dict[int, int],
        fluxes: tuple[Array, Array],
    ) -> None:
        """`fluxes` are that at the step's start, and the mean over the whole step."""
        (start_flux, flux), batch, partial_steps = fluxes, self._batch, None
        # Euler's flux does not depend on the step's length.
        if self._integrator.stages > 1 or logbook.keeps_averages:
            partial_steps = timetable.partial_steps(step, group, on_ends_too=logbook.keeps_averages)
        if partial_steps:
            whole, dt = batch.dt, batch.dt.copy()
            dt[list(partial_steps)] = [length for _, length in partial_steps.values()]
            self._set_steps(dt)
            frames = {row: frame for row, (frame, _) in partial_steps.items()}
            self._end_ghosts = batch.boundary.at_frames(self._end_ghosts, frames)
            flux = self._integrator.mean_flux(start_flux, self._flux_after)
            if logbook.keeps_averages:
                self._flux_after(flux)  # only to set batch.average to w at the frame's time
                logbook.keep_averages(group, batch.average)
            self._set_steps(whole)
        logbook.keep_frames(group, self._q, flux)

    def _watch(self, states: list[RunState]) -> bool:
        """Without a maximum principle: let each run see its range. True if that changes a state."""
        rows = self._layout.by_row(self._q)[:, self._layout.inner]
        ranges = zip(rows.min(axis=1).tolist(), rows.max(axis=1).tolist(), strict=True)
        has_changed = False
        for row, (low, high) in enumerate(ranges):
            if self._batch.dt[row] and (changed := self._runs[row].adapt_to_range(low, high)):
                states[row], has_changed = changed, True
        return has_changed

    def _stride_length(self) -> int:
        # Planning a stride has its cost, and a watched one may end at any step.
        if self._layout.problems[0].road.endless or not self._batch.is_bounded:
            return OPEN_ROAD_STRIDE
        return min(max(_STRIDE_WORK // len(self._q), OPEN_ROAD_STRIDE), _LONGEST_STRIDE)
