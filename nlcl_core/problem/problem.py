"""What a solver is given."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from nlcl_core.base import Array, Indices, InputError, finite, positive, quoted, spoken
from nlcl_core.problem.ends import Ends
from nlcl_core.problem.initial import Profile
from nlcl_core.problem.kernels import look_behind_cells
from nlcl_core.problem.laws import Laws
from nlcl_core.problem.model import Model
from nlcl_core.problem.objects import Objects
from nlcl_core.problem.road import Road
from nlcl_core.problem.stopping import Slowing

STEP_RULES = ("published", "cfl")
SECTION, ROAD_OBJECTS = "a section", "lights, zones or ramps"
SATURATION, REACTION_TIME, LOOK_BEHIND = "a saturation", "a reaction time", "looking behind"
WIDER_TERMS = (SATURATION, REACTION_TIME, LOOK_BEHIND)
FEATURES = frozenset({SECTION, ROAD_OBJECTS, *WIDER_TERMS})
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


def features_of(model: Model, road: Road, objects: Objects) -> frozenset[str]:
    """What a method may refuse, in the words of its refusal."""
    present = {SECTION: road.section, ROAD_OBJECTS: bool(objects)}
    present |= zip(
        WIDER_TERMS, (bool(model.saturation), model.lags, model.looks_behind), strict=True
    )
    return frozenset(feature for feature, is_present in present.items() if is_present)


def density_bounds(
    initial: Profile, ends: Ends | None, slowing: Slowing | None
) -> tuple[float, float]:
    """The range I of the CFL bound: all that the start, the ends and the objects can bring."""
    sources = [initial, ends.upstream, ends.downstream] if ends else [initial]
    low, high = min(source.low for source in sources), max(source.high for source in sources)
    return (0.0, max(high, slowing.densest)) if slowing else (low, high)


def laws_on_road(
    model: Model, initial: Profile, ends: Ends | None, slowing: Slowing | None
) -> Laws:
    """The laws over all the densities that a run can be foreseen to meet."""
    laws = Laws(model, *density_bounds(initial, ends, slowing))
    if full := laws.saturation_jam:
        if (given := density_bounds(initial, ends, None)[1]) > full * (1 + 1e-9):
            raise InputError(
                f"is 0 at q = {spoken(full, 'density')}, so no traffic can be denser, but the "
                f"density given reaches {spoken(given, 'density')}.",
                "saturation",
            )
        if model.lags_or_looks_behind:
            laws = Laws(model, 0.0, max(laws.high, full))
    laws.require_finite()
    return laws


@dataclass(frozen=True, eq=False)
class Problem:
    laws: Laws
    initial: Profile
    road: Road
    times: Array
    time_step: str | float
    ends: Ends | None = None  # of a section
    objects: Objects = field(default_factory=Objects)
    slowing: Slowing | None = None  # if there are objects
    diffusion: float = 0.0  # D, of a term D ∂xx q on the right-hand side; for a fit's baseline
    smoothing: float = 0.0  # how far the slopes of a fit's local baselines are flattened

    @cached_property
    def t_end(self) -> float:
        return float(self.times[-1])

    @property
    def features(self) -> frozenset[str]:
        return features_of(self.laws.model, self.road, self.objects)

    @cached_property
    def weights(self) -> Array:
        """The kernel's γ_k on the grid. In the local model a driver sees one cell."""
        return self.laws.kernel.weights(self.road.cell_width) if self.laws.kernel else np.ones(1)

    @cached_property
    def look_behind_cells(self) -> int:
        """How many of those weights lie behind the driver."""
        return look_behind_cells(self.laws.kernel, self.road.cell_width) if self.laws.kernel else 0

    @cached_property
    def stop_lines(self) -> list[int]:
        """The edge on which each light stands. A ring's seam is edge 0."""
        edges = [self.road.nearest_edge(light.x) for light in self.objects.lights]
        return [edge % self.road.cells for edge in edges] if self.road.ring else edges

    @cached_property
    def standing_reading(self) -> float:
        """u_0, what drivers read in the densest jam that the objects can make."""
        if not self.slowing:
            return math.nan
        return self.laws.v2(np.array([self.slowing.jam or self.slowing.densest])).item()

    @cached_property
    def ramp_cells(self) -> Indices:
        """The cells under ramps. On the open road one may lie just outside the window."""
        spans = [self.road.span_in_cells(ramp.start, ramp.end) for ramp in self.objects.ramps]
        covered = [np.arange(math.floor(left), math.ceil(right)) for left, right in spans]
        return np.unique(np.concatenate([np.empty(0, np.intp), *covered]))

    def has_blown_up(self, low: float, high: float) -> bool:
        ceiling = _BLOW_UP * max(1.0, self.laws.high)
        return not -ceiling <= low <= high <= ceiling
