"""What drivers see ahead: w from the cells between markers.

The sums take one reading u a cell. A tilt inside cells adds ∫ γ'(y − x) d(y) dy, with
d = u' h²/12 in a cell of width h. Summed by parts, that is the same sum over u − d', less
γ(0) d(x) and a like term where the look-ahead ends. So tilts cost no second sum.
"""

import math
from dataclasses import dataclass

import numpy as np

from nlcl_core.base import Array
from nlcl_core.problem import Kernel, Laws, Road, shape_of
from nlcl_core.solvers.characteristics.cells import Cells, locate
from nlcl_core.solvers.characteristics.marker_sums import marker_sum

_GAUSS = np.array([[-1.0], [0.0], [1.0]]) / math.sqrt(12)


@dataclass(frozen=True)
class Detail:
    """What the tilts add to each cell's reading, and d at each marker."""

    readings: Array
    dipoles: Array


class MarkerAverages:
    def __init__(self, laws: Laws, kernel: Kernel, road: Road) -> None:
        self._laws, dx = laws, road.cell_width
        self._sum = marker_sum(kernel, dx, road.length if road.ring else None)
        self.relative_cost = self._sum.relative_cost
        weights = kernel.weights(dx)
        self.cells_seen = len(weights)
        # A kernel that lies within a cell or two has no slope to speak of.
        self._is_resolved = weights.max() <= 0.5
        self._nearest = max(3 * weights[0] - weights[1], 0) / (2 * dx) if self._is_resolved else 0.0
        self._eta, shape = kernel.eta, shape_of(kernel)
        last = float(shape(np.array([shape.reach - 1e-9]))[0])
        self._furthest = last / kernel.eta if last > 1e-3 and self._is_resolved else 0.0

    def detail(self, cells: Cells) -> Detail:
        if not self._is_resolved:
            return Detail(np.zeros(len(cells.mass)), np.zeros(len(cells.x)))
        nodes = cells.density + _GAUSS * cells.parabolas[0]
        behind, middle, ahead = self._laws.v2(nodes.ravel()).reshape(nodes.shape)
        d = cells.padded((ahead - behind) * cells.widths * (math.sqrt(3) / 12), 0.0)
        # The smaller of two neighbours, and 0 at an extreme: no reading leaves their range.
        dipoles = np.minimum(np.maximum(d[:-1], np.minimum(d[1:], 0)), np.maximum(d[1:], 0))
        readings = (behind + ahead) / 2 - middle - (dipoles[1:] - dipoles[:-1]) / cells.widths
        return Detail(readings, dipoles)

    def readings(self, cells: Cells) -> Array:
        """u in each cell, and one more at each end."""
        return self._laws.v2(cells.padded(cells.density, cells.far))

    def at_markers(self, cells: Cells, readings: Array, detail: Detail) -> Array:
        w = self._summed(cells, readings, detail, None)
        w -= self._nearest * detail.dipoles
        if cells.ring:
            w[-1] = w[0]
        return w

    def at(self, cells: Cells, places: Array) -> Array:
        """w at rising places, which on the open road lie ahead of the first marker."""
        places = _on_the_road(cells, places)
        turn = int(places.argmin())
        places = np.roll(places, -turn)
        detail = self.detail(cells)
        w = self._summed(cells, self.readings(cells), detail, places)
        w += self._nearest * _ripple(cells, detail, places)
        return np.roll(w, turn)

    def _summed(self, cells: Cells, readings: Array, detail: Detail, at: Array | None) -> Array:
        far = readings[-1]
        u = readings[1:-1] - far
        u += detail.readings
        w = self._sum(cells.x, u, at)
        w += far
        if self._furthest:
            w -= self._furthest * _ripple(
                cells, detail, (cells.x if at is None else at) + self._eta
            )
        return w


def _ripple(cells: Cells, detail: Detail, places: Array) -> Array:
    """What the sums miss in a cell where the look-ahead begins; its mean over the cell is 0."""
    cell, share = locate(cells.x, _on_the_road(cells, places))
    back, front = (detail.dipoles.take(marker, mode="clip") for marker in (cell, cell + 1))
    return (back + share * (front - back)) * (6 * share * (1 - share) - 1)


def _on_the_road(cells: Cells, places: Array) -> Array:
    """Places wrapped round a ring, or else no further than the last marker."""
    if cells.ring:
        places = cells.x[0] + (places - cells.x[0]) % (cells.x[-1] - cells.x[0])
    within: Array = np.minimum(places, cells.x[-1])
    return within
