"""The exact entropy solution of a Riemann problem for the local model."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nlcl_core.base import Array, evaluate, finite, on_arrays, positive, refine_peak

_STATES = 20_001


def riemann_solution(
    flux: Callable[[Any], Any], *, left: float, right: float, x: ArrayLike, t: float
) -> Array:
    """q(t, x) for ∂t q + ∂x flux(q) = 0, from a jump from `left` to `right` at x = 0.

    The solution follows the convex (rising jump) or concave (falling jump) envelope of the flux.
    Values inside a fan are good to about 1e-8.
    """
    function = on_arrays(flux, finite(left, "left"))
    speeds = np.asarray(x, dtype=np.float64) / positive(t, "t")
    if left == finite(right, "right"):
        return np.full(speeds.shape, float(left))
    sign = 1 if left < right else -1
    states = np.linspace(left, right, _STATES)
    corners, slopes = _envelope(states, evaluate(function, states, "flux"))
    # The state seen at speed ξ is the one that makes sign · (f(q) − ξ q) least.
    nearest = corners[np.searchsorted(slopes, speeds.ravel())]
    rows = speeds.reshape(-1, 1)

    def gain(q: Array) -> Array:
        return sign * ((rows * q.reshape(len(rows), -1)).ravel() - function(q))

    low, high = states[np.maximum(nearest - 1, 0)], states[np.minimum(nearest + 1, _STATES - 1)]
    return refine_peak(gain, low, high).reshape(speeds.shape)


def _envelope(states: Array, values: Array) -> tuple[np.typing.NDArray[np.intp], Array]:
    """The corners of the envelope from the first state to the last, whose slopes rise."""
    q, f = states.tolist(), values.tolist()
    corners: list[int] = [0]
    slopes: list[float] = []
    for index in range(1, len(q)):
        while True:
            slope = (f[index] - f[corners[-1]]) / (q[index] - q[corners[-1]])
            if not slopes or slope > slopes[-1]:
                break
            corners.pop()
            slopes.pop()
        corners.append(index)
        slopes.append(slope)
    return np.array(corners), np.array(slopes)
