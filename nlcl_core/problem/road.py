"""The road and its grid."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from nlcl_core.base import Array, Indices, InputError, Summarised, positive, spoken, within

_ROUNDING = 1e-7  # in cells: a centre this close to an end of the window lies on it


@dataclass(frozen=True, kw_only=True)
class Road(Summarised):
    """A window [x_min, x_max] on an endless road, or a ring or a section of that length.

    On the open road the cell centres are the multiples of dx. A ring or a section is cut into the
    whole number of cells whose width comes nearest to dx, starting at x_min.
    """

    x_min: float = -1.5
    x_max: float = 1.5
    dx: float = 0.001
    ring: bool = False
    section: bool = False

    def __post_init__(self) -> None:
        within(self.x_min, "x_min", -1e9, 1e9)
        within(self.x_max, "x_max", -1e9, 1e9)
        positive(self.dx, "dx")
        if self.ring and self.section:
            raise InputError("is a ring or a section, not both.", "road")
        if self.x_max <= self.x_min:
            first, last = spoken(self.x_min, "length"), spoken(self.x_max, "length")
            raise InputError(f"{last} must be above x_min = {first}.", "x_max")
        if self.cells < 2:
            raise InputError(
                f"{spoken(self.dx, 'length')} leaves fewer than two cells between x_min and x_max. "
                "Make dx smaller or the window wider.",
                "dx",
            )

    @cached_property
    def endless(self) -> bool:
        return not (self.ring or self.section)

    @property
    def length(self) -> float:
        return self.x_max - self.x_min

    @cached_property
    def cells(self) -> int:
        if not self.endless:
            return round(self.length / self.dx)
        return math.floor(self.x_max / self.dx + _ROUNDING) - self._first + 1

    @property
    def cell_width(self) -> float:
        return self.dx if self.endless else self.length / self.cells

    @property
    def centres(self) -> Array:
        return self._positions(np.arange(self.cells, dtype=np.float64))

    def edges(self, start: int = 0, stop: int | None = None) -> Array:
        """The edges of cells start to stop − 1, where cell 0 is the window's first."""
        last = self.cells if stop is None else stop
        return self._positions(np.arange(start, last + 1, dtype=np.float64) - 0.5)

    def in_cells(self, x: float) -> float:
        """How many cells lie between the window's first edge and x."""
        cells = (x - self._first_edge) / self.cell_width
        return round(cells) if abs(cells - round(cells)) < 1e-10 else cells

    def in_window(self, x: float) -> float:
        """Likewise, but no further than the window's first and last edge."""
        return min(max(self.in_cells(x), 0), self.cells)

    def span_in_cells(self, start: float, end: float) -> tuple[float, float]:
        left, right = self.in_cells(start), self.in_cells(end)
        return (left, right) if self.endless else (max(left, 0), min(right, self.cells))

    def holds(self, cells: Indices) -> NDArray[np.bool_]:
        """Which of these cells lie in the window."""
        return (cells >= 0) & (cells < self.cells)

    def nearest_edge(self, x: float) -> int:
        """Of two that are equally near, the one upstream."""
        return min(max(math.ceil(self.in_cells(x) - 0.5 - _ROUNDING), 0), self.cells)

    @cached_property
    def _first_edge(self) -> float:
        return float(self.edges(0, 0)[0])

    @property
    def _first(self) -> int:
        return math.ceil(self.x_min / self.dx - _ROUNDING)

    def _positions(self, index: Array) -> Array:
        if not self.endless:
            return self.x_min + (index + 0.5) * self.cell_width
        return (index + self._first) * self.dx
