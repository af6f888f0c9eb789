"""The array and function types that the whole package shares."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Function: TypeAlias = Callable[[Array], Array]
Progress: TypeAlias = Callable[[float], None]


def on_arrays(function: Callable[[Any], Any], probe: float) -> Function:
    """Make a callable map arrays to arrays, even if it was written for one number at a time."""
    sample = np.full(2, probe)
    try:
        with np.errstate(all="ignore"):
            result = function(sample)
    except (TypeError, ValueError):
        return np.vectorize(function, otypes=[np.float64])
    if isinstance(result, np.ndarray) and result.shape == (2,) and result.dtype == np.float64:
        return function
    return lambda values: np.zeros_like(values) + function(values)


def first_undefined(points: Array, values: Array) -> float | None:
    """The first point whose value is not a finite number."""
    undefined = ~np.isfinite(values)
    return float(points[undefined][0]) if undefined.any() else None
