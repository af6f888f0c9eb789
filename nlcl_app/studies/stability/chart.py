"""What the Stability view and its downloads show alike."""

import math
from dataclasses import dataclass

import numpy as np

from nlcl_app.exports.units import Scales
from nlcl_app.styles import COLOUR_SCALES
from nlcl_core import Stability, stability
from nlcl_core.base import Array
from nlcl_core.scenario import profile_of
from nlcl_core.studies import StabilityMap, stability_map

UNSTABLE = COLOUR_SCALES["density"][-2]  # that of congestion
_TABULATED = (50, 20, 10, 5, 3, 2, 1.5, 1, 0.5, 0.2)  # wavelengths, in η
_ROOM_ABOVE = 4  # times the lowest threshold


@dataclass(frozen=True)
class Chart:
    """The map of density against reaction time, in the units shown."""

    densest: float
    latest: float
    region: tuple[Array, Array]  # outlines of where waves grow, parted by NaN
    threshold: tuple[Array, Array]
    scenario: tuple[float, float]

    @classmethod
    def of(cls, result: Stability) -> "Chart":
        scenario, scales = result.scenario, Scales(result.scenario)
        across, up = scales.factor("density"), scales.factor("time")
        found = whole_map(result)
        x, first, last = found.density * across, found.first * up, found.last * up
        lowest = last[last > 0].min(initial=math.inf)
        wanted = _ROOM_ABOVE * lowest if math.isfinite(lowest) else 2 * scenario.eta * up
        latest = _rounded_up(max(wanted, 1.1 * scenario.reaction_time * up))
        # The outline of each part runs along the threshold, and back along the map's edge.
        parts = [(np.fmin(last, latest), latest), (np.minimum(np.nan_to_num(first), latest), 0.0)]
        outlines = [
            ([*x, x[-1], x[0], np.nan], [*edge, level, level, np.nan])
            for edge, level in parts
            if (edge != level).any()
        ]
        return cls(
            _densest(result) * across,
            latest,
            (np.ravel([xs for xs, _ in outlines]), np.ravel([ys for _, ys in outlines])),
            (x, np.minimum(last, 10 * latest)),
            (result.density * across, scenario.reaction_time * up),
        )


def whole_map(result: Stability) -> StabilityMap:
    return stability_map(result.scenario, _densest(result))


def _densest(result: Stability) -> float:
    return max(1.0, profile_of(result.scenario).high, result.density)


def tabulated(result: Stability) -> Stability:
    """The same for a few wavelengths: multiples of η, or the longest that fit a ring."""
    scenario, lengths = result.scenario, result.wavelengths
    few = scenario.eta * np.array(_TABULATED)
    few = lengths[: len(few)] if scenario.road == "ring" else few
    if not result.stable:
        few = np.append(few, lengths[result.growth.argmax()])
    return stability(scenario, result.density, np.unique(few)[::-1].tolist())


def growth_range(growth: Array, unit: float) -> tuple[float, float]:
    """Short waves may fade so fast that they would hide the slow growth of long ones."""
    low, high = min(float(growth.min()), 0), max(float(growth.max()), 0)
    if high > 0:
        low = max(low, min(-4 * high, 0.1 * low))
    room = 0.08 * (high - low) or unit
    return low - room, high + room


def _rounded_up(number: float) -> float:
    decade = 10.0 ** math.floor(math.log10(number))
    return decade * next(first for first in (1, 2, 4, 5, 8, 10, 20) if decade * first >= number)
