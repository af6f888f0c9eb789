"""The markers in every frame, from which speeds and the total variation are read."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from nlcl_core.base import Array
from nlcl_core.problem import Laws, Road
from nlcl_core.solvers.characteristics.averages import MarkerAverages
from nlcl_core.solvers.characteristics.cells import Cells

_MARGIN = 4  # markers kept on each side, for the parabolas


@dataclass(frozen=True)
class Trail:
    """Positions and masses by frame. On the open road the density beyond them is `far`."""

    frames: Sequence[tuple[Array, Array]]
    far: float

    def cells(self, frame: int, laws: Laws, road: Road) -> Cells:
        return Cells(*self.frames[frame], road.ring, self.far, bounds_of(laws))

    def averages(self, frames: Sequence[int], laws: Laws, road: Road) -> Array:
        """w at the grid's cell centres in the given frames."""
        assert laws.kernel is not None
        averages, centres = MarkerAverages(laws, laws.kernel, road), road.centres
        result = np.empty((len(frames), len(centres)))
        with np.errstate(all="ignore"):
            for row, frame in zip(result, frames, strict=True):
                row[:] = averages.at(self.cells(frame, laws, road), centres)
        if laws.have_invariant_range:
            np.clip(result, laws.reading.low, laws.reading.high, out=result)
        return result

    def variation(self, laws: Laws, road: Road, inflow: float) -> float:
        """The total variation within the window at the last frame, by which `inflow` has come."""
        first, last = self.cells(0, laws, road), self.cells(-1, laws, road)
        ends = road.edges()[[0, -1]]
        # Each cell gives its mean, or beside a jump the value at that end of its parabola.
        q = np.repeat(last.density[:, None], 3, axis=1)
        tilts, jumps = last.parabolas[0], last.jumps
        for cells, side in ((jumps[jumps < len(q)], 0), (jumps[jumps > 0] - 1, 2)):
            q[cells, side] += (side - 1) * tilts[cells] / 2
        # An empty stretch shrinks without end, but never closes. It lies where its mass says.
        gaps = first.cubics[0, :-1][(first.mass == 0) & (first.rises[:-1] < 0)]
        gaps += last.means(ends)[1][0] - first.means(ends)[1][0] + inflow
        total = last.cubics[0]
        gaps = (gaps + 1e-12) % total[-1] if road.ring and total[-1] else gaps[gaps >= 0]
        nearest = np.rint(np.interp(gaps, total, np.arange(len(total)))).astype(np.intp)
        q = np.column_stack([np.append(q[:, 0], self.far), np.vstack([q, [self.far] * 3])])
        q[nearest, 0] = 0
        if road.ring:
            values = q[:-1].ravel()
            return float(np.abs(values - np.roll(values, 1)).sum())
        inside = (np.append(last.x[1:], np.inf) > ends[0]) & (last.x < ends[1])
        return float(np.abs(np.diff(q[inside].ravel()[1:])).sum())

    def to_arrays(self) -> dict[str, Array]:
        x, mass = zip(*self.frames, strict=True)
        return {
            "trail_x": np.concatenate(x),
            "trail_mass": np.concatenate(mass),
            "trail_ends": np.cumsum([len(row) for row in x], dtype=np.float64),
        }

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Array], far: float) -> "Trail | None":
        if "trail_x" not in arrays:
            return None
        ends = arrays["trail_ends"][:-1].astype(np.intp)
        x = np.split(arrays["trail_x"], ends)
        mass = np.split(arrays["trail_mass"], ends - np.arange(1, len(x)))
        return cls(list(zip(x, mass, strict=True)), far)


def bounds_of(laws: Laws) -> tuple[float, float]:
    return (laws.low, laws.high) if laws.have_invariant_range else (0.0, math.inf)


def within_sight(cells: Cells, road: Road, cells_seen: int) -> tuple[Array, Array]:
    """The markers and masses in the window, and those that its drivers see."""
    if cells.ring:
        return cells.x, cells.mass
    ends = road.x_min - road.dx, road.x_max + (cells_seen + 1) * road.dx
    start, stop = cells.x.searchsorted(ends).tolist()
    start, stop = max(start - _MARGIN, 0), min(stop + _MARGIN, len(cells.mass))
    x, mass = cells.x[start : stop + 1], cells.mass[start:stop]
    # A view keeps its whole array alive, but the frames of one step share their masses.
    return (x, mass) if 2 * len(x) > len(cells.x) else (x.copy(), mass.copy())
