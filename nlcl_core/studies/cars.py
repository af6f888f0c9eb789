"""Single cars in a solution.

The mass between two cars never changes, so a car is wherever the mass behind it adds up to its
label. That follows the computed flow exactly, needs no time stepping, and rules out overtaking.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from nlcl_core.base import Array, Summarised, dataset, require, whole
from nlcl_core.solvers import Solution, averages, context_of, red_lines_in, speeds
from nlcl_core.studies.ramp_cars import RampCars

if TYPE_CHECKING:
    import xarray

CARS = 24
_MOST_ARRIVALS = 10  # times the cars at the start
_MOST_CROWDED = 3  # likewise, at once on a section or a road with objects


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class CarPaths(Summarised):
    """Arrays of shape (frames, cars), from the last car to the first; NaN while off the window.

    On a ring, positions go on growing lap after lap.
    """

    t: Array
    x: Array
    speed: Array
    average: Array

    def _summary(self) -> dict[str, object]:
        return {"cars": self.x.shape[1], "t": self.t, "x": self.x, "speed": self.speed}

    def to_xarray(self) -> "xarray.Dataset":
        """`x`, `speed` and `average` over ("t", "car")."""
        names = ("x", "speed", "average")
        return dataset({name: (("t", "car"), getattr(self, name)) for name in names}, {"t": self.t})


def car_paths(run: Solution, *, cars: int = CARS) -> CarPaths:
    """Follow `cars` cars that share the window's traffic evenly at t = 0, and those that enter."""
    cars = whole(cars, "cars", least=1)
    require("values", cars * len(run.t) * _MOST_ARRIVALS, key="cars", remedy="Follow fewer cars.")
    frames, labels = range(len(run.t)), car_labels(run, cars)
    if _has_ramps(run) and (each := car_mass(run, cars)):
        traffic = RampCars(run, labels, each)
        x = traffic.positions()[:, traffic.order()]
    else:
        x = _positions(run, labels, frames)
    return _paths(run, x, frames, averages(run, frames))


def follow_cars(run: Solution, labels: Array, frames: Sequence[int], average: Array) -> CarPaths:
    """The cars of `car_labels(run, CARS)`, then those from ramps. `average` is w in the frames."""
    if _has_ramps(run) and (each := car_mass(run, CARS)):
        x = RampCars(run, labels, each).positions()[list(frames)]
    else:
        x = _positions(run, labels, frames)
    return _paths(run, x, frames, average)


def _has_ramps(run: Solution) -> bool:
    return bool(context_of(run).joined.size)


def _positions(run: Solution, labels: Array, frames: Sequence[int]) -> Array:
    road = context_of(run).road
    edges, x = road.edges(), np.empty((len(frames), len(labels)))
    behind = np.zeros(len(edges))  # the mass up to each edge, over dx
    for row, frame in zip(x, frames, strict=True):
        np.maximum(run.density[frame], 0).cumsum(out=behind[1:])
        mass = (labels + run.inflow[frame]) / run.dx
        laps = np.floor(mass / behind[-1]) if road.ring else 0.0
        outside = None if road.ring else np.nan
        row[:] = np.interp(mass - laps * behind[-1], behind, edges, left=outside, right=outside)
        row += laps * road.length
    return x


def _paths(run: Solution, x: Array, frames: Sequence[int], average: Array) -> CarPaths:
    road = context_of(run).road
    places = road.x_min + (x - road.x_min) % road.length if road.ring else x
    seen, density = np.empty_like(x), np.zeros_like(x)
    for row, frame, place, w in zip(seen, frames, places, average, strict=True):
        row[:] = np.interp(place, *_seen_along_the_road(run, frame, w))
    if context_of(run).laws.saturation:
        pairs = zip(places, frames, strict=True)
        density[:] = [np.interp(place, run.x, run.density[frame]) for place, frame in pairs]
    speed = np.where(np.isnan(x), np.nan, speeds(run, seen, density))
    return CarPaths(t=run.t[list(frames)], x=x, speed=speed, average=seen)


def _seen_along_the_road(run: Solution, frame: int, average: Array) -> tuple[Array, Array]:
    """Places and w there. At a red line it jumps: who stands on it sees nothing but a jam."""
    context, x = context_of(run), run.x
    for line in reversed(red_lines_in(run, frame)):
        line = line or (len(run.x) if context.road.ring else 0)
        place, beyond = context.road.edges(line, line)[0], average[min(line, len(average) - 1)]
        index = x.searchsorted(place)
        x = np.insert(x, index, [place + 1e-9 * run.dx, place + 2e-9 * run.dx])
        average = np.insert(average, index, [context.problem.standing_reading, beyond])
    return x, average


def _masses(run: Solution) -> tuple[float, float, float]:
    """What the window holds at t = 0, and what enters at its left and right end."""
    start = float(run.density[0].sum()) * run.dx
    if context_of(run).road.ring:
        return start, 0.0, 0.0
    return start, float(run.inflow.max()), float(-run.outflow.min())


def car_mass(run: Solution, cars: int) -> float:
    """The mass that one car stands for; 0 on a road that stays empty."""
    context, (start, from_left, from_right) = context_of(run), _masses(run)
    from_ramps = float(np.maximum(np.diff(context.joined, axis=0), 0).sum()) * run.dx
    mass = max(start, (from_left + from_right + from_ramps) / _MOST_ARRIVALS)
    if context.road.section or context.objects:  # such a road may start empty, and fill up
        mass = max(mass, float(run.density.sum(axis=1).max()) * run.dx / _MOST_CROWDED)
    return mass / cars if mass / cars >= 1e-12 else 0.0


def car_labels(run: Solution, cars: int) -> Array:
    """The mass between the window's left end and each car at t = 0; negative for later arrivals."""
    if not (each := car_mass(run, cars)):
        return np.empty(0)
    start, from_left, from_right = _masses(run)
    first, stop = -round(from_left / each), round((start + from_right) / each)
    return (np.arange(first, stop, dtype=np.float64) + 0.5) * each
