"""Traffic between markers: cells of any width, each with its mass and a parabola."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from nlcl_core.base import Array

_MERGE_BELOW = 0.25  # times the nominal width
_THINNEST_SPIKE = 1e-6
_JUMP_ABOVE = 4  # times the changes at the two markers beside it


@dataclass(frozen=True)
class Cells:
    """n cells between n + 1 rising markers. On a ring the last marker is the first, a lap on.

    On the open road the density beyond the last marker is `far`, or else the last cell's. No
    parabola leaves `bounds`.
    """

    x: Array
    mass: Array
    ring: bool
    far: float | None = None
    bounds: tuple[float, float] = (0.0, math.inf)

    def moved_to(self, x: Array) -> "Cells":
        return Cells(x, self.mass, self.ring, self.far, self.bounds)

    @cached_property
    def widths(self) -> Array:
        return self.x[1:] - self.x[:-1]

    @cached_property
    def density(self) -> Array:
        return self.mass / self.widths

    @cached_property
    def rises(self) -> Array:
        """The change of density at each marker."""
        q = self.padded(self.density, self.far)
        return q[1:] - q[:-1]

    @cached_property
    def jumps(self) -> NDArray[np.intp]:
        """The markers at which the density jumps."""
        sizes = np.abs(self.rises)
        beside = np.zeros(len(sizes))
        np.add(sizes[:-2], sizes[2:], out=beside[1:-1])
        beside[0], beside[-1] = (sizes[1] + sizes[-2],) * 2 if self.ring else (np.inf, sizes[-2])
        return np.flatnonzero(sizes > _JUMP_ABOVE * beside + 1e-9 * self.density.max())

    @cached_property
    def parabolas(self) -> tuple[Array, Array]:
        """Tilts and bends: the density is q + tilt ξ + bend (ξ² − 1/12), for ξ from −½ to ½.

        They make no new extreme, except beside a jump, where only the smooth side counts.
        """
        widths, rises, q = self.widths, self.rises, self.density
        padded = self.padded(widths)
        spans = padded[1:] + padded[:-1]
        halves = rises / spans  # of the gradient at each marker
        back, ahead = rises[:-1], rises[1:]
        room = np.maximum(np.minimum(back, ahead), -np.maximum(back, ahead))
        np.maximum(room, 0, out=room)
        curving = (halves[1:] - halves[:-1]) / (spans[1:] + padded[:-2])
        tilts = (2 * halves[:-1] + curving * (spans[:-1] + padded[:-2])) * widths
        room += room
        tilts = np.minimum(np.maximum(tilts, -room), room)
        sizes = np.abs(tilts)
        room = np.minimum(3 * (room - sizes), sizes)
        bends = np.minimum(np.maximum(3 * curving * widths * widths, -room), room)
        if (jumps := self.jumps).size:
            behind, before = jumps[jumps > 0] - 1, jumps[jumps < len(q)]
            cells = np.concatenate([behind, before])
            smooth = 2 * halves[np.concatenate([behind, before + 1])] * widths[cells]
            low, high = self.bounds
            room = 2 * np.maximum(np.minimum(q[cells] - low, high - q[cells]), 0)
            tilts[cells], bends[cells] = np.minimum(np.maximum(smooth, -room), room), 0
        return tilts, bends

    def padded(self, values: Array, beyond: float | None = None) -> Array:
        """A value for each cell, with one more at each end."""
        result = np.empty(len(values) + 2)
        result[1:-1] = values
        if self.ring:
            result[0], result[-1] = values[-1], values[0]
        else:
            result[0], result[-1] = values[0], values[-1] if beyond is None else beyond
        return result

    @cached_property
    def cubics(self) -> Array:
        """Four rows: the mass up to s through each cell, in powers of s."""
        tilts, bends = self.parabolas
        rows = np.zeros((4, len(self.x)))  # the last column stands for the last marker
        self.mass.cumsum(out=rows[0, 1:])
        _, first, second, third = rows[:, :-1]
        np.multiply(bends / 3, self.widths, out=third)
        np.multiply((tilts - bends) / 2, self.widths, out=second)
        np.subtract(self.mass, second + third, out=first)
        return rows

    def means(self, edges: Array, cubics: Array | None = None) -> tuple[Array, Array]:
        """Means between edges, and the mass from the first marker up to each edge.

        On the open road no edge may lie behind the first marker. `cubics` stand in for the cells'.
        """
        x, cubics = self.x, self.cubics if cubics is None else cubics
        if self.ring:
            laps = np.floor((edges - x[0]) / (x[-1] - x[0]))
            marks = _masses(x, cubics, edges - laps * (x[-1] - x[0])) + laps * cubics[0, -1]
            return (marks[1:] - marks[:-1]) / (edges[1:] - edges[:-1]), marks
        far = self.density[-1] if self.far is None else self.far
        inside = edges.searchsorted(x[-1])
        ahead = cubics[0, -1] + far * (edges[inside:] - x[-1])
        marks = np.concatenate([_masses(x, cubics, edges[:inside]), ahead])
        means = marks[1:] - marks[:-1]
        means /= edges[1:] - edges[:-1]
        means[inside:] = far
        return means, marks

    def split(self, widest: float) -> "Cells":
        """Halve the cells that have stretched."""
        widths = self.widths
        wide = (widths > widest).nonzero()[0]
        if not wide.size:
            return self
        front = self.mass[wide] / 2 + self.parabolas[0][wide] * widths[wide] / 8
        mass = self.mass.copy()
        mass[wide] -= front
        x = np.insert(self.x, wide + 1, self.x[wide] + widths[wide] / 2)
        return replace(self, x=x, mass=np.insert(mass, wide + 1, front))

    def merge(self, spacing: float, tolerance: float) -> "Cells":
        """Join squeezed cells to a neighbour, wherever that misplaces less mass than `tolerance`.

        So a jump keeps its marker, unless the cell beside it has shrunk to nothing. A spike or a
        gap, however little mass it moves, stays until rounding would swamp it.
        """
        widths = self.widths
        if widths.min() >= _MERGE_BELOW * spacing or len(widths) < 5:
            return self
        narrower = np.minimum(widths[:-1], widths[1:])
        sizes = np.abs(self.rises[1:-1])
        drop = (narrower < _MERGE_BELOW * spacing) & (narrower * sizes <= tolerance)
        turns = self.rises[:-1] * self.rises[1:] <= 0
        spike = np.where(widths[:-1] < widths[1:], turns[:-1], turns[1:])
        drop &= (
            ~spike | (sizes < 1e-3 * self.density.max()) | (narrower < _THINNEST_SPIKE * spacing)
        )
        if not drop.any():
            return self
        # Of a row of such markers every other one goes, counted from its front.
        index = np.arange(len(drop))
        row_end = np.minimum.accumulate(np.where(drop, len(drop), index)[::-1])[::-1]
        keep = np.concatenate([[True], ~drop | ((row_end - index) % 2 == 0), [True]])
        mass = np.add.reduceat(self.mass, np.flatnonzero(keep[:-1]))
        return replace(self, x=self.x[keep], mass=mass)


def locate(x: Array, places: Array) -> tuple[NDArray[np.intp], Array]:
    """The last marker not beyond each place, and how far the place lies towards the next."""
    share: Array = np.interp(places, x, np.arange(len(x), dtype=np.float64))
    whole = np.floor(share)
    share -= whole
    return whole.astype(np.intp), share


def _masses(x: Array, cubics: Array, places: Array) -> Array:
    """The mass from the first marker up to each place."""
    cell, share = locate(x, places)
    whole, first, second, partial = cubics.take(cell, axis=1)
    partial *= share
    partial += second
    partial *= share
    partial += first
    partial *= share
    total: Array = partial + whole
    return total
