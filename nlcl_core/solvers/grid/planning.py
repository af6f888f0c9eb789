"""Before a run starts: its time step, its cost, and the runs with which it shares a batch."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from nlcl_core.problem import Cost, Laws, Problem
from nlcl_core.solvers.grid.convolution import LONGEST_BAND, relative_cost
from nlcl_core.solvers.grid.row_laws import form_of
from nlcl_core.solvers.grid.scheme import Scheme, SpeedBounds

_SAFETY = 1 + 1e-5  # a queue that closes up meets the bound, and a sampled slope falls a bit short
_WORK_PER_STEP = 1500  # the overhead of a step, in cell updates
_WEIGHTS_A_UNIT_OF_WORK, _FFT_AS_WEIGHTS = 85, 300
_LONGEST_SHARED_ROW = 4000  # cells; a longer row's arithmetic outweighs the overhead
_LONGEST_MIXED_ROW = 1500  # cells; a longer one loses too much if its company has other weights
_LARGEST_BATCH = 12_000  # cells; a larger one falls out of the processor's cache
_REMEMBERED_AT_NO_COST = 300  # steps; a batch that keeps more has fewer rows


def speed_bounds(problem: Problem, laws: Laws) -> SpeedBounds:
    """Over the range of densities that `laws` covers."""
    if laws.kernel is None:
        safety = _SAFETY if problem.road.section or problem.objects else 1
        return SpeedBounds(laws.diagram.slope * safety, 0.0, 1.0)
    weights = problem.weights
    # A kernel may rise, or begin within a cell, and then its largest weight counts.
    is_classical = problem.laws.have_invariant_range and not laws.model.lags_or_looks_behind
    heaviest = float(weights[0] if is_classical else weights.max())
    size, slope = laws.high, 1.0  # of g(q) = q f(q)
    if laws.saturation:
        size, slope = laws.g_diagram.sup_abs, laws.g_diagram.slope * _SAFETY
    coupling = heaviest * laws.speed.slope * laws.reading.slope * size
    first = heaviest if laws.model.looks_behind else float(weights[0])
    return SpeedBounds(laws.speed.sup_abs * slope, coupling, first)


class GridPlan:
    """A problem, and how a scheme will go about it."""

    def __init__(self, problem: Problem, scheme: type[Scheme]) -> None:
        self.problem, self.scheme, self.dx = problem, scheme, problem.road.cell_width
        bounds = speed_bounds(problem, problem.laws)
        self.cfl_step = self._step_at(scheme.cfl_speed(bounds))
        self.time_step = self.step_for(problem.laws)
        self.is_stable = self.time_step <= self.cfl_step * (1 + 1e-9)
        # If the density cannot leave its range, nothing needs watching, and the step is fixed.
        self.is_bounded = problem.laws.have_invariant_range and self.is_stable
        self.cells_seen = len(problem.weights)
        self._signal_speed = scheme.signal_speed(bounds)
        self._reactions = 2 * bounds.coupling / self.dx  # at most, in a unit of time
        lights = problem.objects.lights
        self._shortened_steps = sum(light.switches(problem.t_end) for light in lights)
        self.cost = self._estimate_cost()

    def step_for(self, laws: Laws) -> float:
        rule = self.problem.time_step
        if not isinstance(rule, str):
            return rule
        bounds = speed_bounds(self.problem, laws)
        speed = self.scheme.cfl_speed(bounds)
        if rule == "published":
            speed = max(speed, self.scheme.published_speed(bounds))
        return step if math.isfinite(step := self._step_at(speed)) else self.problem.t_end

    def range_of_influence(self, t: float) -> int:
        """How many cells left of the window can still change it by more than rounding."""
        remaining = max(self.problem.t_end - t, 0.0)
        steps = remaining / self.time_step + 2 + self._shortened_steps
        at_most = self.scheme.stencil_upstream * self.scheme.integrator.stages * steps
        carried = self._signal_speed * remaining / self.dx
        # Upwinding spreads a signal like a binomial variable; this is its far tail.
        return math.ceil(
            min(at_most, carried + 10 * math.sqrt(carried) + 32)
        ) + self.look_behind_reach(t)

    def look_behind_reach(self, t: float) -> int:
        """How many cells further news gets downstream by t_end, where drivers look behind.

        Each reaction passes a disturbance on by `look_behind_cells`. We expect n reactions, and
        more than e·n + 30 are negligibly likely.
        """
        reactions = self._reactions * max(self.problem.t_end - t, 0.0)
        return self.problem.look_behind_cells * math.ceil(math.e * reactions + 30)

    @property
    def remembered(self) -> int:
        """How many earlier averages a pure delay keeps."""
        model = self.problem.laws.model
        if not (model.lags and model.memory == "delay"):
            return 0
        return math.ceil(min(model.reaction_time / self.time_step, self.cost.steps))

    def _step_at(self, speed: float) -> float:
        speed += 2 * self.problem.diffusion / self.dx
        return float(self.dx / speed) if speed else math.inf

    def _estimate_cost(self) -> Cost:
        road, objects = self.problem.road, self.problem.objects
        steps = self.problem.t_end / self.time_step + self._shortened_steps
        cells = road.cells
        if road.endless:  # in practice, looking behind carries news some twenty look-behinds far
            cells += (
                self.range_of_influence(0.0)
                - self.look_behind_reach(0.0)
                + 24 * self.problem.look_behind_cells
            )
        model = self.problem.laws.model
        a_cell = relative_cost(self.problem.weights) + self.scheme.extra_cost
        a_cell += 0.5 * model.lags + bool(model.saturation)
        arithmetic = (
            steps * self.scheme.integrator.stages * cells * a_cell * (1.5 if objects else 1)
        )
        return Cost(cells, steps, arithmetic + self.overhead(steps))

    def overhead(self, steps: float) -> float:
        """The work of some steps that does not grow with the cells, and which a batch shares."""
        objects = self.problem.objects
        calls = 1 + len(objects.lights) + 0.2 * len(objects.zones)
        return steps * self.scheme.integrator.stages * calls * _WORK_PER_STEP


def batch_work(plans: Sequence[GridPlan]) -> float:
    overheads = [plan.overhead(plan.cost.steps) for plan in plans]
    work = sum(plan.cost.work for plan in plans) - sum(overheads) + max(overheads)
    return work + sum(map(_band_work, plans))


def _band_work(plan: GridPlan) -> float:
    """Without the overhead, the length of the kernel shows: along the road, and at each light."""
    cells, seen = plan.cost.cells, plan.cells_seen
    summed = cells + len(plan.problem.objects.lights) * min(seen, cells)
    stages = plan.cost.steps * plan.scheme.integrator.stages
    weights = min(seen, cells) if min(seen, cells) <= LONGEST_BAND else _FFT_AS_WEIGHTS
    return stages * summed * weights / _WEIGHTS_A_UNIT_OF_WORK


def in_batches(plans: Sequence[GridPlan]) -> Iterator[list[GridPlan]]:
    """Every plan once, with those beside it whose steps it can share."""
    groups: dict[object, list[GridPlan]] = defaultdict(list)
    for plan in plans:
        road, model = plan.problem.road, plan.problem.laws.model
        # Above the CFL bound rounding grows, and a batch rounds differently from a single run.
        is_alone = not plan.is_stable or plan.cost.cells > _LONGEST_SHARED_ROW
        terms = bool(model.saturation), model.lags and model.memory, model.lags_or_looks_behind
        kind = (plan.scheme, road.ring, road.section, road.cells, plan.is_bounded, terms)
        weights = plan.problem.weights.tobytes() if plan.cost.cells > _LONGEST_MIXED_ROW else None
        groups[plan if is_alone else (kind, weights)].append(plan)
    for group in groups.values():
        # Neighbours whose laws have one form share their numpy calls.
        group.sort(key=lambda plan: form_of(plan.problem.laws))
        depth = max(1, *(plan.remembered / _REMEMBERED_AT_NO_COST for plan in group))
        count = math.ceil(sum(plan.cost.cells for plan in group) * depth / _LARGEST_BATCH)
        size = math.ceil(len(group) / count)
        yield from (group[start : start + size] for start in range(0, len(group), size))
