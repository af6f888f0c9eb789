"""The array and function types that the whole package shares, and small tools for them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Function: TypeAlias = Callable[[Array], Array]
Progress: TypeAlias = Callable[[float], None]


def on_arrays(function: Callable[[Any], Any], probe: float) -> Function:
    """Make a callable map arrays to arrays, even if it was written for one number at a time."""
    sample = np.full(2, probe)
    try:
        with np.errstate(all="ignore"):
            result = function(sample)
    except (TypeError, ValueError):
        return np.vectorize(partial(_or_nan, function), otypes=[np.float64])
    if isinstance(result, np.ndarray) and result.shape == (2,) and result.dtype == np.float64:
        return function
    return lambda values: np.zeros_like(values) + function(values)


def _or_nan(function: Callable[[Any], Any], value: float) -> Any:
    """Where math.sqrt or math.exp would raise, numpy's functions give no number."""
    try:
        return function(value)
    except (ValueError, ArithmeticError):
        return math.nan


def aligned_zeros(*shape: int) -> Array:
    """Zeros that start on a cache line. Vector stores into them are up to twice as fast."""
    size = math.prod(shape)
    room = np.zeros(size + 7)
    start = -room.ctypes.data % 64 // 8
    return room[start : start + size].reshape(shape)


@dataclass(frozen=True)
class Composed:
    outer: Function
    inner: Function

    def __call__(self, values: Array) -> Array:
        return self.outer(self.inner(values))


def cells_of(points: Array, knots: Array) -> Indices:
    """For each point, the last knot not above it; either of two, if rounding cannot tell.

    For rising points this is several times faster than a binary search.
    """
    return np.interp(points, knots, np.arange(len(knots), dtype=np.float64)).astype(np.intp)


def first_undefined(points: Array, values: Array) -> float | None:
    """The first point whose value is not a finite number."""
    undefined = ~np.isfinite(values)
    return float(points[undefined][0]) if undefined.any() else None
