"""The method of characteristics: follow the cars, as the paper's existence proof does.

    x_i' = V1( Σ_{k≥i} V2(q_k) [Γ(x_{k+1} − x_i) − Γ(x_k − x_i)] ),   q_k = m_k / (x_{k+1} − x_k)

Each cell keeps its mass m_k, and every jump of q0 rides on a marker, so nothing is smeared.
"""

import math

import numpy as np

from nlcl_core.base import Array, Progress, limit
from nlcl_core.problem import Cost, Kernel, Laws, Outcome, Problem, Record, grid_means, shape_of
from nlcl_core.solvers.characteristics.cells import Cells
from nlcl_core.solvers.characteristics.marker_sums import marker_sum

_MOST_HALVINGS = 10


class Characteristics:
    def __init__(self, problem: Problem, kernel: Kernel) -> None:
        self._problem, self._road = problem, problem.road
        self._dx, self._eta, self._shape = problem.road.cell_width, kernel.eta, shape_of(kernel)
        self._seen = len(kernel.weights(self._dx))
        self._sum = marker_sum(kernel, self._dx, self._road.length if self._road.ring else None)
        self._slowest = 0.0
        # A car depends only on those ahead, so markers go only as far back as cars come from.
        self._run_up = math.ceil(max(problem.laws.speed.high, 0) * problem.t_end / self._dx) + 8
        markers = self._road.cells + (0 if self._road.ring else self._run_up)
        steps = problem.t_end / self._step_for(problem.laws)
        work = (4 * steps * self._sum.relative_cost + 8 * len(problem.times)) * (markers + 1500)
        self.cost = Cost(markers, steps, work)

    def run(self, progress: Progress) -> Outcome:
        run_up = self._run_up
        # Outside the theorems cars may turn out faster than foreseen, and come from further back.
        while (outcome := self._attempt(run_up, progress)) is None:
            run_up *= 3
        return outcome

    def _step_for(self, laws: Laws) -> float:
        """A step whose error falls like Δx², as the error in space does."""
        q, u = laws.reading.x, laws.reading.y
        elasticity = np.abs(np.diff(u)) * q[1:] / np.maximum(np.diff(q), 1e-300)
        response = max(laws.reading.high - laws.reading.low, float(elasticity.max(initial=0)))
        response = response or laws.reading.slope * laws.high  # uniform traffic
        slope = laws.speed.slope
        if not laws.speed.lipschitz:  # no step is safe; markers that would cross halve it
            slope = min(slope, 30 * (laws.speed.high - laws.speed.low) / np.ptp(u))
        rate = self._shape.steepness / self._eta * slope * response
        fineness = self._dx / self._eta
        # 1 for a continuous kernel, down to 0.2 for one that ends as abruptly as the constant one.
        smoothness = 1 / (1 + 4 * math.sqrt(self._shape.jumps / self._shape.steepness))
        fraction = min(0.5, (1 + smoothness) * math.sqrt(fineness))
        if self._problem.initial.jumps.size:
            # A speed has a kink when the look-ahead's end crosses a jump: RK4 drops to order 2.
            fraction = min(fraction, 25 * smoothness * fineness)
        return min(fraction / rate if rate else math.inf, self._problem.t_end)

    def _attempt(self, run_up: int, progress: Progress) -> Outcome | None:
        problem, laws = self._problem, self._problem.laws
        nominal = self._step_for(laws)
        outcome = Outcome(Record(problem), nominal)
        cells, t, work = self._start(run_up), 0.0, 0.0
        before = self._crossing_marks(cells)
        means = grid_means(problem.initial, self._road)
        window, ahead = (means, means[:0]) if self._road.ring else (means[1:-1], means[-1:])
        outcome.record.add(window, ahead, 0.0, 0.0)
        speeds = self._speeds(cells.x, cells.mass)
        while t < problem.t_end:
            remaining = problem.t_end - t
            dt = remaining / math.ceil(remaining / nominal - 1e-9)
            moved, dt = self._step(cells, speeds, dt)
            density = moved.density if moved else np.array([np.nan])
            low, high = float(density.min()), float(density.max())
            if moved is None or problem.has_blown_up(low, high):
                outcome.stop(t, "blew up")
                break
            work += 4 * self._sum.relative_cost * len(density)
            if outcome.steps > limit("steps") or work > 2 * limit("work"):
                outcome.stop(t, "outgrew its limits, as a run does when it blows up,")
                break
            if not self._road.ring and moved.x[2] > self._road.edges(0, 0)[0]:
                return None
            moved_speeds = self._speeds(moved.x, moved.mass)
            t_next = problem.t_end if dt >= remaining else t + dt
            record = outcome.record
            while record.frames < len(problem.times) and problem.times[record.frames] <= t_next:
                part = (problem.times[record.frames] - t) / (t_next - t)
                frame = _between(cells, moved, dt * speeds, dt * moved_speeds, part, laws)
                self._record(record, frame, before)
            t, outcome.steps = t_next, outcome.steps + 1
            outcome.time_step = min(outcome.time_step, dt)
            cells = self._remeshed(moved)
            speeds = moved_speeds if cells is moved else self._speeds(cells.x, cells.mass)
            if not laws.keep_bounds and not laws.covers(low, high):
                laws = laws.widened(low, high)
                nominal = min(nominal, self._step_for(laws))
            progress(t / problem.t_end)
        else:
            last = self._with_far_state(cells, self._road.x_max + self._dx)
            outcome.markers = last.x, last.mass
        outcome.cars_reversed = self._slowest < -1e-9
        return outcome

    def _start(self, run_up: int) -> Cells:
        """Markers on the grid's edges and on the jumps of q0."""
        road, initial = self._road, self._problem.initial
        edges = road.edges() if road.ring else road.edges(-run_up, road.cells + 1)
        jumps = initial.jumps
        if road.ring:
            jumps = jumps[
                (jumps > edges[0] + 1e-9 * self._dx) & (jumps < edges[-1] - 1e-9 * self._dx)
            ]
        jumps = jumps[np.diff(jumps, prepend=-np.inf) > 1e-9 * self._dx]
        nearest = np.rint((jumps - edges[0]) / self._dx).astype(np.intp)
        crowded = nearest[np.abs(edges[nearest] - jumps) < self._dx / 4]
        crowded = crowded[(crowded > 0) & (crowded < len(edges) - 1)]
        x = np.union1d(np.delete(edges, crowded), jumps)
        density = initial.means(x)
        if not road.ring:  # the constant road ahead of the front needs no markers
            differs = np.flatnonzero(np.abs(density - initial.right) > 1e-14 * initial.high)
            count = max(int(differs[-1]) + 1 if differs.size else 0, 4)
            x, density = x[: count + 1], density[:count]
        return Cells(x, density * np.diff(x), road.ring)

    def _speeds(self, x: Array, mass: Array) -> Array:
        laws = self._problem.laws
        reading = laws.v2(np.append(mass / (x[1:] - x[:-1]), self._problem.initial.right))
        far = reading[0] if self._road.ring else reading[-1]
        speeds = laws.v1(far + self._sum(x, reading[:-1] - far))
        if self._road.ring:
            speeds[-1] = speeds[0]
        self._slowest = min(self._slowest, float(speeds.min()))
        return speeds

    def _step(self, cells: Cells, speeds: Array, dt: float) -> tuple[Cells | None, float]:
        """One classical Runge–Kutta step, halved until no markers cross."""
        for _ in range(_MOST_HALVINGS):
            slopes = [speeds]
            for part in (0.5, 0.5, 1.0):
                x = cells.x + part * dt * slopes[-1]
                if not _rising(x):
                    break
                slopes.append(self._speeds(x, cells.mass))
            else:
                x = cells.x + dt / 6 * (slopes[0] + 2 * (slopes[1] + slopes[2]) + slopes[3])
                if cells.ring:
                    x[-1] = x[0] + self._road.length
                if _rising(x):
                    return Cells(x, cells.mass, cells.ring), dt
            dt /= 2
        return None, dt

    def _remeshed(self, cells: Cells) -> Cells:
        tolerance = 0.01 * self._problem.initial.high * self._dx * min(self._dx / self._eta, 1)
        return cells.merge(self._dx, tolerance).split(self._dx)

    def _with_far_state(self, cells: Cells, reach: float) -> Cells:
        """Add the constant road ahead, up to beyond `reach`."""
        if cells.ring:
            return cells
        # A cell of fixed width comes first, so that the slope behind it cannot depend on `reach`.
        x = np.append(cells.x, [cells.x[-1] + self._dx, max(reach, cells.x[-1]) + 2 * self._dx])
        mass = self._problem.initial.right * np.diff(x[-3:])
        return Cells(x, np.append(cells.mass, mass), ring=False)

    def _crossing_marks(self, cells: Cells) -> Array:
        """The mass between the first marker and each end of the window."""
        ends = self._road.edges()[[0, -1]]
        return self._with_far_state(cells, ends[1]).means(ends)[1]

    def _record(self, record: Record, cells: Cells, before: Array) -> None:
        count = self._road.cells
        beyond = math.ceil((cells.x[-1] - self._road.x_max) / self._dx) + 1
        edges = self._road.edges(0, count + (0 if cells.ring else min(max(beyond, 0), self._seen)))
        means, marks = self._with_far_state(cells, edges[-1]).means(edges)
        record.add(means[:count], means[count:], before[0] - marks[0], before[1] - marks[count])


def _rising(x: Array) -> bool:
    return bool((x[1:] > x[:-1]).all() and np.isfinite(x[[0, -1]]).all())


def _between(
    start: Cells, end: Cells, push_start: Array, push_end: Array, part: float, laws: Laws
) -> Cells:
    """The cells a part of the way through a step, by cubic Hermite interpolation."""
    if part >= 1:
        return end
    shift = end.x - start.x
    bend = (1 - part) * (push_start - shift) - part * (push_end - shift)
    x = start.x + part * (shift + (1 - part) * bend)
    # The cubic may overshoot where the step did not. Hold each width within what the step's two
    # ends and the range of densities allow.
    widths = x[1:] - x[:-1]
    narrowest, widest = np.minimum(start.widths, end.widths), np.maximum(start.widths, end.widths)
    narrowest = np.minimum(narrowest, np.fmax(start.mass / laws.high, narrowest / 2))
    widest = np.maximum(widest, start.mass / laws.low if laws.low else np.inf)
    excess = _in_order(np.clip(widths, narrowest, widest), start, end) - widths
    if start.ring:  # the ring keeps its length: cells with room to spare make up the difference
        surplus = excess.sum()
        room = np.minimum(
            widths + excess - narrowest if surplus > 0 else widest - widths - excess, widths
        )
        excess -= surplus * room / max(room.sum(), abs(surplus), 1e-300)
    x[:-1] -= np.cumsum(excess[::-1])[::-1]
    return Cells(x, start.mass, start.ring)


def _in_order(widths: Array, start: Cells, end: Cells) -> Array:
    """Widths whose densities rise, or fall, along the road if they do at both ends of the step."""
    if start.ring or not (shared := start.trends & end.trends):
        return widths
    sign = max(shared)
    q = sign * np.maximum.accumulate(sign * start.mass / widths)
    np.divide(start.mass, q, out=widths, where=(q > 0) & (start.mass > 0))
    return widths
