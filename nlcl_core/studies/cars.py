"""Single cars in a solution.

The mass between two cars never changes, so a car is wherever the mass behind it adds up to its
label. That follows the computed flow exactly, needs no time stepping, and rules out overtaking.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from nlcl_core.base import Array, require, whole
from nlcl_core.solvers import Solution, averages, context_of, speeds

CARS = 24
_MOST_ARRIVALS = 10  # times the cars at the start


@dataclass(frozen=True, kw_only=True, eq=False)
class CarPaths:
    """Arrays of shape (frames, cars), from the last car to the first; NaN outside the window.

    On a ring, positions go on growing lap after lap.
    """

    t: Array
    x: Array
    speed: Array
    average: Array


def car_paths(run: Solution, *, cars: int = CARS) -> CarPaths:
    """Follow `cars` cars that share the window's traffic evenly at t = 0, and those that enter."""
    cars = whole(cars, "cars", least=1)
    require("values", cars * len(run.t) * _MOST_ARRIVALS, key="cars", remedy="Follow fewer cars.")
    frames = range(len(run.t))
    return follow_cars(run, car_labels(run, cars), frames, averages(run, frames))


def follow_cars(run: Solution, labels: Array, frames: Sequence[int], average: Array) -> CarPaths:
    """`average` holds w in the given frames."""
    road = context_of(run).road
    edges = road.edges()
    x, seen = np.empty((2, len(frames), len(labels)))
    behind = np.zeros(len(edges))  # the mass up to each edge, over dx
    for row, frame in enumerate(frames):
        np.maximum(run.density[frame], 0).cumsum(out=behind[1:])
        mass = (labels + run.inflow[frame]) / run.dx
        laps = np.floor(mass / behind[-1]) if road.ring else 0.0
        outside = None if road.ring else np.nan
        place = np.interp(mass - laps * behind[-1], behind, edges, left=outside, right=outside)
        x[row] = place + laps * road.length
        seen[row] = np.interp(place, run.x, average[row])
    speed = np.where(np.isnan(x), np.nan, speeds(run, seen))
    return CarPaths(t=run.t[list(frames)], x=x, speed=speed, average=seen)


def car_labels(run: Solution, cars: int) -> Array:
    """The mass between the window's left end and each car at t = 0; negative for later arrivals."""
    mass = float(run.density[0].sum()) * run.dx
    ring = context_of(run).road.ring
    from_left = 0.0 if ring else float(run.inflow.max())
    from_right = 0.0 if ring else float(-run.outflow.min())
    each = max(mass / cars, (from_left + from_right) / (_MOST_ARRIVALS * cars))
    if each < 1e-12:
        return np.empty(0)
    first, stop = -round(from_left / each), round((mass + from_right) / each)
    return (np.arange(first, stop, dtype=np.float64) + 0.5) * each
