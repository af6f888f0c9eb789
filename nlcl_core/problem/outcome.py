"""What a solver plans to spend on a problem, and what it hands back."""

from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from nlcl_core.base import Array, Progress, require, spoken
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
        self.joined = np.empty((frames, 0))  # the density that ramps have added to their cells
        self.frames = self._most_ahead = 0

    def add(self, density: Array, ahead: Array, inflow: float, outflow: float) -> None:
        if len(ahead) > self._most_ahead:
            self._most_ahead = len(ahead)
            remedy = "Drivers see them beyond the window. Use fewer frames or a larger dx."
            require("values", len(self.density) * len(ahead), key="frames", remedy=remedy)
        self.density[self.frames] = density
        self.ahead[self.frames] = ahead.copy()
        self.crossed[self.frames] = inflow, outflow
        self.frames += 1


@dataclass
class Outcome:
    record: Record
    time_step: float  # the smallest one used
    steps: int = 0
    markers: tuple[Array, Array] | None = None  # positions and masses at t_end
    trail: list[tuple[Array, Array]] = field(default_factory=list)  # the markers in every frame
    cars_reversed: bool = False
    stopped_at: float | None = None
    warnings: list[str] = field(default_factory=list)

    def stop(self, t: float, cause: str) -> None:
        self.stopped_at = t
        when = spoken(t, "time", 4)
        self.warnings.append(f"The run {cause} at t = {when}. The frames up to then are kept.")


class Solver(Protocol):
    cost: Cost

    def run(self, progress: Progress) -> Outcome: ...
