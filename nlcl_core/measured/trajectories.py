"""Densities from trajectories: the time that vehicles spend in a box, over its area.

That is the definition of Edie (1963).
Between two of its rows a vehicle moves in a straight line, which is cut at the boxes' edges.
"""

import math

import numpy as np

from nlcl_core.base import Array, InputError, require
from nlcl_core.measured.cells import Indices
from nlcl_core.measured.hints import require_room

MIRRORED = "Traffic runs towards lower positions, so each position has its sign changed."
_USUAL_BOX, _MOST_BOXES = (20.0, 5.0), (200, 1000)  # in m and s; along the road and in time
_FASTEST = 150.0  # m/s
_CHUNK_PIECES = 100_000


def count_in_boxes(
    x: Array,
    t: Array,
    vehicle: Indices,
    lines: Indices,
    box: tuple[float | None, float | None],
    direction: str | None,
    notes: list[str],
) -> tuple[Array, Array, Array]:
    """The centres of the boxes along the road and in time, and their densities."""
    order = np.lexsort((t, vehicle))
    x, t = x[order], t[order]
    starts = _stretches(x, t, vehicle[order], lines[order], notes)
    moves = x[starts + 1] - x[starts]
    if direction is None and moves.sum() < 0:
        direction = "decreasing"
    sign = -1 if direction == "decreasing" else 1
    if np.maximum(-sign * moves, 0).sum() > 0.25 * np.abs(moves).sum():
        raise InputError(
            "Many of the vehicles drive the other way. Keep the rows of one direction, and check "
            "that the position is the one along the road."
        )
    if sign < 0:
        x = -x
        notes.append(MIRRORED)
    (x_edges, dx), (t_edges, dt) = map(_edges, (x, t), box, _USUAL_BOX, _MOST_BOXES)
    shape = len(t_edges) - 1, len(x_edges) - 1
    require_room(*shape)
    ends = np.cumsum(1 + np.abs(moves) / dx + (t[starts + 1] - t[starts]) / dt)
    require("values", ends[-1], key="x", remedy="Make the boxes larger.")
    spent = np.zeros(shape)
    for part in np.split(starts, np.searchsorted(ends, np.arange(0, ends[-1], _CHUNK_PIECES))):
        x0, x1, t0, t1 = x[part], x[part + 1], t[part], t[part + 1]
        which, row, since, until = _cut(t0, t1, t_edges)
        x0, way, duration = x0[which], (x1 - x0)[which], (t1 - t0)[which] * (until - since)
        x0, x1 = x0 + since * way, x0 + until * way
        which, column, since, until = _cut(np.minimum(x0, x1), np.maximum(x0, x1), x_edges)
        np.add.at(spent, (row[which], column), duration[which] * (until - since))
    notes.append(
        f"The trajectories of {vehicle.max() + 1:,} vehicles, over all lanes, are counted in boxes "
        f"of {dx:.4g} m by {dt:.4g} s. Boxes at the recording's ends miss some: crop them."
    )
    density = 1000 * spent / np.outer(np.diff(t_edges), np.diff(x_edges))
    return (x_edges[1:] + x_edges[:-1]) / 2, (t_edges[1:] + t_edges[:-1]) / 2, density


def _stretches(x: Array, t: Array, vehicle: Indices, lines: Indices, notes: list[str]) -> Indices:
    """The rows from which a vehicle drives on to the next row."""
    same, pause, move = np.diff(vehicle) == 0, np.diff(t), np.abs(np.diff(x))
    joined = same & (pause > 0)
    if not joined.any() or not np.ptp(x):
        raise InputError("No vehicle moves between two rows, so the file holds no trajectories.")
    leaps = same & (move > _FASTEST * pause + 1)
    if leaps.sum() > 0.1 * same.sum():
        row = int(leaps.argmax())
        raise InputError(
            f"Line {lines[row]} and line {lines[row + 1]}: a vehicle moves {move[row]:.4g} m in "
            f"{pause[row]:.4g} s. Check the units, and that the file holds one recording."
        )
    # Trackers give a number to another vehicle later on, and on a ring the position starts anew.
    is_back = np.diff(x) * np.sign(np.median(np.diff(x)[joined & (move > 0)])) < -np.ptp(x) / 4
    is_lost = pause > max(20 * np.median(pause[joined]), 60)
    if count := int((broken := joined & (leaps | is_back | is_lost)).sum()):
        notes.append(f"Where a trajectory leaps or pauses, it counts as two ({count:,} times).")
    if not (joined & ~broken).any():
        raise InputError("The trajectories leap at every row. Check the columns and their units.")
    return np.flatnonzero(joined & ~broken)


def _edges(values: Array, size: float | None, usual: float, most: int) -> tuple[Array, float]:
    """Boxes from the first value on. A short last one is kept if it is at least half full."""
    low, span = float(values.min()), float(np.ptp(values))
    size = size or min(usual * math.ceil(span / usual / most), span / 4)
    require_room(span / size, 1)
    edges = low + size * np.arange(max(round(span / size), 1) + 1)
    return np.minimum(edges, low + span), size


def _cut(low: Array, high: Array, edges: Array) -> tuple[Indices, Indices, Array, Array]:
    """Cut intervals at edges: for each piece its interval, its box, and its ends as fractions."""
    first = np.maximum(np.searchsorted(edges, low, "right") - 1, 0)
    last = np.minimum(np.maximum(np.searchsorted(edges, high) - 1, first), len(edges) - 2)
    counts = np.maximum(last - first + 1, 0)
    which = np.repeat(np.arange(len(low)), counts)
    box = first[which] + np.arange(len(which)) - np.repeat(np.cumsum(counts) - counts, counts)
    low, span = low[which], (high - low)[which]
    since, until = np.zeros(len(box)), np.ones(len(box))
    np.divide(edges[box] - low, span, out=since, where=span > 0)
    np.divide(edges[box + 1] - low, span, out=until, where=span > 0)
    return which, box, since.clip(0, 1), until.clip(0, 1)
