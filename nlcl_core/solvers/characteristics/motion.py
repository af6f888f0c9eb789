"""The method of characteristics: follow the cars, as the paper's existence proof does.

    x_i' = V1( Σ_{k≥i} V2(q_k) [Γ(x_{k+1} − x_i) − Γ(x_k − x_i)] ),   q_k = m_k / (x_{k+1} − x_k)

Each cell keeps its mass m_k, and every jump of q0 rides on a marker, so nothing is smeared.
"""

import math
from dataclasses import dataclass

import numpy as np

from nlcl_core.base import Array, Progress, limit
from nlcl_core.problem import (
    Cost,
    Kernel,
    Laws,
    Outcome,
    Problem,
    Record,
    shape_of,
)
from nlcl_core.solvers.characteristics.averages import Detail, MarkerAverages
from nlcl_core.solvers.characteristics.between import (
    held,
    in_range,
    trends,
    widths_allowed,
)
from nlcl_core.solvers.characteristics.cells import Cells
from nlcl_core.solvers.characteristics.crossings import Crossings
from nlcl_core.solvers.characteristics.frames import Frames
from nlcl_core.solvers.characteristics.placing import place_markers
from nlcl_core.solvers.characteristics.trail import bounds_of

_MOST_HALVINGS = 10
_SHORTEST_STEP = 1e-3  # times the first; a run that needs a shorter one has blown up


@dataclass(frozen=True)
class _Markers:
    cells: Cells
    detail: Detail  # small beside the readings, so it is held for a whole step
    readings: Array
    w: Array
    speeds: Array


class Characteristics:
    def __init__(self, problem: Problem, kernel: Kernel) -> None:
        self.problem, self._road = problem, problem.road
        self._dx, self._eta, self._shape = problem.road.cell_width, kernel.eta, shape_of(kernel)
        self._averages = MarkerAverages(problem.laws, kernel, problem.road)
        self._crossings = Crossings(problem.laws, kernel, self._dx)
        # A step, in reaction times. The more abruptly a kernel ends, the shorter it must be.
        abruptness = self._shape.jumps / self._shape.steepness
        roughness = 1 + 5.5 * abruptness + 0.25 * min(self._crossings.turning, 4)
        self._fraction = min(0.5, 11.5 / roughness * (self._dx / self._eta) ** 0.75)
        self._remesh_every = max(int(0.1 / self._fraction), 1)  # widths change by a tenth at most
        # An abrupt kernel leaves kinks in the density, between the markers.
        self._widest = (1.15 if abruptness > 0.5 else 1.75) * self._dx
        # The mass that a cell misplaces by ignoring a gentle slope, roughly.
        self._grain = problem.initial.high * self._dx * min(self._dx / self._eta, 1)
        # A car depends only on those ahead, so markers go only as far back as cars come from.
        self._run_up = math.ceil(max(problem.laws.speed.high, 0) * problem.t_end / self._dx) + 8
        markers = self._road.cells + (0 if self._road.ring else self._run_up)
        steps = problem.t_end / self._step_for(problem.laws)
        work = (4 * steps * self._averages.relative_cost + 8 * len(problem.times)) * (
            markers + 3000
        )
        self.cost = Cost(markers, steps, work)

    def run(self, progress: Progress) -> Outcome:
        run_up = self._run_up
        # Outside the theorems cars may turn out faster than foreseen, and come from further back.
        while (outcome := self._attempt(run_up, progress)) is None:
            run_up *= 3
        return outcome

    def _step_for(self, laws: Laws) -> float:
        """A step whose error falls with Δx, about as the error in space does."""
        q, u = laws.reading.x, laws.reading.y
        elasticity = np.abs(np.diff(u)) * q[1:] / np.maximum(np.diff(q), 1e-300)
        response = max(laws.reading.high - laws.reading.low, float(elasticity.max(initial=0)))
        response = response or laws.reading.slope * laws.high  # uniform traffic
        slope = laws.speed.slope
        if not laws.speed.lipschitz:  # no step is safe; markers that would cross halve it
            slope = min(slope, 30 * (laws.speed.high - laws.speed.low) / np.ptp(u))
        rate = self._shape.steepness / self._eta * slope * response
        return min(self._fraction / rate if rate else math.inf, self.problem.t_end)

    def _attempt(self, run_up: int, progress: Progress) -> Outcome | None:
        problem, laws, road = self.problem, self.problem.laws, self._road
        nominal = self._step_for(laws)
        shortest = _SHORTEST_STEP * nominal
        outcome = Outcome(Record(problem), nominal)
        state, t, work = self._state(self._start(run_up)), 0.0, 0.0
        trend = _promised_trend(state.cells, laws)
        frames = Frames(problem, outcome, state.cells, self._averages.cells_seen)
        while t < problem.t_end:
            remaining = problem.t_end - t
            dt = remaining / math.ceil(remaining / nominal - 1e-9)
            step = self._step(state, dt, trend)
            density = step[0].density if step else np.array([np.nan])
            low, high = float(density.min()), float(density.max())
            if step is None or problem.has_blown_up(low, high) or nominal < shortest:
                outcome.stop(t, "blew up")
                break
            moved, bulge, dt = step
            work += 4 * self._averages.relative_cost * len(density)
            if outcome.steps > limit("steps") or work > 2 * limit("work"):
                outcome.stop(t, "outgrew its limits, as a run does when it blows up,")
                break
            if not road.ring and moved.x[2] > road.edges(0, 0)[0]:
                return None
            after = self._state(moved)
            if laws.speed.low < 0 or not laws.have_invariant_range:
                outcome.cars_reversed |= bool(min(state.speeds.min(), after.speeds.min()) < -1e-9)
            t_next = problem.t_end if dt >= remaining else t + dt
            frames.add((t, t_next), (state.cells, moved), (state.speeds, after.speeds), bulge, laws)
            t, outcome.steps = t_next, outcome.steps + 1
            outcome.time_step = min(outcome.time_step, dt)
            cells = moved
            if outcome.steps % self._remesh_every == 0:
                cells = moved.merge(self._dx, 0.01 * self._grain).split(self._widest)
            state = after if cells is moved else self._state(cells)
            if not laws.have_invariant_range and not laws.covers(low, high):
                laws = laws.widened(low, high)
                nominal = min(nominal, self._step_for(laws))
            progress(t / problem.t_end)
        else:
            outcome.markers = self._with_far_state(state.cells)
        return outcome

    def _start(self, run_up: int) -> Cells:
        road, initial = self._road, self.problem.initial
        edges = road.edges() if road.ring else road.edges(-run_up, road.cells + 1)
        x = place_markers(initial, edges, 4 * self._grain)
        density = initial.means(x)
        if not road.ring:  # the constant road ahead of the front needs no markers
            differs = np.flatnonzero(np.abs(density - initial.right) > 1e-14 * initial.high)
            count = max(int(differs[-1]) + 1 if differs.size else 0, 4)
            x, density = x[: count + 1], density[:count]
        bounds = bounds_of(self.problem.laws)
        return Cells(x, density * np.diff(x), road.ring, initial.right, bounds)

    def _state(self, cells: Cells, detail: Detail | None = None) -> _Markers:
        detail, readings = detail or self._averages.detail(cells), self._averages.readings(cells)
        w = self._averages.at_markers(cells, readings, detail)
        return _Markers(cells, detail, readings, w, self.problem.laws.v1(w))

    def _step(self, state: _Markers, dt: float, trend: int) -> tuple[Cells, Array, float] | None:
        """One classical Runge–Kutta step, halved until no markers cross.

        Gives the moved cells, how far their ways bulge from a cubic, and the step's length.
        """
        cells, laws = state.cells, self.problem.laws
        for _ in range(_MOST_HALVINGS):
            stages = [state]
            for part in (0.5, 0.5, 1.0):
                trial = cells.moved_to(cells.x + part * dt * stages[-1].speeds)
                if not _rising(trial):
                    break
                stages.append(self._state(trial, state.detail))
            else:
                _, second, third, last = stages
                speeds = state.speeds + 2 * (second.speeds + third.speeds) + last.speeds
                x = cells.x + dt / 6 * speeds
                readings, w = (state.readings, last.readings), (state.w, last.w)
                missed, bulge = dt * self._crossings.missed(cells, x, readings, w)
                x += missed
                if cells.ring:
                    x[-1] = x[0] + self._road.length
                if _rising(moved := cells.moved_to(x)):
                    if trend or (laws.have_invariant_range and not in_range(moved.density, laws)):
                        moved = held(moved, *widths_allowed(cells.mass, cells.mass, laws), trend)
                    return moved, bulge, dt
            dt /= 2
        return None

    def _with_far_state(self, cells: Cells) -> tuple[Array, Array]:
        """Markers and masses, with the constant road ahead up to beyond the window."""
        if cells.ring:
            return cells.x, cells.mass
        front = cells.x[-1]
        x = np.append(cells.x, [front + self._dx, max(self._road.x_max, front) + 3 * self._dx])
        return x, np.append(cells.mass, self.problem.initial.right * np.diff(x[-3:]))


def _promised_trend(cells: Cells, laws: Laws) -> int:
    """1 if the theorems keep these data rising, −1 if falling, else 0."""
    if cells.ring or not laws.have_invariant_range or len(found := trends(cells)) != 1:
        return 0
    (trend,) = found
    return trend if (laws.speed.concave if trend > 0 else laws.speed.convex) else 0


def _rising(cells: Cells) -> bool:
    return bool(cells.widths.min() > 0) and math.isfinite(cells.x[-1] - cells.x[0])
