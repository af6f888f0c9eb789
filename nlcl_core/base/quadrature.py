"""Means of piecewise smooth functions over cells, and the search for their jumps."""

import numpy as np
from numpy.polynomial.legendre import leggauss

from nlcl_core.base.arrays import Array, Function, first_undefined
from nlcl_core.base.errors import InputError

SAMPLES = 8193  # where a function is looked at first, to find its range and its jumps
_TOLERANCE = 1e-12
_FEWEST_PIECES = 512  # so that a narrow hump inside a wide cell is seen
_MOST_PIECES = 100_000
_CELLS_AT_ONCE = 20_000


def gauss_rule(count: int) -> tuple[Array, Array]:
    """Nodes and weights on [0, 1]."""
    nodes, weights = leggauss(count)
    return (nodes + 1) / 2, weights / 2


_COARSE, _FINE = gauss_rule(4), gauss_rule(5)


def evaluate(function: Function, points: Array, key: str) -> Array:
    """The function's values, refusing any that is not a finite number."""
    with np.errstate(all="ignore"):
        values = function(points)
    if (where := first_undefined(points, values)) is not None:
        raise InputError(
            f"has no finite value at {where:.6g}. Look for a division by zero, or a root or "
            "logarithm of a negative number.",
            key,
        )
    return values


def cell_means(function: Function, edges: Array, breaks: Array, key: str) -> Array:
    """Means between rising edges, to about 1e-12, of a function that is smooth between breaks."""
    return np.concatenate(
        [
            _adaptive_means(function, edges[start : start + _CELLS_AT_ONCE + 1], breaks, key)
            for start in range(0, len(edges) - 1, _CELLS_AT_ONCE)
        ]
    )


def _adaptive_means(function: Function, edges: Array, breaks: Array, key: str) -> Array:
    knots = np.union1d(edges, breaks[(breaks > edges[0]) & (breaks < edges[-1])])
    if len(knots) < _FEWEST_PIECES:
        knots = np.union1d(knots, np.linspace(edges[0], edges[-1], _FEWEST_PIECES))
    start, width = knots[:-1], np.diff(knots)
    cell = np.searchsorted(edges, start, side="right") - 1
    cell_width = np.diff(edges)
    means = np.zeros(len(cell_width))
    allowed = len(start) + _MOST_PIECES
    for _ in range(60):
        coarse, fine = (_gauss(function, start, width, rule, key) for rule in (_COARSE, _FINE))
        share = width / cell_width[cell]
        rough = np.abs(fine - coarse) * share > _TOLERANCE * np.maximum(1, np.abs(fine * share))
        means += np.bincount(cell, np.where(rough, 0, fine * share), len(means))
        if not rough.any():
            return means
        if rough.sum() > allowed:
            break
        half = width[rough] / 2
        start = np.concatenate([start[rough], start[rough] + half])
        width, cell = np.tile(half, 2), np.tile(cell[rough], 2)
    raise InputError(
        f"varies too wildly near {np.median(start):.6g} to be integrated. Use a tamer formula.", key
    )


def _gauss(
    function: Function, start: Array, width: Array, rule: tuple[Array, Array], key: str
) -> Array:
    nodes, weights = rule
    values = evaluate(function, (start + nodes[:, None] * width).ravel(), key)
    values = values.reshape(len(nodes), -1)
    means: Array = values[0] + weights @ (values - values[0])  # exact for a constant
    return means


def find_jumps(function: Function, low: float, high: float, key: str) -> Array:
    """Jumps of a function known only by its values: the changes that survive bisection."""
    x = np.linspace(low, high, SAMPLES)
    y = evaluate(function, x, key)
    least = 1e-10 * np.abs(y).max()
    left, right, y_left, y_right = x[:-1], x[1:], y[:-1], y[1:]
    for _ in range(52):
        keep = np.abs(y_right - y_left) > least
        if not keep.any():
            return np.empty(0)
        left, right, y_left, y_right = left[keep], right[keep], y_left[keep], y_right[keep]
        middle = (left + right) / 2
        y_middle = evaluate(function, middle, key)
        go_left = np.abs(y_middle - y_left) > np.abs(y_right - y_middle)
        left, y_left = np.where(go_left, left, middle), np.where(go_left, y_left, y_middle)
        right, y_right = np.where(go_left, middle, right), np.where(go_left, y_middle, y_right)
    return right


def survey(
    function: Function, low: float, high: float, breaks: Array, key: str
) -> tuple[Array, Array]:
    """Rising points and values that show a function's course: both sides of every break too."""
    nudge = 1e-12 * max(abs(low), abs(high))
    knots = np.concatenate([[low], breaks, [high]])
    parts = [np.linspace(low, high, SAMPLES), breaks - nudge, breaks + nudge]
    points = np.unique(np.clip(np.concatenate([*parts, (knots[1:] + knots[:-1]) / 2]), low, high))
    # The value on a break itself, as in (x <= 0) + (x >= 0), belongs to no stretch of road.
    after = np.searchsorted(knots, points).clip(1, len(knots) - 1)
    clear = np.minimum(points - knots[after - 1], knots[after] - points) > nudge / 2
    clear[[0, -1]] = True
    return points[clear], evaluate(function, points[clear], key)


def refine_peak(function: Function, low: Array, high: Array) -> Array:
    """Where a function with one peak in each [low, high] is largest."""
    rows = np.arange(len(low))
    for _ in range(11):
        points = np.linspace(low, high, 33, axis=1)
        best = function(points.ravel()).reshape(points.shape).argmax(axis=1)
        low, high = points[rows, np.maximum(best - 1, 0)], points[rows, np.minimum(best + 1, 32)]
    peaks: Array = points[rows, best]
    return peaks
