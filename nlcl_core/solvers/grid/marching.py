"""The time loop of the finite-volume schemes, on a ring, a section or an endless road.

Of the endless road only a stretch is kept, chosen anew every few steps:

    constant │ disturbed, but too far left │       kept        │ constant
             │ to reach the window in time │  [   window   ]   │

Nothing travels right faster than one cell a stage, which fixes the right end. Drivers react far
upstream at once, so the left end is tried, and moved if the disturbance came near it.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from nlcl_core.base import Array, Progress, aligned_zeros, limit
from nlcl_core.problem import ABOVE_CFL, Cost, Laws, Outcome, Problem, Record, grid_means
from nlcl_core.solvers.grid.fluxes import Fluxes
from nlcl_core.solvers.grid.placing import ramps_of
from nlcl_core.solvers.grid.scheme import Scheme

_STRIDE = 64  # steps between two choices of the stretch
_UNDISTURBED = 1e-13  # relative to the highest density
_WORK_PER_STEP = 1500  # the overhead of a step, in cell updates


@dataclass
class _State:
    q: Array  # the kept stretch
    first: int  # index of its first cell; the window starts at 0
    laws: Laws  # over the densities met so far
    dt: float
    joined: Array  # the density that ramps have added to their cells
    t: float = 0.0
    steps: int = 0
    frames: int = 1
    inflow: float = 0.0
    outflow: float = 0.0
    blown_up: bool = False


class Marching:
    def __init__(self, problem: Problem, scheme: Scheme) -> None:
        self._problem, self._scheme = problem, scheme
        self._road, self._dx = problem.road, problem.road.cell_width
        self._cfl = scheme.cfl_step(problem.laws)
        self._dt = self._step_for(problem.laws)
        self._stable = self._dt <= self._cfl * (1 + 1e-9)
        # Under the maximum principle nothing needs watching, and the time step is fixed.
        self._bounded = problem.laws.keep_bounds and self._stable
        scheme.may_reverse |= not self._bounded
        self._fluxes, self._ramps = Fluxes(problem, scheme), ramps_of(problem)
        objects = problem.objects
        self._object_edges = [self._road.nearest_edge(x) for x in objects.places]
        steps = problem.t_end / self._dt + self._fluxes.switches
        cells = self._road.cells + (self._range_of_influence(0.0) if self._road.endless else 0)
        overhead = scheme.stages * (1 + len(objects.lights) + 0.2 * len(objects.zones))
        a_step = cells * scheme.relative_cost * (1.5 if objects else 1) + overhead * _WORK_PER_STEP
        self.cost = Cost(cells, steps, steps * a_step)

    def run(self, progress: Progress) -> Outcome:
        problem = self._problem
        outcome = Outcome(Record(problem), self._dt)
        if not self._stable:
            outcome.warnings.append(
                f"The time step {self._dt:.4g} is {ABOVE_CFL} {self._cfl:.4g}, "
                "so the run may oscillate or blow up."
            )
        means = grid_means(problem.initial, self._road)
        joined = np.zeros(self._ramps.size if self._ramps else 0)
        state = _State(means, (self._road.cells - len(means)) // 2, problem.laws, self._dt, joined)
        if self._ramps:
            outcome.record.joined = np.zeros((len(problem.times), len(self._ramps.cells)))
        self._record(outcome.record, state.q, state.first, 0.0, 0.0)
        guard = 2 * _STRIDE + min(6 * self._scheme.reach, 4 * self._road.cells)
        work = 0.0
        while state.frames < len(problem.times) and outcome.stopped_at is None:
            first, stop, edge_matters = self._stretch(state, guard)
            work += _STRIDE * (stop - first)
            if (
                stop - first > 2 * limit("cells")
                or state.steps > limit("steps")
                or work > 2 * limit("work")
            ):
                outcome.stop(state.t, "outgrew its limits, as a run does when it blows up,")
                break
            after = self._stride(state, first, stop, outcome.record)
            if after.blown_up:
                state = after
                outcome.stop(state.t, "blew up")
            elif edge_matters and self._disturbed(after.q[:_STRIDE], problem.initial.left).size:
                guard *= 2
            else:
                state = after
            progress(min(state.t / problem.t_end, 1.0))
        outcome.record.frames = state.frames
        outcome.steps, outcome.time_step = state.steps, state.dt
        outcome.cars_reversed = self._scheme.cars_reversed
        return outcome

    def _step_for(self, laws: Laws) -> float:
        rule = self._problem.time_step
        if not isinstance(rule, str):
            return rule
        step = self._scheme.cfl_step(laws)
        if rule == "published":
            step = min(step, self._scheme.published_step)
        return float(step) if math.isfinite(step) else self._problem.t_end

    def _range_of_influence(self, t: float) -> int:
        """How many cells left of the window can still change it by more than rounding."""
        remaining = max(self._problem.t_end - t, 0.0)
        carried = self._scheme.signal_speed * remaining / self._dx
        # Upwinding spreads a signal like a binomial variable; this is its far tail.
        at_most = self._scheme.reach_back * (remaining / self._dt + 2 + self._fluxes.switches)
        return math.ceil(min(at_most, carried + 10 * math.sqrt(carried) + 32))

    def _disturbed(self, q: Array, far_state: float) -> np.typing.NDArray[np.intp]:
        return np.flatnonzero(np.abs(q - far_state) > _UNDISTURBED * self._problem.initial.high)

    def _stretch(self, state: _State, guard: int) -> tuple[int, int, bool]:
        """The cells to keep for the next stride, and whether the left end must stay undisturbed."""
        if not self._road.endless:
            return 0, self._road.cells, False
        initial = self._problem.initial
        behind, ahead = (self._disturbed(state.q, far) for far in (initial.left, initial.right))
        back = state.first + int(behind[0] if behind.size else len(state.q))
        front = state.first + int(ahead[-1] if ahead.size else 0)
        if self._object_edges:  # they may start a disturbance at any time
            back = min(back, min(self._object_edges) - 1)
            front = max(front, max(self._object_edges) + 1)
        first, edge_matters = min(back, front) - guard, True
        # An unstable run amplifies rounding everywhere, so it too needs an end. That one lies
        # far back and stands still, lest a disturbance that starts there change the time step.
        far_back = 4 * math.ceil(self.cost.steps) + 2 * _STRIDE
        if first <= (cut := -(self._range_of_influence(state.t) if self._bounded else far_back)):
            first, edge_matters = cut, False
        # Rounding up the length lets the look-ahead sum keep its buffers for longer.
        needed = max(front, first) + self._scheme.stages * _STRIDE + 2 - first
        length = -(-needed // _STRIDE) * _STRIDE
        return first, first + length, edge_matters

    def _take(self, q: Array, first: int, start: int, stop: int) -> Array:
        """Cells start to stop − 1 of a stretch that begins at `first`, amid the far states."""
        size = stop - start
        cells = np.empty(size)
        begin, end = min(max(first - start, 0), size), min(max(first + len(q) - start, 0), size)
        cells[:begin] = self._problem.initial.left
        cells[begin:end] = q[begin + start - first : end + start - first]
        cells[end:] = self._problem.initial.right
        return cells

    def _stride(self, before: _State, first: int, stop: int, record: Record) -> _State:
        padded = aligned_zeros(stop - first + 9)[7:]  # so that q starts on a cache line
        padded[:] = self._take(before.q, before.first, first - 1, stop + 1)
        q = padded[1:-1]
        state = replace(before, q=q, first=first, joined=before.joined.copy())
        change, frame = aligned_zeros(len(q)), aligned_zeros(len(q))
        times, fluxes, ramps = self._problem.times.tolist(), self._fluxes, self._ramps
        # Beyond the stretch the flux is the far state's, as it is at the stretch's end.
        entry, exit_ = (min(max(edge - first, 0), len(q)) for edge in (0, self._road.cells))
        record.frames = state.frames
        laws, switch = state.laws, -math.inf
        for _ in range(_STRIDE):
            if state.t >= switch or state.laws is not laws:
                laws = state.laws
                switch = fluxes.arrange(padded, first, laws, state.t, state.dt)
            dt, end = state.dt, state.t + state.dt
            if end > switch:
                dt, end = switch - state.t, switch
            flux = fluxes.start(state.t, dt)
            np.subtract(flux[1:], flux[:-1], out=change)
            change *= dt / self._dx
            if not self._bounded and self._watch(state, q - change):
                break
            flux_in, flux_out = flux.item(entry), flux.item(exit_)
            # A frame is a shortened step that the run does not take, so frames cannot steer it.
            while state.frames < len(times) and (part := times[state.frames] - state.t) <= dt:
                if self._scheme.stages == 1:
                    np.subtract(q, np.multiply(change, part / dt, frame), frame)
                else:
                    flux = fluxes.shortened(part)
                    np.subtract(q, part / self._dx * (flux[1:] - flux[:-1]), frame)
                self._add_frame(record, state, frame, part, flux.item(entry), flux.item(exit_))
            q -= change
            if ramps:
                ramps.apply(q, first, dt, state.joined)
            state.t = end
            state.steps += 1
            state.inflow += dt * flux_in
            state.outflow += dt * flux_out
            if state.frames == len(times):
                break
        return state

    def _add_frame(
        self, record: Record, state: _State, q: Array, dt: float, flux_in: float, flux_out: float
    ) -> None:
        """Finish a step of length dt from `state` that has moved the cars to q."""
        if ramps := self._ramps:
            joined = state.joined.copy()
            ramps.apply(q, state.first, dt, joined)
            record.joined[state.frames] = joined[ramps.cells - ramps.start]
        inflow, outflow = state.inflow + dt * flux_in, state.outflow + dt * flux_out
        self._record(record, q, state.first, inflow, outflow)
        state.frames += 1

    def _watch(self, state: _State, q: Array) -> bool:
        """Let the time step follow a growing range. True if the run has blown up."""
        low, high = float(q.min()), float(q.max())
        state.blown_up = self._problem.has_blown_up(low, high)
        follows = isinstance(self._problem.time_step, str)
        if follows and not state.blown_up and not state.laws.covers(low, high):
            state.laws = state.laws.widened(low, high)
            state.dt = min(state.dt, self._step_for(state.laws))
            state.blown_up = state.dt < 1e-3 * self._dt
        return state.blown_up

    def _record(self, record: Record, q: Array, first: int, inflow: float, outflow: float) -> None:
        cells = self._road.cells
        beyond = max(first + len(q) - cells, 0) if self._road.endless else 0
        stop = cells + min(beyond, self._scheme.reach)
        covered = first <= 0 and first + len(q) >= cells
        frame = q[-first : stop - first] if covered else self._take(q, first, 0, stop)
        record.add(frame[:cells], frame[cells:], inflow, outflow)
