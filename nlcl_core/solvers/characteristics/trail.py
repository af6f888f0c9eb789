"""The markers in every frame, from which speeds and the total variation are read."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from nlcl_core.base import Array
from nlcl_core.problem import Laws, Road
from nlcl_core.solvers.characteristics.cells import Cells
from nlcl_core.solvers.characteristics.sight import Sight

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
        sight, centres = Sight(laws, laws.kernel, road), road.centres
        result = np.empty((len(frames), len(centres)))
        with np.errstate(all="ignore"):
            for row, frame in zip(result, frames, strict=True):
                row[:] = sight.at(self.cells(frame, laws, road), centres)
        if laws.keep_bounds:
            np.clip(result, laws.reading.low, laws.reading.high, out=result)
        return result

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
    return (laws.low, laws.high) if laws.keep_bounds else (0.0, math.inf)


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
