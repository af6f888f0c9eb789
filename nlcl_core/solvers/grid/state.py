"""Where one run stands between two strides."""

from dataclasses import dataclass
from typing import NamedTuple

from nlcl_core.base import Array
from nlcl_core.problem import Laws


class Past(NamedTuple):
    """What drivers remember: some rows over the active range and its ghosts, and their times."""

    times: list[float]
    values: Array


@dataclass(frozen=True)
class RunState:
    q: Array  # the active range
    first: int  # the index of its first cell; the window starts at 0
    laws: Laws  # over the densities met so far
    dt: float
    crossed: Array  # the mass that has crossed the window's two ends
    joined: Array  # the density that ramps have added to their cells
    frames: int
    past: Past | None = None  # for a reaction time
    mass_time: float = 0.0  # ∫ (the window's mass − that at t = 0) dt
    t: float = 0.0
    steps: int = 0
    wrong_guesses: int = 0  # of the active range
    cars_reversed: bool = False
    blown_up: bool = False
