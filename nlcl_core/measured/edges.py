"""Simulators count a position from the start of its edge. Here the edges are laid end to end."""

import numpy as np

from nlcl_core.base import Array, InputError
from nlcl_core.measured.cells import Indices


def along_the_road(x: Array, t: Array, vehicle: Indices, edge: Indices, notes: list[str]) -> Array:
    """Positions from the start of the first edge. The rows are sorted by vehicle and time."""
    drives_on = (np.diff(vehicle) == 0) & (np.diff(t) > 0)
    crosses = drives_on & (np.diff(edge) != 0)
    stays, rows = np.flatnonzero(drives_on & ~crosses), np.flatnonzero(crosses)
    pairs, pair = np.unique(
        np.column_stack([edge[rows], edge[rows + 1]]), axis=0, return_inverse=True
    )
    following, count = dict(pairs.tolist()), int(edge.max()) + 1
    route = [min(set(range(count)) - set(following.values()), default=0)]
    while route[-1] in following and len(route) < count:
        route.append(following[route[-1]])
    if len(set(route)) < count or not stays.size or len(following) < len(pairs):
        raise InputError(
            f"The positions start anew on each of {count} edges, which form no single road. Keep "
            "the rows of one route, or give each position along the whole road."
        )
    # An edge is as long as vehicles must have driven, at their speeds before and after leaving it.
    speed = np.interp(rows, stays, np.diff(x)[stays] / np.diff(t)[stays])
    lengths = x[rows] + speed * np.diff(t)[rows] - x[rows + 1]
    length_of = {left: np.median(lengths[pair == i]) for i, left in enumerate(following)}
    starts = np.zeros(count)
    starts[route[1:]] = np.cumsum([length_of[left] for left in route[:-1]])
    notes.append(f"The positions start anew on each edge, so all {count} are laid end to end.")
    return x + starts[edge]
