"""A function replaced by a table of its values, which cannot change and can be pickled."""

import numpy as np

from nlcl_core.base.arrays import Array, Function

_INTERVALS = 2**14


class Tabulated:
    """Cubic between its points, so exact to rounding where smooth. Level beyond [low, high]."""

    def __init__(self, function: Function, low: float, high: float) -> None:
        self._low, self._spacing = low, (high - low) / _INTERVALS or 1.0
        with np.errstate(all="ignore"):
            self._values = np.array(function(np.linspace(low, high, _INTERVALS + 1)))

    def __call__(self, points: Array) -> Array:
        place = np.clip((points - self._low) / self._spacing, 0, _INTERVALS)
        index = np.clip(np.nan_to_num(place).astype(np.intp), 1, _INTERVALS - 2)
        before, left, right, after = (self._values[index + step] for step in range(-1, 3))
        s = place - index
        bend = (2 - s) * (before - 2 * left + right) + (1 + s) * (left - 2 * right + after)
        values: Array = left + s * (right - left) - s * (1 - s) * bend / 6
        return values
