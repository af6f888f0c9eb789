"""What a solver is given."""

from dataclasses import dataclass, field

from nlcl_core.base import Array, InputError, finite, positive, quoted
from nlcl_core.problem.ends import Ends
from nlcl_core.problem.initial import Profile
from nlcl_core.problem.model import Laws
from nlcl_core.problem.objects import Objects
from nlcl_core.problem.road import Road
from nlcl_core.problem.stopping import Slowing

STEP_RULES = ("published", "cfl")
_BLOW_UP = 100  # times the larger of 1 and the top of the range I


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


def density_bounds(
    initial: Profile, ends: Ends | None, slowing: Slowing | None
) -> tuple[float, float]:
    """The range I of the CFL bound: all that the start, the ends and the objects can bring."""
    sources = [initial, ends.upstream, ends.downstream] if ends else [initial]
    low, high = min(source.low for source in sources), max(source.high for source in sources)
    return (0.0, max(high, slowing.densest)) if slowing else (low, high)


@dataclass(frozen=True)
class Problem:
    laws: Laws
    initial: Profile
    road: Road
    times: Array
    time_step: str | float
    ends: Ends | None = None  # of a section
    objects: Objects = field(default_factory=Objects)
    slowing: Slowing | None = None  # if there are objects

    @property
    def t_end(self) -> float:
        return float(self.times[-1])

    def has_blown_up(self, low: float, high: float) -> bool:
        ceiling = _BLOW_UP * max(1.0, self.laws.high)
        return not -ceiling <= low <= high <= ceiling
