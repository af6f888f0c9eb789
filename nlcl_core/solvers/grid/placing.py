"""Lights, zones and ramps on the grid. Cell 0 is the window's first, and edge j its left edge."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from nlcl_core.base import Array
from nlcl_core.problem import Light, Problem, Ramp, Road, Zone


class Lights:
    def __init__(self, road: Road, lights: Sequence[Light]) -> None:
        self._lights, self._road = lights, road
        self._lines = [road.nearest_edge(light.x) for light in lights]

    def at(self, t: float) -> tuple[list[int], float]:
        """The edges that are red, in rising order, and the time of the next switch."""
        phases = [light.phase_at(t) for light in self._lights]
        red = {line for line, (is_red, _) in zip(self._lines, phases, strict=True) if is_red}
        if self._road.ring and red & (seam := {0, self._road.cells}):
            red |= seam
        return sorted(red), min((until for _, until in phases), default=math.inf)

    def switches(self, t_end: float) -> float:
        return sum(2 * t_end / light.cycle for light in self._lights if light.red and light.green)


@dataclass(frozen=True)
class Patch:
    """Cells start to stop − 1, which all lie in the same zones by the same shares."""

    start: int
    stop: int
    shares: tuple[tuple[float, float], ...]  # each with the value that its zone allows


class Limits:
    """Makes values in a zone the slower of themselves and the zone's cap."""

    def __init__(
        self, road: Road, zones: Sequence[Zone], caps: Sequence[float], *, lower_is_slower: bool
    ) -> None:
        self._slower = np.minimum if lower_is_slower else np.maximum
        self._slowest, self._free = (min, math.inf) if lower_is_slower else (max, -math.inf)
        spans = [_span(road, zone) for zone in zones]
        self.patches: list[Patch] = []
        cut_cells: dict[int, list[tuple[float, float]]] = {}
        for left, right in pairwise(sorted({end for span in spans for end in span})):
            here = [cap for (a, b), cap in zip(spans, caps, strict=True) if a <= left < b]
            if not here:
                continue
            cap = self._slowest(here)
            if math.ceil(left) < math.floor(right):
                self.patches.append(Patch(math.ceil(left), math.floor(right), ((1.0, cap),)))
            for cell in {math.floor(left), math.floor(right)}:
                if 0 < (share := min(right, cell + 1) - max(left, cell)) < 1:
                    cut_cells.setdefault(cell, []).append((share, cap))
        self.patches += [Patch(cell, cell + 1, tuple(parts)) for cell, parts in cut_cells.items()]
        self._stretch = (0, 0)

    def arrange(self, first: int, cells: int) -> None:
        """The values to come are those of `cells` cells from `first` on."""
        if (first, cells) == self._stretch:
            return
        self._stretch = first, cells
        self._caps, self._result = np.full(cells, self._free), np.empty(cells)
        self._cut = []
        for patch in self.patches:
            start = patch.start - first
            if patch.shares[0][0] == 1:
                self._caps[max(start, 0) : max(patch.stop - first, 0)] = patch.shares[0][1]
            elif 0 <= start < cells:
                self._cut.append((start, patch.shares))

    def __call__(self, values: Array) -> Array:
        """The result is overwritten by the next call."""
        result = self._result
        self._slower(values, self._caps, out=result)
        for cell, shares in self._cut:
            mixed = value = values.item(cell)
            for share, cap in shares:
                mixed += share * (self._slowest(value, cap) - value)
            result[cell] = mixed
        return result


class Ramps:
    """q' = a (1 − q) − b q in the cells from `start` on, with a for entrances and b for exits."""

    def __init__(self, road: Road, ramps: Sequence[Ramp], jam: float | None, high: float) -> None:
        spans = [_span(road, ramp) for ramp in ramps]
        self.start = math.floor(min(left for left, _ in spans))
        cells = np.arange(self.start, math.ceil(max(right for _, right in spans)))
        entering, self._leaving, under_a_ramp = np.zeros((3, len(cells)))
        for ramp, (left, right) in zip(ramps, spans, strict=True):
            shares = np.maximum(np.minimum(right, cells + 1) - np.maximum(left, cells), 0)
            rates = entering if ramp.rate > 0 else self._leaving
            rates += shares * abs(ramp.rate) / (ramp.end - ramp.start)
            under_a_ramp += shares
        self._rate = entering + self._leaving
        self._balance = entering / np.where(self._rate > 0, self._rate, 1)
        # The formula takes 1 for a full road. Other laws need holding back at their own.
        self._full = min(jam or 1.0, 1.0)
        self._may_overfill = self._full < 1 or high > 1
        self.size = len(cells)
        # The ramps' cells in the window, for which a run records the mass that joined.
        self.cells: NDArray[np.intp] = cells[
            (under_a_ramp > 0) & (cells >= 0) & (cells < road.cells)
        ]
        self._dt = math.nan

    def apply(self, q: Array, first: int, dt: float, joined: Array) -> None:
        """Change a stretch that begins at cell `first`, and add the change to `joined`."""
        if dt != self._dt:
            self._dt, self._progress = dt, -np.expm1(-dt * self._rate)
        q = q[self.start - first : self.start - first + self.size]
        change = self._balance - q
        change *= self._progress
        if self._may_overfill:
            exits_alone = q * np.expm1(-dt * self._leaving)
            change = np.maximum(np.minimum(change, self._full - q), exits_alone)
        q += change
        joined += change


def ramps_of(problem: Problem) -> Ramps | None:
    if not (problem.slowing and problem.objects.ramps):
        return None
    return Ramps(problem.road, problem.objects.ramps, problem.slowing.jam, problem.laws.high)


def _span(road: Road, stretch: Zone | Ramp) -> tuple[float, float]:
    ends = road.in_cells(stretch.start), road.in_cells(stretch.end)
    return ends if road.endless else (max(ends[0], 0), min(ends[1], road.cells))
