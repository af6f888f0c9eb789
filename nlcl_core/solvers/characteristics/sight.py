"""What drivers see ahead: w from the cells between markers.

The sums take one reading u a cell. A tilt inside cells adds ∫ γ'(y − x) d(y) dy, with
d = u' h²/12 in a cell of width h. Summed by parts, that is the same sum over u − d', less
γ(0) d(x). So tilts cost no second sum.
"""

import math
from dataclasses import dataclass

import numpy as np

from nlcl_core.base import Array
from nlcl_core.problem import Kernel, Laws, Road
from nlcl_core.solvers.characteristics.cells import Cells, locate
from nlcl_core.solvers.characteristics.marker_sums import marker_sum

_GAUSS = np.array([[-1.0], [0.0], [1.0]]) / math.sqrt(12)


@dataclass(frozen=True)
class Detail:
    """What the tilts add to each cell's reading, and γ(0) d at each marker."""

    readings: Array
    own: Array


class Sight:
    def __init__(self, laws: Laws, kernel: Kernel, road: Road) -> None:
        self._laws, dx = laws, road.cell_width
        self._sum = marker_sum(kernel, dx, road.length if road.ring else None)
        self.relative_cost = self._sum.relative_cost
        weights = kernel.weights(dx)
        self.cells_seen = len(weights)
        # A kernel that lies within a cell or two has no slope to speak of.
        self._is_resolved = weights.max() <= 0.5
        self._nearest = max(3 * weights[0] - weights[1], 0) / (2 * dx) if self._is_resolved else 0.0

    def detail(self, cells: Cells) -> Detail:
        if not self._is_resolved:
            return Detail(np.zeros(len(cells.mass)), np.zeros(len(cells.x)))
        nodes = cells.density + _GAUSS * cells.parabolas[0]
        behind, middle, ahead = self._laws.v2(nodes.ravel()).reshape(nodes.shape)
        d = cells.padded((ahead - behind) * cells.widths * (math.sqrt(3) / 12), 0.0)
        # The smaller of two neighbours, and 0 at an extreme: no reading leaves their range.
        dipoles = np.minimum(np.maximum(d[:-1], np.minimum(d[1:], 0)), np.maximum(d[1:], 0))
        readings = (behind + ahead) / 2 - middle - (dipoles[1:] - dipoles[:-1]) / cells.widths
        return Detail(readings, self._nearest * dipoles)

    def readings(self, cells: Cells) -> Array:
        """u in each cell, and one more at each end."""
        return self._laws.v2(cells.padded(cells.density, cells.far))

    def at_markers(self, cells: Cells, readings: Array, detail: Detail) -> Array:
        w = self._summed(cells, readings, detail, None)
        w -= detail.own
        if cells.ring:
            w[-1] = w[0]
        return w

    def at(self, cells: Cells, places: Array) -> Array:
        """w at rising places, which on the open road lie ahead of the first marker."""
        turn = 0
        if cells.ring:
            places = cells.x[0] + (places - cells.x[0]) % (cells.x[-1] - cells.x[0])
            turn = int(places.argmin())
            places = np.roll(places, -turn)
        places = np.minimum(places, cells.x[-1])
        detail = self.detail(cells)
        cell, share = locate(cells.x, places)
        w = self._summed(cells, self.readings(cells), detail, places)
        # The rest of the driver's own cell is tilted too.
        w += detail.own.take(cell) * (6 * share * (1 - share) - 1)
        return np.roll(w, turn) if turn else w

    def _summed(self, cells: Cells, readings: Array, detail: Detail, at: Array | None) -> Array:
        far = readings[-1]
        u = readings[1:-1] - far
        u += detail.readings
        w = self._sum(cells.x, u, at)
        w += far
        return w
