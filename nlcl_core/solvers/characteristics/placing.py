"""Where the markers start: on the grid's edges, on jumps and kinks, and closer on steep slopes."""

import numpy as np

from nlcl_core.base import Array
from nlcl_core.problem import Profile

_APART = 1e-9  # in cells; nearer places count as one
_MOST_KINKS = 4  # in one cell; where a table is denser, its slopes place the markers
_MOST_HALVINGS = 12
_MOST_ADDED = 4  # times the grid's edges


def place_markers(initial: Profile, edges: Array, coarsest: float) -> Array:
    """Markers from the first edge to the last. `coarsest` caps a cell's width × its variation."""
    dx = edges[1] - edges[0]
    corners = np.union1d(initial.jumps, _kinks(initial, edges))
    corners = corners[(corners > edges[0] + _APART * dx) & (corners < edges[-1] - _APART * dx)]
    corners = corners[np.diff(corners, prepend=-np.inf) > _APART * dx]
    nearest = np.rint((corners - edges[0]) / dx).astype(np.intp)
    crowded = nearest[np.abs(edges[nearest] - corners) < dx / 4]
    crowded = crowded[(crowded > 0) & (crowded < len(edges) - 1)]
    markers = [np.union1d(np.delete(edges, crowded), corners)]
    start, width = markers[0][:-1], np.diff(markers[0])
    allowed = _MOST_ADDED * len(edges)
    for _ in range(_MOST_HALVINGS):
        q = initial((start + np.array([[1e-4], [0.5], [1 - 1e-4]]) * width).ravel())
        steep = np.abs(np.diff(q.reshape(3, -1), axis=0)).sum(axis=0) * width > coarsest
        allowed -= int(steep.sum())
        if allowed < 0 or not steep.any():
            break
        start, width = start[steep], width[steep] / 2
        markers.append(start + width)
        start, width = np.concatenate([start, start + width]), np.tile(width, 2)
    return np.unique(np.concatenate(markers))


def _kinks(initial: Profile, edges: Array) -> Array:
    breaks, step = initial.breaks, 1e-3 * (edges[1] - edges[0])
    turn = initial(breaks - step) - 2 * initial(breaks) + initial(breaks + step)
    kinks = breaks[np.abs(turn) > 1e-12 * initial.high]
    cell = np.searchsorted(edges, kinks)
    sparse: Array = kinks[np.bincount(cell)[cell] <= _MOST_KINKS]
    return sparse
