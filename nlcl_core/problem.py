"""What a solver is given, what it plans to spend, and what it hands back."""

from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from nlcl_core.arrays import Array, Progress
from nlcl_core.cells import Cells
from nlcl_core.errors import InputError, finite, positive, quoted
from nlcl_core.initial import Profile
from nlcl_core.model import Laws
from nlcl_core.road import Road
from nlcl_core.size_limits import require

STEP_RULES = ("published", "cfl")
ABOVE_CFL = "above the CFL bound"  # in a run's warning, where the theorem checks look for it
_BLOW_UP = 100  # times the larger of 1 and the highest initial density


def as_time_step(value: object) -> str | float:
    if isinstance(value, str) and value.strip().lower() in STEP_RULES:
        return value.strip().lower()
    try:
        finite(value, "time_step")
    except InputError:
        raise InputError(
            f"{quoted(value)} is not known. Use published, cfl or a number.", "time_step"
        ) from None
    return positive(value, "time_step")


@dataclass(frozen=True)
class Problem:
    laws: Laws
    initial: Profile
    road: Road
    times: Array
    time_step: str | float

    @property
    def t_end(self) -> float:
        return float(self.times[-1])

    def has_blown_up(self, low: float, high: float) -> bool:
        ceiling = _BLOW_UP * max(1.0, self.initial.high)
        return not -ceiling <= low <= high <= ceiling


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
        self.frames = 0

    def add(self, density: Array, ahead: Array, inflow: float, outflow: float) -> None:
        frames = len(self.density)
        remedy = "Drivers see them beyond the window. Use fewer frames or a larger dx."
        require("values", frames * len(ahead), key="frames", remedy=remedy)
        self.density[self.frames] = density
        self.ahead[self.frames] = ahead.copy()
        self.crossed[self.frames] = inflow, outflow
        self.frames += 1


@dataclass
class Outcome:
    record: Record
    time_step: float  # the smallest one used
    steps: int = 0
    markers: Cells | None = None  # at t_end, where they are finer than the grid can show
    cars_reversed: bool = False
    stopped_at: float | None = None
    warnings: list[str] = field(default_factory=list)

    def stop(self, t: float, cause: str) -> None:
        self.stopped_at = t
        self.warnings.append(f"The run {cause} at t = {t:.4g}. The frames up to then are kept.")


class Solver(Protocol):
    cost: Cost

    def run(self, progress: Progress) -> Outcome: ...
