"""What a solver plans to spend on a problem, and what it hands back."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from nlcl_core.base import Array, require
from nlcl_core.problem.problem import Problem

ABOVE_CFL = "above the CFL bound"  # in a run's warning, where the theorem checks look for it


@dataclass(frozen=True)
class Cost:
    """An estimate. One unit of work is one Godunov update of one cell, or as long as that takes."""

    cells: float
    steps: float
    work: float

    def require_allowed(self) -> None:
        remedy = "Make t_end smaller, or dx, eta or time_step larger."
        require("steps", self.steps, key="t_end", remedy=remedy)
        remedy = "Make dx larger, or t_end or the window smaller."
        require("cells", self.cells, key="dx", remedy=f"Cars cover them by t_end. {remedy}")
        require("work", self.work, key="dx", remedy=remedy)


class Record:
    """The frames of a run, filled in by its solver."""

    def __init__(self, problem: Problem) -> None:
        frames = len(problem.times)
        self.density = np.empty((frames, problem.road.cells))
        self.crossed = np.zeros((frames, 2))  # mass through the window's two ends so far
        # Drivers in the window also see these cells to its right; beyond, the road is constant.
        self.ahead: list[Array] = [np.empty(0)] * frames
        # The density that ramps have added so far to their cells in the window.
        self.joined = np.zeros((frames, problem.road.holds(problem.ramp_cells).sum()))
        self.mass_time = np.zeros(frames)  # ∫ (the window's mass − that at t = 0) dt
        # w at the cell centres, where the window's density of the moment does not tell it.
        self.average = (
            np.zeros_like(self.density) if problem.laws.model.lags_or_looks_behind else None
        )
        self.frames = 0

    def add(
        self, ahead: Array, crossed: ArrayLike, joined: ArrayLike = 0, mass_time: ArrayLike = 0
    ) -> Array:
        """The next frames, a row of each array for each. Returns their densities, to be filled."""
        remedy = "Drivers see them beyond the window. Use fewer frames or a larger dx."
        require("values", len(self.density) * ahead.shape[1], key="frames", remedy=remedy)
        new = slice(self.frames, self.frames + len(ahead))
        self.ahead[new], self.crossed[new], self.joined[new] = ahead.copy(), crossed, joined
        self.mass_time[new], self.frames = mass_time, new.stop
        return self.density[new]


@dataclass
class Outcome:
    record: Record
    time_step: float  # the smallest one used
    steps: int = 0
    markers: tuple[Array, Array] | None = None  # positions and masses at t_end
    trail: list[tuple[Array, Array]] = field(default_factory=list)  # the markers in every frame
    cars_reversed: bool = False
    stopped_at: float | None = None
    stopped_because: str = ""
    warnings: list[str] = field(default_factory=list)
    seconds: float = 0.0

    def stop(self, t: float, cause: str) -> None:
        self.stopped_at, self.stopped_because = t, cause
