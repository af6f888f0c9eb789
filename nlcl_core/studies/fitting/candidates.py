"""Trial models on measured sections, solved as a batch by MUSCL, in metres and seconds."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from nlcl_core.base import Array, InputError, Progress, require
from nlcl_core.problem import (
    Ends,
    Laws,
    Model,
    Problem,
    Profile,
    Road,
    laws_on_road,
    straight_profile,
)
from nlcl_core.solvers import GridPlan, LocalMuscl, Muscl, outcomes_of, speed_bounds

_FASTEST_SIGNAL = 500.0  # m/s; a law that is steeper still would take too many steps
_OVERSHOOT = 1.5  # of the jam density, for laws without a maximum principle
_WORK_PER_STEP = 5000  # the overhead of a step, in cell updates


@dataclass(frozen=True, eq=False)
class MeasuredSection:
    """Measured densities: `first` at the places x, and the two ends at the times t.

    The road that is solved runs from `start` to `end`, and holds all the inner places.
    """

    x: Array
    t: Array
    first: Array
    upstream: Array
    downstream: Array
    start: float
    end: float


class Candidate(NamedTuple):
    """A model, and what its 1 stands for: in m, in m/s, and in the section's densities.

    `smoothing` flattens a local model's slopes: at 1 the scheme is of first order in space.
    """

    model: Model
    length: float
    speed: float
    jam_density: float
    smoothing: float = 0.0
    diffusion: float = 0.0  # in m²/s


class Trial(NamedTuple):
    section: MeasuredSection
    candidate: Candidate
    cells: int


def replay_trials(trials: Sequence[Trial], progress: Progress) -> list[Array]:
    """For each trial, the densities by time and place. They are NaN if it cannot be solved.

    Measured densities above the jam density are clipped.
    """
    with np.errstate(all="ignore"):
        planned = [_plan(*trial) for trial in trials]
    plans = [plan for plan in planned if plan]
    steps, remedy = max((plan.cost.steps for plan in plans), default=0), "Crop the recording."
    cells = sum(plan.cost.cells for plan in plans)
    require("steps", steps, key=None, remedy=remedy)
    require("work", steps * (cells + _WORK_PER_STEP), key=None, remedy=remedy)
    outcomes = outcomes_of(plans, progress)

    results = [np.full((len(each.t), len(each.x)), np.nan) for each, _, _ in trials]
    for densities, (section, candidate, cells), plan in zip(results, trials, planned, strict=True):
        if plan is None or outcomes[plan].stopped_at is not None:
            continue
        q, laws, jam = outcomes[plan].record.density, plan.problem.laws, candidate.jam_density
        if laws.low - 1e-6 <= q.min() and q.max() <= laws.high + 1e-6:
            densities[:] = jam * (q @ _sampling(section, cells))
            densities[0] = np.minimum(section.first, jam)
            densities[:, 0] = np.minimum(section.upstream, jam)
            densities[:, -1] = np.minimum(section.downstream, jam)
    return results


@lru_cache(maxsize=8)
def _sampling(section: MeasuredSection, cells: int) -> Array:
    """What each cell adds to the density at each measured place."""
    edges = np.linspace(section.start, section.end, cells + 1)
    centres = (edges[1:] + edges[:-1]) / 2
    return np.array([np.interp(section.x, centres, unit) for unit in np.eye(cells)])


def _plan(section: MeasuredSection, candidate: Candidate, cells: int) -> GridPlan | None:
    model, length = candidate.model, candidate.length
    start, end = section.start / length, section.end / length
    times = (section.t - section.t[0]) * candidate.speed / length
    first, upstream, downstream = (
        np.minimum(density / candidate.jam_density, 1)
        for density in (section.first, section.upstream, section.downstream)
    )
    initial = straight_profile(section.x / length, first, start, end)
    ends = Ends(*(straight_profile(times, each, 0, times[-1]) for each in (upstream, downstream)))
    if not (laws := _laws(model, initial, ends)):
        return None
    road = Road(x_min=start, x_max=end, dx=(end - start) / cells, section=True)
    problem = Problem(
        laws,
        initial,
        road,
        times,
        "cfl",
        ends,
        diffusion=candidate.diffusion / (candidate.speed * length),
        smoothing=candidate.smoothing,
    )
    scheme = Muscl if model.kernel else LocalMuscl
    signal = candidate.speed * scheme.cfl_speed(speed_bounds(problem, laws))
    # A firm saturation is steep for every candidate alike.
    if not signal <= _FASTEST_SIGNAL * max(laws.g_diagram.slope if laws.saturation else 1, 1):
        return None
    # Steps end on evenly spaced measured times, where the ends' densities have their kinks. The
    # step is fixed, since a run that leaves its range has failed, and need not be followed.
    interval = float(np.median(np.diff(times)))
    steps = max(math.ceil(interval / GridPlan(problem, scheme).cfl_step), 1)
    return GridPlan(replace(problem, time_step=interval / steps), scheme)


def _laws(model: Model, initial: Profile, ends: Ends) -> Laws | None:
    """Over the densities that a replay may meet. None if the laws have no value at one given."""
    try:
        laws = laws_on_road(model, initial, ends, None)
    except InputError:
        return None
    if laws.have_invariant_range:
        return laws
    low = laws.low
    wider = (_defined(model, *ends) for ends in ((0, _OVERSHOOT), (0, 1), (low / 100, 1)))
    return next(filter(None, wider), laws)


def _defined(model: Model, low: float, high: float) -> Laws | None:
    laws = Laws(model, low, high)
    try:
        laws.require_finite()
    except InputError:
        return None
    return laws
