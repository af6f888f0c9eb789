"""Where each run of a batch lies in the one flat array that holds them all.

    │ ghosts │ cells of row 0 │ ghosts │ ghosts │ cells of row 1 │ ghosts │ …

A numpy call on a short road costs more than its arithmetic, so further rows are nearly free. And
since the array is flat, a scheme is written as if for one road. What it computes across the seam
of two rows lands in ghost cells, which the boundary fills anew before they are read.

Edge j is the left edge of cell j. speeds[j] lies on edge j and flux[j] on edge j + 1, so the
paper's V_j, at the right edge of cell j, is speeds[j + 1].
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from nlcl_core.base import Array, Indices, aligned_zeros
from nlcl_core.problem import Problem

GHOSTS = 2  # at each end of a row: MUSCL's slope in the first needs the second


@dataclass(frozen=True)
class Layout:
    """Each row holds `cells` cells of one problem, from cell `firsts[row]` of its road on.

    Cell 0 of a road is its window's first. The roads are all rings, all sections or all open.
    """

    problems: tuple[Problem, ...]
    firsts: tuple[int, ...]
    cells: int

    @cached_property
    def rows(self) -> int:
        return len(self.problems)

    @cached_property
    def width(self) -> int:
        return self.cells + 2 * GHOSTS

    @cached_property
    def inner(self) -> slice:
        """The columns that are no ghosts."""
        return slice(GHOSTS, GHOSTS + self.cells)

    @cached_property
    def periodic(self) -> bool:
        return self.problems[0].road.ring

    @cached_property
    def look_behind_cells(self) -> int:
        return max(each.look_behind_cells for each in self.problems)

    @cached_property
    def weights(self) -> list[Array]:
        """Each row's γ_k, from k = −look_behind_cells on."""
        padding = [self.look_behind_cells - each.look_behind_cells for each in self.problems]
        pairs = zip(self.problems, padding, strict=True)
        return [
            np.pad(each.weights, (zeros, 0)) if zeros else each.weights for each, zeros in pairs
        ]

    def zeros(self) -> Array:
        return aligned_zeros(self.rows * self.width)

    def by_row(self, values: Array) -> Array:
        """A view of a flat array, with shape (rows, width)."""
        return values.reshape(self.rows, self.width)

    def spread(self, by_row: Iterable[float]) -> Array:
        """A flat array that has each row's number in all of that row's cells."""
        return np.repeat(np.fromiter(by_row, np.float64), self.width)

    def index(self, row: int, cell: Any) -> Any:
        """Where a cell of a row's road lies in the flat array; or where an array of cells do."""
        return row * self.width + GHOSTS + cell - self.firsts[row]

    def edge_index(self, row: int, edge: Any) -> Any:
        """Where the flux through an edge lies among the fluxes. Edge j is the left of cell j."""
        return self.index(row, edge) - 1

    def road_cells(self, row: int) -> Indices:
        """The cell of the road in each column. On a ring, a ghost is the cell that it repeats."""
        cells: Indices = np.arange(self.width) + self.firsts[row] - GHOSTS
        return cells % self.cells if self.periodic else cells
