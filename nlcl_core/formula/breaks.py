"""Locating the jumps and kinks of a formula, to the last bit."""

from collections.abc import Callable

import numpy as np

from nlcl_core.base import SAMPLES, Array, InputError

_PARTS = 8
_MOST_BREAKS = 5000
_MOST_OPERATIONS = 4e6  # in one round


def find_breaks(
    switches: Callable[[Array], Array], low: float, high: float, operations: int, key: str
) -> Array:
    """Where any row of switches(x) changes sign."""
    x = np.linspace(low, high, SAMPLES)
    points = np.union1d(x, _near_misses(x, switches(x)))[None, :]
    resolution = 1e-17 * (high - low)
    found = []
    while points.size:
        values = switches(points.ravel())
        signs = np.sign(np.nan_to_num(values)).reshape(-1, *points.shape)
        changes = (signs[:, :, 1:] != signs[:, :, :-1]).any(axis=0)
        left, right = points[:, :-1][changes], points[:, 1:][changes]
        if len(left) > min(2 * _MOST_BREAKS, _MOST_OPERATIONS / (_PARTS * operations)):
            raise InputError("has too many jumps or kinks. Use a simpler formula.", key)
        settled = right - left <= np.maximum(2 * np.spacing(np.abs(left)), resolution)
        found.append(right[settled])
        points = np.linspace(left[~settled], right[~settled], _PARTS + 1, axis=1)
    breaks = np.unique(np.concatenate(found))
    distinct = np.diff(breaks, prepend=low) > 2e-15 * max(abs(low), abs(high))
    return breaks[distinct & (breaks < high)]


def _near_misses(x: Array, values: Array) -> Array:
    """Where a switch turns back between samples, as for (x − 0.3)² < 1e-10: parabolas' vertices."""
    before, here, after = values[:, :-2], values[:, 1:-1], values[:, 2:]
    turns = (np.abs(here) < np.abs(before)) & (np.abs(here) <= np.abs(after))
    offset = (before - after)[turns] / (2 * (before - 2 * here + after)[turns])
    vertices: Array = x[1:-1][np.nonzero(turns)[1]] + offset * (x[1] - x[0])
    return vertices[np.abs(offset) <= 1][:SAMPLES]
