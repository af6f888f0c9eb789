"""Speed limits on the grid. A cell that lies partly in a zone is slowed by its share."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from nlcl_core.base import Array
from nlcl_core.problem import Road, Zone
from nlcl_core.solvers.grid.layout import Layout

Allowed: TypeAlias = tuple[float, float]  # the lowest and the highest value that a zone allows
# Cells start to stop − 1 lie in a zone by a share. Only cells that a zone's end cuts get several.
_Part: TypeAlias = tuple[int, int, float, Allowed]


class Zones:
    """Holds a quantity, speed or reading, to what each zone allows: `zones[row][zone]`."""

    def __init__(self, layout: Layout, zones: Sequence[Sequence[tuple[Zone, Allowed]]]) -> None:
        layers: list[Array] = []  # each has a share, a lowest and a highest value for every cell
        blank = np.array([0, -np.inf, np.inf])[:, None, None]
        for row, (problem, own) in enumerate(zip(layout.problems, zones, strict=True)):
            cells = layout.road_cells(row)
            depth = np.zeros(layout.width, np.intp)
            for start, stop, share, allowed in _parts(problem.road, own):
                columns = np.flatnonzero((start <= cells) & (cells < stop))
                if (level := depth[columns].max(initial=0)) == len(layers):
                    layers.append(np.tile(blank, (1, layout.rows, layout.width)))
                layers[level][:, row, columns] = np.array([[share, *allowed]]).T
                depth[columns] += 1
        self.layers = [tuple(layer.reshape(3, -1)) for layer in layers]
        self._cuts_cells = any(((share > 0) & (share < 1)).any() for share, _, _ in self.layers)

    def __call__(self, values: Array) -> Array:
        result = values
        for share, lowest, highest in self.layers:
            held = np.maximum(values, lowest)
            np.minimum(held, highest, out=held)
            if self._cuts_cells:
                held -= values
                held *= share
                held += result
            result = held
        return result


def _parts(road: Road, zones: Sequence[tuple[Zone, Allowed]]) -> list[_Part]:
    spans = [road.span_in_cells(zone.start, zone.end) for zone, _ in zones]
    parts: list[_Part] = []
    for left, right in pairwise(sorted({end for span in spans for end in span})):
        here = [allowed for (a, b), (_, allowed) in zip(spans, zones, strict=True) if a <= left < b]
        if not here:
            continue
        strictest = max(low for low, _ in here), min(high for _, high in here)
        if math.ceil(left) < math.floor(right):
            parts.append((math.ceil(left), math.floor(right), 1.0, strictest))
        for cell in {math.floor(left), math.floor(right)}:
            if 0 < (share := min(right, cell + 1) - max(left, cell)) < 1:
                parts.append((cell, cell + 1, share, strictest))
    return parts
