"""From a model, an initial density and a road to a solution."""

import os
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any, TypeAlias

import numpy as np

from nlcl_core.base import InputError, Progress, on_arrays, one_of, positive, require, whole
from nlcl_core.problem import (
    Ends,
    Model,
    Objects,
    Outcome,
    Problem,
    Profile,
    Road,
    as_points,
    as_profile,
    as_time_step,
    function_cut,
    laws_on_road,
    slowing_of,
    steady,
    table_cut,
)
from nlcl_core.solvers.caveats import caveats
from nlcl_core.solvers.characteristics import Cells, Characteristics, Trail
from nlcl_core.solvers.grid import GridPlan, Scheme, batch_work, in_batches, solve_batch
from nlcl_core.solvers.invariants import broken_invariants
from nlcl_core.solvers.methods import METHODS, by_sharpness, methods_that_take
from nlcl_core.solvers.schemes.local import LocalGodunov
from nlcl_core.solvers.solution import Context, Solution, sealed

Solver: TypeAlias = GridPlan | Characteristics  # each has a `problem`, and the `cost` of solving it
# Part of every cache key. Raise it with any change that alters a number in a solution.
SOLVER_VERSION = 3


def solve(
    model: Model,
    initial: Callable[[Any], Any] | Sequence[Sequence[float]],
    road: Road,
    *,
    t_end: float,
    frames: int = 101,
    method: str = "godunov",
    time_step: str | float = "published",
    progress: Progress | None = None,
) -> Solution:
    """Solve from q0, given as a function of x or as (position, density) points.

    `progress` is called now and then with the fraction done; it may raise to end the run.
    """
    problem = pose(model, as_profile(initial, road), road, t_end, frames, time_step)
    solver = plan(problem, method)
    run = solution_of(solver, outcomes_of([solver], progress)[solver])
    if not road.endless:
        return sealed(run)
    if callable(initial):
        cut = function_cut(on_arrays(initial, road.x_min), problem.initial, road)
    else:
        cut = table_cut(as_points(initial), problem.initial, road)
    return sealed(replace(run, warnings=(*cut, *run.warnings)))


def pose(
    model: Model,
    initial: Profile,
    road: Road,
    t_end: float,
    frames: int,
    time_step: str | float,
    *,
    ends: Ends | None = None,
    objects: Objects | None = None,
) -> Problem:
    frames = whole(frames, "frames", least=2)
    require("frames", frames, key="frames", remedy="Use fewer frames.")
    require("cells", road.cells, key="dx", remedy="Make dx larger or the window smaller.")
    require("values", road.cells * frames, key="frames", remedy="Use fewer frames or a larger dx.")
    if max(abs(road.x_min), abs(road.x_max)) > 1e9 * road.dx:
        raise InputError("is too fine for a window so far from x = 0. Move the window.", "dx")
    t_end, objects = positive(t_end, "t_end"), objects or Objects()
    if road.section and not ends:
        ends = Ends(steady(initial.left, t_end), steady(initial.right, t_end))
    slowing = slowing_of(model, objects)
    laws = laws_on_road(model, initial, ends, slowing)
    times = np.linspace(0, t_end, frames)
    return Problem(laws, initial, road, times, as_time_step(time_step), ends, objects, slowing)


def plan(problem: Problem, method: str) -> Solver:
    """The solver for a problem, if the method takes it and the limits allow the run."""
    chosen, kernel = METHODS[name := one_of(method, "method", METHODS)], problem.laws.kernel
    if not max(problem.laws.speed.sup_abs, problem.laws.reading.sup_abs) < 1e50:
        raise InputError("V1 or V2 gives values above 1e50. Scale the formulas down.", "v1")
    if kernel and (refused := chosen.refuses & problem.features):
        *others, last = by_sharpness(methods_that_take(problem.features))
        remedy = f"{', '.join(others)} or {last}" if others else last
        raise InputError(
            f"{name} cannot solve {' or '.join(sorted(refused))}. Use {remedy}.", "method"
        )
    solver: Solver
    with np.errstate(all="ignore"):
        if kernel is None:
            solver = GridPlan(problem, LocalGodunov)
        elif issubclass(chosen.solver, Scheme):
            solver = GridPlan(problem, chosen.solver)
        else:
            solver = chosen.solver(problem, kernel)
    solver.cost.require_allowed()
    if isinstance(solver, GridPlan):
        remedy = 'A delay keeps them all. Use a larger dx, or memory = "exponential".'
        require("values", solver.remembered * solver.cost.cells, key="reaction_time", remedy=remedy)
    return solver


def outcomes_of(solvers: Sequence[Solver], progress: Progress | None) -> dict[Solver, Outcome]:
    """Grid runs are solved in batches, and each is given an equal share of its batch's time."""
    _keep_freed_memory()
    outcomes: dict[Solver, Outcome] = {}
    total, report = sum(solver.cost.work for solver in solvers), progress or (lambda _: None)

    def solve_part(part: Sequence[Solver], run: Callable[[Progress], list[Outcome]]) -> None:
        done, own = (sum(each.cost.work for each in some) for some in (outcomes, part))
        elapsed = _stopwatch()
        found = run(lambda fraction: report(min((done + own * fraction) / total, 1.0)))
        for solver, outcome in zip(part, found, strict=True):
            outcomes[solver], outcome.seconds = outcome, elapsed() / len(part)

    with np.errstate(all="ignore"):  # a blow-up is detected and reported, not warned about
        for batch in in_batches([each for each in solvers if isinstance(each, GridPlan)]):
            solve_part(batch, partial(solve_batch, batch))
        for markers in (each for each in solvers if isinstance(each, Characteristics)):
            solve_part([markers], partial(_run_alone, markers))
    return outcomes


def work_of(solvers: Sequence[Solver]) -> float:
    """What `outcomes_of` will cost."""
    batches = in_batches([each for each in solvers if isinstance(each, GridPlan)])
    markers = [each for each in solvers if isinstance(each, Characteristics)]
    return sum(map(batch_work, batches)) + sum(each.cost.work for each in markers)


def _run_alone(solver: Characteristics, progress: Progress) -> list[Outcome]:
    return [solver.run(progress)]


def solution_of(solver: Solver, outcome: Outcome) -> Solution:
    problem, record = solver.problem, outcome.record
    frames = record.frames
    width = 0 if problem.road.ring else 1 + max(map(len, record.ahead[:frames]))
    ahead = np.full((frames, width), problem.initial.right)
    for row, cells in zip(ahead, record.ahead, strict=False):
        row[: len(cells)] = cells
    if problem.ends:
        ahead[:, -1] = problem.ends.at(problem.times[:frames])[:, 1]
    markers = Cells(*outcome.markers, problem.road.ring) if outcome.markers else None
    trail = Trail(outcome.trail, problem.initial.right) if outcome.trail else None
    run = Solution(
        t=problem.times[:frames],
        density=record.density[:frames],
        inflow=record.crossed[:frames, 0],
        outflow=record.crossed[:frames, 1],
        time_step=float(outcome.time_step),
        steps=outcome.steps,
        seconds=outcome.seconds,
        warnings=caveats(problem, outcome, solver if isinstance(solver, GridPlan) else None),
        stopped_at=outcome.stopped_at,
        _context=Context(
            problem,
            ahead,
            markers,
            record.joined[:frames],
            trail,
            record.mass_time[:frames],
            None if record.average is None else record.average[:frames],
        ),
    )
    broken = broken_invariants(run, problem)
    return replace(run, warnings=(*run.warnings, *broken)) if broken else run


def _stopwatch() -> Callable[[], float]:
    """It reads the thread's own time, since a server pauses long runs for short ones."""
    own, wall = time.thread_time(), time.perf_counter()

    def elapsed() -> float:
        seconds = time.thread_time() - own
        # On Windows that time moves in ticks of 16 ms, so a short run would take none.
        return time.perf_counter() - wall if os.name == "nt" and seconds < 0.04 else seconds

    return elapsed


@cache
def _keep_freed_memory() -> None:
    """Have glibc reuse freed arrays, rather than fault in new pages for each.

    It returns blocks to the system if they are larger than any that it has freed before (up to
    32 MiB), which made a solver's temporary arrays cost more than its arithmetic.
    """
    np.empty(4_000_000)
