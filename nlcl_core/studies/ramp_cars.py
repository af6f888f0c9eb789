"""Single cars on a road with ramps.

A car's place is still fixed by the mass behind it, which changes by what joins or leaves behind
it. Each time a car's worth of mass has joined, a car appears on that ramp. Each time one has left,
the next car to pass that exit takes it.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from nlcl_core.base import Array
from nlcl_core.solvers import Solution, context_of


@dataclass
class _Junction:
    """Neighbouring cells under ramps, and the cars that they are yet to add and to take."""

    cells: NDArray[np.intp]
    to_add: float = 0.0
    to_take: float = 0.0


class RampCars:
    """The cars with `labels`, then those that join; each stands for the mass `each`."""

    def __init__(self, run: Solution, labels: Array, each: float) -> None:
        self._run, self._context, self._each = run, context_of(run), each
        self._road, self._edges = self._context.road, self._context.road.edges()
        cells = self._context.ramp_cells
        groups = np.split(cells, 1 + np.flatnonzero(np.diff(cells) > 1))
        self._junctions = [_Junction(group) for group in groups]
        self._behind = labels  # the mass between the window's left end and each car
        self._laps, self._gone = np.zeros(len(labels)), np.zeros(len(labels), bool)

    def positions(self) -> Array:
        """Of shape (frames, cars); NaN while a car is not on the road."""
        rows = []
        for frame in range(len(self._run.t)):
            if frame:
                self._advance(frame)
            place, inside = self._places(frame)
            rows.append(np.where(inside, place, np.nan))
        x = np.full((len(rows), len(self._behind)), np.nan)
        for row, places in zip(x, rows, strict=True):
            row[: len(places)] = places
        return x

    def order(self) -> NDArray[np.intp]:
        """From the last car to the first. Those that have left go on unseen, to keep their turn."""
        return np.lexsort([self._behind, self._laps])

    def _mass(self, density: Array) -> Array:
        """Up to each edge."""
        return np.append(0.0, density.cumsum() * self._run.dx)

    def _density(self, frame: int) -> Array:
        density: Array = np.maximum(self._run.density[frame], 0)
        return density

    def _places(self, frame: int) -> tuple[Array, NDArray[np.bool_]]:
        mass = self._mass(self._density(frame))
        place = np.interp(self._behind, mass, self._edges) + self._laps * self._road.length
        inside = (self._behind >= 0) & (self._behind <= mass[-1]) | self._road.ring
        return place, inside & ~self._gone

    def _advance(self, frame: int) -> None:
        context, before, after = self._context, self._density(frame - 1), self._density(frame)
        joined = np.zeros(len(before))
        joined[context.ramp_cells] = context.joined[frame] - context.joined[frame - 1]
        start, was_inside = self._places(frame - 1)
        # Half joins before the cars move and half after, as far as no density turns negative.
        early = np.maximum(np.maximum(joined / 2, joined - after), -before)
        moved = self._mass(np.maximum(after - joined + early, 0))
        behind = self._behind + np.interp(self._behind, self._mass(before), self._mass(early))
        behind += self._run.inflow[frame] - self._run.inflow[frame - 1]
        if self._road.ring and moved[-1] > 0:
            laps, behind = np.divmod(behind, moved[-1])
            self._laps = self._laps + laps
        self._behind = behind + np.interp(behind, moved, self._mass(joined - early))
        end, _ = self._places(frame)
        on_the_way = was_inside | (end > start)
        for junction in self._junctions:
            cars = joined[junction.cells] * self._run.dx / self._each
            junction.to_take -= cars[cars < 0].sum()
            if junction.to_take >= 0.5 and (exits := junction.cells[cars < 0]).size:
                passing = on_the_way & self._pass(start, end, exits) & ~self._gone[: len(end)]
                # Every other car, say, rather than the first few.
                turns = np.flatnonzero(passing)[np.argsort(-end[passing])]
                taken = turns[_spread(len(turns), int(junction.to_take + 0.5))]
                self._gone[taken] = True
                junction.to_take -= len(taken)
            junction.to_add += cars[cars > 0].sum()
            if (count := int(junction.to_add + 0.5)) and (cars > 0).any():
                # A car has no place in a cell whose mass is lost in rounding.
                self._add(frame, junction.cells[cars > 1e-6 * cars.max()], count)
                junction.to_add -= count

    def _pass(self, start: Array, end: Array, cells: NDArray[np.intp]) -> NDArray[np.bool_]:
        """Whether the way from start to end meets these cells."""
        left, right, length = self._edges[cells[0]], self._edges[cells[-1] + 1], self._road.length
        lap = np.ceil((start - right) / length) * length if self._road.ring else 0.0
        meets: NDArray[np.bool_] = (start <= right + lap) & (end >= left + lap)
        return meets

    def _add(self, frame: int, cells: NDArray[np.intp], count: int) -> None:
        """Each car joins in the widest gap."""
        cells = cells[_spread(len(cells), 32)]
        place, inside = self._places(frame)
        x, others = self._run.x[cells], (place - self._laps * self._road.length)[inside]
        room, apart = (
            np.abs(x[:, None] - others).min(axis=1, initial=np.inf),
            np.abs(x[:, None] - x),
        )
        chosen = np.empty(count, np.intp)
        for car in range(count):
            chosen[car] = widest = room.argmax()
            np.minimum(room, apart[widest], out=room)
        mass = self._mass(self._density(frame))
        self._behind = np.append(self._behind, (mass[cells[chosen]] + mass[cells[chosen] + 1]) / 2)
        self._laps = np.append(self._laps, np.zeros(count))
        self._gone = np.append(self._gone, np.zeros(count, bool))


def _spread(among: int, count: int) -> NDArray[np.intp]:
    """Up to `count` indices, spread evenly."""
    count = min(count, among)
    return ((np.arange(count) + 0.5) * among / max(count, 1)).astype(np.intp)
