"""Whether an open road's window cuts the initial density, which is taken as level beyond it."""

from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from nlcl_core.base import Array, Function, InputError, spoken
from nlcl_core.formula import Program
from nlcl_core.problem.initial import Points, Profile
from nlcl_core.problem.road import Road

_LEVEL = 1e-9  # relative to the highest density
_DISTANCES = np.concatenate(  # from the window, in its lengths
    [np.geomspace(1e-9, 1e-3, 50), np.linspace(1e-3, 2, 2000), np.geomspace(2, 1e5, 2000)]
)


def table_cut(points: Points, profile: Profile, road: Road) -> list[str]:
    x, q = np.array(points).T
    return _warnings(x, q, profile, road)


def function_cut(
    function: Function, profile: Profile, road: Road, marks: Iterable[float] = ()
) -> list[str]:
    """`marks` are places where something narrow may lie, such as the numbers in a formula."""
    far = road.length * _DISTANCES
    parts = [road.x_min - far, road.x_max + far, np.array(list(marks))]
    if isinstance(function, Program):
        for reach in (10 * road.length, 1e4 * road.length):
            with suppress(InputError):  # so many jumps show in the samples
                breaks = function.breaks(road.x_min - reach, road.x_max + reach)
                parts.append((breaks[1:] + breaks[:-1]) / 2)
    x = np.concatenate(parts)
    x = x[(x < road.x_min) | (x > road.x_max)]
    try:
        with np.errstate(all="ignore"):
            return _warnings(x, function(x), profile, road)
    except (ValueError, ArithmeticError, LookupError):
        return []  # a Python function that is meant for the window alone


def _warnings(x: Array, q: Array, profile: Profile, road: Road) -> list[str]:
    warnings = []
    for key, end, level, beyond in (
        ("x_min", road.x_min, profile.left, road.x_min - x),
        ("x_max", road.x_max, profile.right, x - road.x_max),
    ):
        gap = np.where((beyond > 0) & np.isfinite(q), np.abs(q - level), 0)
        gap[gap <= _LEVEL * profile.high + 1e-14 * np.abs(x)] = 0  # far out, rounding grows
        if not gap.any():
            continue
        telling = gap >= min(gap.max() / 2, 0.1 * max(profile.high, 1e-3))
        place = np.where(telling, beyond, np.inf).argmin()
        warnings.append(
            f"The window cuts the initial density: beyond {key} = {spoken(end, 'length')} it is "
            f"taken to stay at {spoken(level, 'density', 4)}, but it differs from that by "
            f"{spoken(gap[place], 'density', 2)} at x = {spoken(x[place], 'length', 4)}. "
            "Widen the window until the density is level beyond it, or use a section or a ring."
        )
    return warnings
