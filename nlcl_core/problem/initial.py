"""The initial density on a road: its range, its jumps and its exact cell means."""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any, TypeAlias

import numpy as np

from nlcl_core.base import (
    Array,
    Function,
    InputError,
    as_pairs,
    cell_means,
    find_jumps,
    on_arrays,
    refine_peak,
    require,
    survey,
    with_limits,
)
from nlcl_core.problem.road import Road

Points: TypeAlias = tuple[tuple[float, float], ...]
_DENSEST = 1e6


class Profile:
    """q0 on [x_min, x_max], smooth between `breaks`. Outside it keeps its end values.

    `corners` has the positions and the values of all its extremes, if they are known.
    """

    def __init__(
        self,
        function: Function,
        breaks: Array,
        x_min: float,
        x_max: float,
        corners: tuple[Array, Array] | None = None,
    ) -> None:
        function = function if corners else with_limits(function, x_min, x_max)
        self._function, self._x_min, self._x_max = function, x_min, x_max
        inner = breaks[(breaks > x_min) & (breaks < x_max)]
        self.breaks = np.concatenate([[x_min], inner, [x_max]])
        x, q = corners or survey(function, x_min, x_max, inner, "initial")
        self.left, self.right = float(q[0]), float(q[-1])
        self.low, self.high = float(q.min()), float(q.max())
        if not corners and self.low < self.high:
            self.low, self.high = (self._extreme(x, q, sign) for sign in (-1, 1))
        if self.low < -1e-12 or self.high > _DENSEST:
            worst = q.argmin() if self.low < 0 else q.argmax()
            raise InputError(
                f"is {q[worst]:.6g} at x = {x[worst]:.6g}. A density must lie between 0 and "
                f"{_DENSEST:g}; max(0, …) and min(1, …) cut a formula off.",
                "initial",
            )
        self.low = max(self.low, 0.0)
        nudge = 1e-12 * max(abs(x_min), abs(x_max))
        rise = self(self.breaks + nudge) - self(self.breaks - nudge)
        self.jumps: Array = self.breaks[np.abs(rise) > 1e-7 * self.high]

    def __call__(self, x: Array) -> Array:
        with np.errstate(all="ignore"):
            return self._function(x.clip(self._x_min, self._x_max))

    def means(self, edges: Array) -> Array:
        return np.maximum(cell_means(self, edges, self.breaks, "initial"), 0)

    def _extreme(self, x: Array, q: Array, sign: int) -> float:
        """A sampled extreme, sharpened where it is a smooth one."""
        signed = sign * q
        inner = signed[1:-1]
        tops = 1 + np.flatnonzero((inner > signed[:-2]) & (inner >= signed[2:]))
        tops = tops[np.minimum(x[tops + 1] - x[tops], x[tops] - x[tops - 1]) > 1e-10 * np.ptp(x)]
        peaks = refine_peak(lambda x: sign * self(x), x[tops - 1], x[tops + 1])
        return sign * float(np.fmax.reduce(sign * self(peaks), initial=signed.max()))


@lru_cache(maxsize=8)
def grid_means(profile: Profile, road: Road) -> Array:
    """Means over the window's cells; on the open road, over one more cell at each end too."""
    means = profile.means(road.edges() if road.ring else road.edges(-1, road.cells + 1))
    means.flags.writeable = False
    return means


def as_points(table: object) -> Points:
    """A checked table of (position, density) pairs, in rising order of position."""
    shape_error = InputError(
        "must be a formula in x, or a table of two or more [position, density] pairs.", "initial"
    )
    table = as_pairs(table, "initial")
    if not isinstance(table, Sequence | np.ndarray) or getattr(table, "ndim", 1) == 0:
        raise shape_error
    require("points", len(table), key="initial", remedy="Thin the table.")
    try:
        points = np.array(table, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise shape_error from None
    if points.ndim != 2 or points.shape[1] != 2 or len(points) < 2:
        raise shape_error
    x, q = points.T
    for wrong, problem in (
        (~np.isfinite(points).all(axis=1), "is not a pair of finite numbers"),
        (q < 0, "has a negative density"),
        (np.append(False, x[1:] < x[:-1]), "lies left of the one before; sort the points"),
        (
            np.append([False, False], x[2:] == x[:-2]),
            "is the third at its position; a jump has two",
        ),
    ):
        if wrong.any():
            row = int(wrong.argmax())
            raise InputError(f"point {row + 1}, [{x[row]:g}, {q[row]:g}], {problem}.", "initial")
    return tuple((x, q) for x, q in (points + 0.0).tolist())


@lru_cache(maxsize=4)
def table_profile(points: Points, x_min: float, x_max: float) -> Profile:
    xs, qs = np.array(points).T.copy()
    return straight_profile(xs, qs, x_min, x_max)


def straight_profile(xs: Array, qs: Array, x_min: float, x_max: float) -> Profile:
    """Straight lines between points; a repeated position is a jump."""
    # Left of a jump that sits on x_min the road has the jump's first value.
    left = qs[np.searchsorted(xs, x_min)] if x_min in xs else np.interp(x_min, xs, qs)
    function = partial(_along_lines, xs, qs, x_min, left)
    inside = (xs >= x_min) & (xs <= x_max)
    corners = (
        np.concatenate([[x_min], xs[inside], [x_max]]),
        np.concatenate([[left], qs[inside], [np.interp(x_max, xs, qs)]]),
    )
    return Profile(function, np.unique(xs), x_min, x_max, corners)


def _along_lines(xs: Array, qs: Array, x_min: float, left: float, x: Array) -> Array:
    return np.where(x > x_min, np.interp(x, xs, qs), left)


def as_profile(initial: Callable[[Any], Any] | Sequence[Sequence[float]], road: Road) -> Profile:
    if not callable(initial):
        return table_profile(as_points(initial), road.x_min, road.x_max)
    function = with_limits(on_arrays(initial, road.x_min), road.x_min, road.x_max)
    jumps = find_jumps(function, road.x_min, road.x_max, "initial")
    return Profile(function, np.unique(jumps), road.x_min, road.x_max)
