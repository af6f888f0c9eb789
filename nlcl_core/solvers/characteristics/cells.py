"""Traffic between markers: cells of any width, each with its mass."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from nlcl_core.base import Array, cells_of

_SPLIT_ABOVE = 1.75  # times the nominal width
_MERGE_BELOW = 0.25


@dataclass(frozen=True)
class Cells:
    """n cells between n + 1 rising markers. On a ring the last marker is the first, a lap on."""

    x: Array
    mass: Array
    ring: bool

    @cached_property
    def widths(self) -> Array:
        return self.x[1:] - self.x[:-1]

    @cached_property
    def density(self) -> Array:
        return self.mass / self.widths

    @cached_property
    def trends(self) -> set[int]:
        """Holds 1 if the density never falls along the road, and −1 if it never rises."""
        rises, rounding = np.diff(self.density), 1e-10 * self.density.max()
        return {sign for sign in (1, -1) if (sign * rises).min(initial=0) >= -rounding}

    def tilts(self) -> Array:
        """The change of density across each cell, limited so that it makes no new extreme."""
        widths, q = self.widths, self.density
        before, after = (-1, 0) if self.ring else (0, -1)
        rises = np.diff(np.concatenate([q[[before]], q, q[[after]]]))
        padded = np.concatenate([widths[[before]], widths, widths[[after]]])
        back, ahead = rises[:-1], rises[1:]
        central = (back + ahead) * widths / (widths + (padded[:-2] + padded[2:]) / 2)
        highest = 2 * np.maximum(np.minimum(back, ahead), 0)
        lowest = 2 * np.minimum(np.maximum(back, ahead), 0)
        tilts: Array = np.minimum(np.maximum(central, lowest), highest)
        return tilts

    def means(self, edges: Array) -> tuple[Array, Array]:
        """Means between edges, and the mass from the first marker up to each edge.

        On the open road the markers must enclose the edges.
        """
        length, total = self.x[-1] - self.x[0], np.concatenate([[0.0], np.cumsum(self.mass)])
        laps = np.floor((edges - self.x[0]) / length) if self.ring else 0.0
        places = edges - laps * length
        cell = cells_of(places, self.x[:-1])
        width = self.widths[cell]
        share = (places - self.x[cell]) / width
        partial = share * (self.mass[cell] + self.tilts()[cell] * width * (share - 1) / 2)
        whole = total[cell] + laps * total[-1]
        # Differencing the two parts apart keeps rounding out of a stretch of empty road.
        means = np.maximum((np.diff(whole) + np.diff(partial)) / np.diff(edges), 0)
        return means, whole + partial

    def split(self, spacing: float) -> "Cells":
        """Halve the cells that have stretched."""
        widths = self.widths
        wide = np.flatnonzero(widths > _SPLIT_ABOVE * spacing)
        if not wide.size:
            return self
        front = self.mass[wide] / 2 + self.tilts()[wide] * widths[wide] / 8
        mass = self.mass.copy()
        mass[wide] -= front
        x = np.insert(self.x, wide + 1, self.x[wide] + widths[wide] / 2)
        return Cells(x, np.insert(mass, wide + 1, front), self.ring)

    def merge(self, spacing: float, tolerance: float) -> "Cells":
        """Join squeezed cells to a neighbour, wherever that misplaces less mass than `tolerance`.

        So a jump keeps its marker, unless the cell beside it has shrunk to nothing.
        """
        widths = self.widths
        if widths.min() >= _MERGE_BELOW * spacing or len(widths) < 3:
            return self
        narrower = np.minimum(widths[:-1], widths[1:])
        misplaced = narrower * np.abs(np.diff(self.density))
        drop = (narrower < _MERGE_BELOW * spacing) & (misplaced <= tolerance)
        # Of a row of such markers every other one goes, counted from its front.
        index = np.arange(len(drop))
        row_end = np.minimum.accumulate(np.where(drop, len(drop), index)[::-1])[::-1]
        keep = np.concatenate([[True], ~drop | ((row_end - index) % 2 == 0), [True]])
        mass = np.add.reduceat(self.mass, np.flatnonzero(keep[:-1]))
        return Cells(self.x[keep], mass, self.ring)
