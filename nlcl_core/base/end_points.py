"""Functions that are undefined at single points, as sin(s)/s is at 0, yet have a limit there."""

import numpy as np

from nlcl_core.base.arrays import Array, Function
from nlcl_core.base.quadrature import SAMPLES

_MOST_POINTS = 16
_STEPS = 0.737 * 2.0 ** -np.arange(6, 51, 2)  # at powers of two, rounding would not show


def with_limits(function: Function, low: float, high: float) -> Function:
    """The function, with its limit wherever it lacks a value at a lone sample of [low, high]."""
    x = np.linspace(low, high, SAMPLES)
    with np.errstate(all="ignore"):
        holes = x[~np.isfinite(function(x))]
        if not 0 < len(holes) <= _MOST_POINTS:
            return function
        size = max(abs(low), abs(high))
        offsets = []
        for hole in holes:
            sides = [side for side, end in ((-1, low), (1, high)) if hole != end]
            found = [_settled_offset(function, hole, side * size) for side in sides]
            if not all(found):
                return function
            offsets.append(found[-1])

    def filled(values: Array) -> Array:
        for hole, offset in zip(holes, offsets, strict=True):
            # A few roundings beyond an end count as the end.
            near = np.abs(values - hole) < max(abs(offset), 1e-15 * size)
            values = np.where(near, hole + offset, values)
        return function(values)

    return filled


def _settled_offset(function: Function, point: float, scale: float) -> float:
    """How near the point the values have settled, before rounding spoils them; 0 if they don't."""
    values = function(point + scale * _STEPS)
    if not np.isfinite(values).all():
        return 0.0
    changes = np.abs(np.diff(values))
    settled = np.flatnonzero(changes <= 1e-4 * np.abs(values[:3]).max())
    if not settled.size:
        return 0.0
    best = settled[0]
    # Rounding shows as a change that grows again.
    while best + 1 < len(changes) and changes[best + 1] <= changes[best]:
        best += 1
    if best + 1 < len(changes) and _keeps_growing(np.diff(values[best:])):
        return 0.0
    return float(scale * _STEPS[best + 1])


def _keeps_growing(changes: Array) -> bool:
    """A faint pole, such as that of 1 + 1e-9/s."""
    return bool((changes[1:] * np.sign(changes[0]) >= 0.99 * np.abs(changes[:-1])).all())
