"""What the studies measure, and the input checks that they share."""

import math
from collections.abc import Callable, Iterable
from typing import TypeAlias

import numpy as np

from nlcl_core.base import Array, InputError, finite
from nlcl_core.scenario import Scenario
from nlcl_core.solvers import Cells, Solution, context_of

Solve: TypeAlias = Callable[[Scenario], Solution]


def as_values(values: Iterable[object], key: str, least: int) -> list[float]:
    numbers = list(dict.fromkeys(finite(value, key) for value in values))
    if len(numbers) < least:
        raise InputError(f"This study needs {least} or more different values.", key)
    return numbers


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
    q = run.density[-1]
    return float(np.abs(np.diff(q, append=q[0] if context_of(run).road.ring else q[-1])).sum())


def fitted_order(sizes: Array, errors: Array, floor: float) -> float:
    """The slope of the log–log line through the errors above `floor`; NaN if fewer than two."""
    usable = errors > max(floor, 1e-11)
    if usable.sum() < 2:
        return math.nan
    return float(np.polyfit(np.log(sizes[usable]), np.log(errors[usable]), 1)[0])


def jam_centre(run: Solution) -> Array:
    """For each frame, the centre of the mass above the lowest initial density; NaN without any."""
    context = context_of(run)
    road, extra = context.road, run.density - context.laws.low
    mass = extra.sum(axis=1)
    with np.errstate(all="ignore"):
        if road.ring:  # a mean of angles, so that a jam across the seam is not torn apart
            angle = 2 * np.pi * (run.x - road.x_min) / road.length
            turns = np.arctan2(extra @ np.sin(angle), extra @ np.cos(angle)) / (2 * np.pi)
            centre = road.x_min + road.length * (turns % 1)
        else:
            centre = extra @ run.x / mass
    return np.where(mass * run.dx > 1e-9, centre, np.nan)
