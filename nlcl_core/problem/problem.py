"""What a solver is given."""

from dataclasses import dataclass

from nlcl_core.base import Array, InputError, finite, positive, quoted
from nlcl_core.problem.initial import Profile
from nlcl_core.problem.model import Laws
from nlcl_core.problem.road import Road

STEP_RULES = ("published", "cfl")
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
