"""The result of a run."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from nlcl_core.base import Array, for_a_loop
from nlcl_core.problem import Laws, Road
from nlcl_core.solvers.characteristics import Cells
from nlcl_core.solvers.grid import LookAhead

if TYPE_CHECKING:
    from nlcl_core.scenario import Scenario


@dataclass(frozen=True)
class Context:
    """What lies behind a solution, from which speeds, cars and checks are worked out."""

    laws: Laws
    road: Road
    ahead: Array  # (frames, any): the cells right of the window, ending in the far state
    markers: Cells | None


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Solution:
    """Cell means of the density, with shape (frames, cells), at times `t` and cell centres `x`."""

    t: Array
    density: Array
    inflow: Array  # mass that has entered at the window's left end by each frame
    outflow: Array  # and left at its right end
    time_step: float  # the smallest one used
    steps: int
    seconds: float
    warnings: tuple[str, ...]
    stopped_at: float | None  # when the run blew up; its frames end before that
    scenario: "Scenario | None" = None
    _context: Context = field()

    def __repr__(self) -> str:
        return f"<Solution: {len(self.t)} frames to t = {self.t[-1]:g}, {len(self.x)} cells>"

    @cached_property
    def x(self) -> Array:
        return self._context.road.centres

    @property
    def dx(self) -> float:
        """The cells' true width, which on a ring may differ a little from the one asked for."""
        return self._context.road.cell_width

    @cached_property
    def average(self) -> Array:
        """w, what a driver at each cell centre sees ahead."""
        return averages(self, range(len(self.t)))

    @cached_property
    def speed(self) -> Array:
        return speeds(self, self.average)

    @property
    def flux(self) -> Array:
        return self.density * self.speed

    @cached_property
    def _range(self) -> tuple[float, float]:
        return float(self.density.min()), float(self.density.max())

    @property
    def mass_error(self) -> float:
        """The largest gap between the change of mass in the window and what crossed its ends."""
        mass = self.density.sum(axis=1) * self.dx
        return float(np.abs(mass - mass[0] - self.inflow + self.outflow).max())


def context_of(run: Solution) -> Context:
    """For this project's own modules; a Context is no part of the public interface."""
    return run._context


def density_range(run: Solution) -> tuple[float, float]:
    return run._range


def averages(run: Solution, frames: Sequence[int]) -> Array:
    """w at the cell centres in the given frames."""
    context = context_of(run)
    laws, cells = context.laws, len(run.x)
    result = np.empty((len(frames), cells))
    look_ahead = laws.kernel and LookAhead(laws.kernel.weights(run.dx), ring=context.road.ring)
    v2 = for_a_loop(laws.v2)
    with np.errstate(all="ignore"):
        for row, frame in zip(result, frames, strict=True):
            reading = v2(np.concatenate([run.density[frame], context.ahead[frame]]))
            if look_ahead:
                at_edges = look_ahead(reading)
                np.add(at_edges[:cells], at_edges[1 : cells + 1], out=row)
                row *= 0.5
            else:
                row[:] = reading[:cells]
    return result


def speeds(run: Solution, average: Array) -> Array:
    with np.errstate(all="ignore"):
        return context_of(run).laws.v1(average.ravel()).reshape(average.shape)


def nearest_frame(times: Array, t: float | None) -> int:
    """The frame nearest to a time; the last if none is given."""
    return len(times) - 1 if t is None else int(np.abs(times - t).argmin())
