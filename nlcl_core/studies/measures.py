"""What the studies measure, and the input checks that they share."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from nlcl_core.base import Array, InputError, Progress, TooLargeError, quoted
from nlcl_core.scenario import Plan, Scenario, number_for, units_of
from nlcl_core.solvers import Cells, Solution, context_of

Solve: TypeAlias = Callable[[Scenario], Solution]
SolveAll: TypeAlias = Callable[[Sequence[Scenario]], list[Solution]]
T = TypeVar("T")
ROUNDING = 1e-11  # an L1 distance below this is no measure of anything
WATCHED_FRAMES = 11  # of a run that is watched for waves which leave the window
_CUT_SHARE = 0.003  # of the jam's mass
_LEFT_SHARE = 0.02  # of the mass by which the traffic differs from a uniform one


def as_sequence(values: Iterable[T], key: str, least: int) -> list[T]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"{quoted(values)} is not a list. Give the values as one.", key)
    listed = list(values)
    if len(listed) < least:
        raise InputError(f"This study needs {least} or more different values.", key)
    return listed


def as_values(scenario: Scenario, values: Iterable[object], key: str, least: int) -> list[float]:
    """The distinct model's numbers among a key's values, which may be quantities."""
    listed = as_sequence(values, key, least)
    numbers = dict.fromkeys(number_for(scenario, value, key) for value in listed)
    return as_sequence(numbers, key, least)


def run_study(
    steps: Callable[[Solve], Iterable[T]],
    measured: Callable[[T], Mapping[str, Array]],
    progress: Progress | None,
) -> T:
    """A study's last result. What is `measured` so far, and not NaN, says how far it has come."""
    report, done = progress or (lambda _: None), 0.0

    def solve(case: Scenario) -> Solution:
        return case.solve(progress=lambda _: report(done))

    for result in steps(solve):
        done = float(np.mean(~np.isnan(list(measured(result).values()))))
        report(done)
    return result


def copied(columns: Mapping[str, Array]) -> dict[str, Array]:
    return {name: values.copy() for name, values in columns.items()}


def length_in_words(scenario: Scenario, length: float) -> str:
    units = units_of(scenario)
    return units.text("length", length) if units else f"{length:.4g}"


def takes_markers(scenario: Scenario) -> bool:
    """Whether characteristics solves such a scenario at all, however large."""
    try:
        Plan(scenario.replace(method="characteristics", frames=2))
    except InputError as error:
        return isinstance(error, TooLargeError)
    return True


def finished(run: Solution) -> Solution:
    if run.stopped_at is not None:
        raise InputError(
            f"A run of this study blew up at t = {run.stopped_at:.4g}. Make t_end smaller.", "t_end"
        )
    return run


def l1_distance(run: Solution, finer: Solution) -> float:
    """∫ |q − q_finer| at the last frame, between means over the cells of `run` that both cover."""
    context, edges = context_of(finer), context_of(run).road.edges()
    ring = context.road.ring
    cells = context.markers or Cells(context.road.edges(), finer.density[-1] * finer.dx, ring)
    slack = 1e-6 * finer.dx
    covered = ring | ((edges >= cells.x[0] - slack) & (edges <= cells.x[-1] + slack))
    own = run.density[-1][covered[:-1] & covered[1:]]
    return float(np.abs(own - cells.means(edges[covered])[0]).sum() * run.dx)


def total_variation(run: Solution) -> float:
    """At the last frame, within the window. Markers show spikes that cell means hide."""
    context, q = context_of(run), run.density[-1]
    if context.trail:
        return context.trail.variation(context.laws, context.road, float(run.inflow[-1]))
    return float(np.abs(np.diff(q, append=q[0] if context.road.ring else q[-1])).sum())


def fitted_order(sizes: Array, errors: Array, floor: float) -> float:
    """The slope of the log–log line through the errors above `floor`; NaN if fewer than two."""
    usable = errors > max(floor, ROUNDING)
    if usable.sum() < 2:
        return math.nan
    return float(np.polyfit(np.log(sizes[usable]), np.log(errors[usable]), 1)[0])


def jam_centre(run: Solution) -> Array:
    """For each frame, the centre of the mass above the lowest initial density; NaN without any."""
    road, extra = context_of(run).road, _extra(run)
    mass = extra.sum(axis=1)
    with np.errstate(all="ignore"):
        if road.ring:  # a mean of angles, so that a jam across the seam is not torn apart
            angle = 2 * np.pi * (run.x - road.x_min) / road.length
            turns = np.arctan2(extra @ np.sin(angle), extra @ np.cos(angle)) / (2 * np.pi)
            centre = road.x_min + road.length * (turns % 1)
        else:
            centre = extra @ run.x / mass
    return np.where(mass * run.dx > 1e-9, centre, np.nan)


def is_cut(run: Solution) -> NDArray[np.bool_]:
    """For each frame, whether a notable part of the jam lies beyond the window."""
    problem, mass = context_of(run).problem, float(_extra(run).sum(axis=1).max()) * run.dx
    if not problem.road.endless or mass <= 1e-9:
        return np.zeros(len(run.t), dtype=bool)
    initial, surplus = problem.initial, _surplus_beyond(run)
    # An end value above the lowest goes on for ever: a window's length of it counts as beyond.
    endless = (initial.left + initial.right - 2 * initial.low) * problem.road.length
    # A gap that leaves lowers the surplus. Only what rises again from there is a jam.
    gone: Array = (surplus - np.minimum.accumulate(surplus, axis=1)).sum(axis=0)
    return endless + gone > _CUT_SHARE * mass


def loses_waves(run: Solution) -> bool:
    """Whether a notable jam or gap crosses an end of an open road's window in any frame."""
    problem = context_of(run).problem
    levels = (problem.initial.low, problem.initial.left, problem.initial.right)
    mass = min(np.abs(run.density - level).sum(axis=1).max() for level in levels) * run.dx
    if not problem.road.endless or mass <= 1e-9:
        return False
    return bool(np.abs(_surplus_beyond(run)).sum(axis=0).max() > _LEFT_SHARE * mass)


def _surplus_beyond(run: Solution) -> Array:
    """By frame, the mass that the road has gained left of the window, and right of it."""
    problem = context_of(run).problem
    left, right = problem.laws.flux(np.array([problem.initial.left, problem.initial.right]))
    return np.array([left * run.t - run.inflow, run.outflow - right * run.t])


def _extra(run: Solution) -> Array:
    """The density above the lowest initial one."""
    return np.maximum(run.density - context_of(run).problem.initial.low, 0)
