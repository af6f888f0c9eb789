"""Traffic lights on the grid. A light's stop line lies on the nearest cell edge.

No car crosses a red line. The drivers before it read a standing jam, u_0, on all the road beyond
it, so they brake in time and the density stays between empty and jammed:

    u:   V2(q)  V2(q)  V2(q) ┃ u_0  u_0  u_0 …
                             ┗ red light
"""

import math
from collections.abc import Mapping

import numpy as np

from nlcl_core.base import Array, Indices
from nlcl_core.problem import Problem
from nlcl_core.solvers.grid.convolution import Convolution
from nlcl_core.solvers.grid.layout import Layout

Lines = tuple[int, ...]  # edges of one road, in rising order
_NONE = np.empty(0, np.intp)


def red_lines(problem: Problem, t: float) -> tuple[Lines, float]:
    """The lines that are red at a time, and when a light switches next."""
    phases = [light.phase_at(t) for light in problem.objects.lights]
    red = {line for line, (is_red, _) in zip(problem.stop_lines, phases, strict=True) if is_red}
    return tuple(sorted(red)), min((until for _, until in phases), default=math.inf)


class Lights:
    """The lights of a batch. All are green until `switch` says otherwise."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._approaches = _Approaches(layout) if layout.problems[0].laws.kernel else None
        # By row and its red lines: the closed edges, and `_Approaches.cells_before`.
        self._known: dict[tuple[int, Lines], tuple[Indices, Indices, Indices]] = {}
        self._by_row = [(_NONE, _NONE, _NONE)] * layout.rows
        self._closed = self._queued = self._in_approaches = _NONE

    def switch(self, red: Mapping[int, Lines]) -> None:
        """Give some rows their red lines."""
        for row, lines in red.items():
            if (row, lines) not in self._known:
                self._known[row, lines] = self._effects(row, lines)
            self._by_row[row] = self._known[row, lines]
        parts = zip(*self._by_row, strict=True)
        self._closed, self._queued, self._in_approaches = map(np.concatenate, parts)

    def close(self, flux: Array) -> None:
        if self._closed.size:
            flux[self._closed] = 0

    def show_jams(self, reading: Array, average: Array) -> None:
        """Correct the average for the drivers who see a red line."""
        if self._approaches and self._queued.size:
            average[self._queued] = self._approaches.averages(reading)[self._in_approaches]

    def _effects(self, row: int, lines: Lines) -> tuple[Indices, Indices, Indices]:
        layout = self._layout
        # The seam of a ring is both its first edge and its last.
        seam = (layout.cells,) if layout.periodic and 0 in lines else ()
        closed = layout.edge_index(row, np.array([*lines, *seam], np.intp))
        if not (self._approaches and lines):
            return closed, _NONE, _NONE
        return closed, *self._approaches.cells_before(row, lines)


class _Approaches:
    """For every stop line, a short road of its own: the cells that see the line, and then u_0."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        problems = layout.problems
        pairs = [(row, line) for row, each in enumerate(problems) for line in set(each.stop_lines)]
        self._numbers = {pair: number for number, pair in enumerate(pairs)}
        self._behind = layout.look_behind_cells
        # The drivers who see the line, and before them the cells that the last of those see.
        before_lines = max(line - layout.firsts[row] for row, line in pairs)
        on_the_road = layout.cells if layout.periodic else before_lines
        self._seeing = min(max(map(len, layout.weights)) - self._behind, on_the_road)
        self._length = self._seeing + self._behind
        self._width = width = self._length + 1
        cells = [
            self._indices(row, np.arange(line - self._length, line + 1)) for row, line in pairs
        ]
        self._cells = np.concatenate(cells)
        self._standing = np.array([problems[row].standing_reading for row, _ in pairs])
        weights = [layout.weights[row] for row, _ in pairs]
        self._convolve = Convolution(
            weights, width, slice(0, width), periodic=False, offset=-self._behind
        )

    def averages(self, reading: Array) -> Array:
        seen = reading[self._cells]
        seen[self._length :: self._width] = self._standing
        return self._convolve(seen)

    def cells_before(self, row: int, lines: Lines) -> tuple[Indices, Indices]:
        """The cells whose drivers see a red line: in the batch, and among the `averages`."""
        layout, in_batch, among_averages = self._layout, [], []
        before = lines[-1] - layout.cells if layout.periodic else layout.firsts[row]
        for line in lines:
            cells = np.arange(max(before, line - self._seeing), line)  # up to the red one before
            in_batch.append(self._indices(row, cells))
            place = self._numbers[row, line] * self._width + self._length
            among_averages.append(place + cells - line)
            before = line
        return np.concatenate(in_batch), np.concatenate(among_averages)

    def _indices(self, row: int, cells: Indices) -> Indices:
        layout = self._layout
        on_road = cells % layout.cells if layout.periodic else cells.clip(layout.firsts[row] - 1)
        indices: Indices = layout.index(row, on_road)
        return indices
