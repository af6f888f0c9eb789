"""A traffic engineer's answers about a run: each is by frame, and counts all up to that time."""

import numpy as np

from nlcl_core.base import Array
from nlcl_core.solvers import Solution, context_of, is_queued, travel_time, trips

ROAD_MEASURES = ("delay_per_vehicle", "delay", "longest_queue", "travel_time")


def road_measures(run: Solution) -> dict[str, Array]:
    """The `ROAD_MEASURES`, and `spilled`. A road with no light, zone or ramp has none.

    `spilled` is 1 once the queue has reached the upstream end. Whoever waits beyond it is not
    counted, so the delay and the queue are then too low.
    """
    context = context_of(run)
    if not context.objects:
        return {}
    queued = is_queued(run, context)
    # Vehicles that stand make no trip, yet they are the ones who wait.
    most_queued = np.maximum.accumulate((run.density * queued).sum(axis=1) * run.dx)
    vehicles = np.maximum(trips(run, context), most_queued)
    at_the_end = queued[:, 0] & (not context.road.ring)
    with np.errstate(all="ignore"):
        per_vehicle = np.where(vehicles > 1e-12, run.delay / vehicles, np.nan)
    return {
        "delay_per_vehicle": per_vehicle,
        "delay": run.delay,
        "longest_queue": np.maximum.accumulate(run.queue),
        "travel_time": _mean_travel_time(run),
        "spilled": np.maximum.accumulate(at_the_end).astype(float),
    }


def _mean_travel_time(run: Solution) -> Array:
    """Over the cars that set out in any frame and are through by this one; else NaN."""
    context = context_of(run)
    taken = travel_time(
        run, context, *map(context.road.in_window, (context.road.x_min, context.road.x_max))
    )
    through = np.isfinite(taken)
    arrivals = (run.t + taken)[through]
    order = np.argsort(arrivals)
    count = np.searchsorted(arrivals[order], run.t, side="right")
    total = np.append(np.nan, np.cumsum(taken[through][order]))
    mean: Array = total[count] / np.maximum(count, 1)
    return mean
