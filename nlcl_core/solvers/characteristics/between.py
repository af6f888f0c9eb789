"""Markers within a step: cubic interpolation, held to what the density may do."""

import numpy as np

from nlcl_core.base import Array
from nlcl_core.problem import Laws
from nlcl_core.solvers.characteristics.cells import Cells

_ROUNDING = 1e-11


class Outline:
    """One end of a step: its cubics, and the narrowest and widest that each cell may be."""

    def __init__(self, cells: Cells, laws: Laws) -> None:
        self.cells, self.trends = cells, set() if cells.ring else trends(cells)
        self.rows, widths = np.zeros((5, len(cells.x))), cells.widths
        self.rows[:3] = cells.cubics[1:]
        _, back, second, third = cells.cubics[:, :-1]
        front = back + 2 * second + 3 * third  # the densities at a cell's ends, times its width
        narrowest, widest = widths_allowed(np.maximum(back, front), np.minimum(back, front), laws)
        np.minimum(np.maximum(narrowest, widths / 2), widths, out=self.rows[3, :-1])
        np.maximum(np.minimum(widest, 2 * widths), widths, out=self.rows[4, :-1])


class Between:
    """The markers within a step. `pushes` are the speeds at its two ends, times its length."""

    def __init__(
        self, ends: tuple[Outline, Outline], pushes: tuple[Array, Array], bulge: Array
    ) -> None:
        self._start, self._end = start, end = ends[0].cells, ends[1].cells
        shift = end.x - start.x
        self._terms = np.array([start.x, shift, pushes[0] - shift, shift - pushes[1], bulge])
        self._trend = max(ends[0].trends & ends[1].trends, default=0)
        # Parabolas change little in a step, so they are interpolated too, along with the widths
        # that keep them in range.
        self._outlines = np.array([ends[0].rows.ravel(), ends[1].rows.ravel()])
        self._rows = np.empty((6, len(shift)))
        self._rows[0] = start.cubics[0]

    def frame(self, part: float, edges: Array) -> tuple[Cells, Array, Array]:
        """The cells a part of the way through, their means between edges, and the mass to each."""
        if part >= 1:
            return self._end, *self._end.means(edges)
        both, rows = part * (1 - part), self._rows
        x = np.dot((1, part, both * (1 - part), both * part, 16 * both * both), self._terms)
        if self._start.ring:
            x[-1] = x[0] + (self._start.x[-1] - self._start.x[0])
        np.dot((1 - part, part), self._outlines, out=rows[1:].reshape(-1))
        cells = held(self._start.moved_to(x), rows[4, :-1], rows[5, :-1], self._trend)
        return cells, *cells.means(edges, None if self._trend else rows[:4])


def in_range(density: Array, laws: Laws) -> bool:
    slack = _ROUNDING * laws.high
    return bool(laws.low - slack <= density.min() and density.max() <= laws.high + slack)


def widths_allowed(most: Array, least: Array, laws: Laws) -> tuple[Array, Array]:
    """The narrowest cells for the one mass, and the widest for the other, in the laws' range."""
    widest = least * ((1 + _ROUNDING) / laws.low) if laws.low else np.full(len(least), np.inf)
    return most * ((1 - _ROUNDING) / (laws.high or 1)), widest


def trends(cells: Cells) -> set[int]:
    """Holds 1 if the density never falls along the road, and −1 if it never rises."""
    rounding = 1e-10 * cells.density.max()
    holds = {1: cells.rises.min() >= -rounding, -1: cells.rises.max() <= rounding}
    return {sign for sign in holds if holds[sign]}


def held(cells: Cells, narrowest: Array, widest: Array, trend: int) -> Cells:
    """The cells with their widths in range, and their densities rising or falling by `trend`."""
    widths = cells.widths
    if not (trend or np.count_nonzero(widths < narrowest) or np.count_nonzero(widths > widest)):
        return cells
    allowed = np.minimum(np.maximum(widths, narrowest), widest)
    if trend:
        q = trend * np.maximum.accumulate(trend * cells.mass / allowed)
        np.divide(cells.mass, q, out=allowed, where=(q > 0) & (cells.mass > 0))
    excess = allowed - widths
    if cells.ring:  # the ring keeps its length: cells with room to spare make up the difference
        surplus = excess.sum()
        room = np.minimum(allowed - narrowest if surplus > 0 else widest - allowed, widths)
        excess -= surplus * room / max(room.sum(), abs(surplus), 1e-300)
    x = cells.x.copy()
    x[:-1] -= np.cumsum(excess[::-1])[::-1]
    return cells.moved_to(x)
