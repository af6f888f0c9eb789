"""Densities from trajectories: the time that vehicles spend in a box, over its area.

That is the definition of Edie (1963).
Between two of its rows a vehicle moves in a straight line, which is cut at the boxes' edges.
"""

import math

import numpy as np
from numpy.typing import NDArray

from nlcl_core.base import Array, InputError, require
from nlcl_core.measured.cells import Indices
from nlcl_core.measured.edges import along_the_road
from nlcl_core.measured.hints import require_room

MIRRORED = "Traffic runs towards lower positions, so each position has its sign changed."
_USUAL_BOX, _MOST_BOXES = (20.0, 5.0), (200, 1000)  # in m and s; along the road and in time
_FASTEST = 150.0  # m/s
_HOLE = 600.0  # s without any vehicle, after which nobody was recording
_CHUNK_PIECES = 100_000


def count_in_boxes(
    x: Array,
    t: Array,
    vehicle: Indices,
    edge: Indices | None,
    lines: Indices,
    box: tuple[float | None, float | None],
    direction: str | None,
    notes: list[str],
) -> tuple[Array, Array, Array]:
    """The centres of the boxes along the road and in time, and their densities."""
    order = np.lexsort((t, vehicle))
    x, t, vehicle = x[order], t[order], vehicle[order]
    if edge is not None:
        x = along_the_road(x, t, vehicle, edge[order], notes)
    starts = _stretches(x, t, vehicle, lines[order], notes)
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
    # A row that joins no other must not widen the recording.
    places, times = (np.concatenate([values[starts], values[starts + 1]]) for values in (x, t))
    periods = _periods(np.unique(times))
    spans = np.ptp(places), sum(end - start for start, end in periods)
    dx, dt = map(_box_size, box, spans, _USUAL_BOX, _MOST_BOXES)
    x_edges = _edges(places.min(), places.max(), dx)
    by_period = [_edges(start, end, dt) for start, end in periods]
    t_edges, holes = np.concatenate(by_period), np.cumsum([len(e) for e in by_period])[:-1] - 1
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
        f"of {dx:.4g} m by {dt:.4g} s."
    )
    density = 1000 * spent / np.outer(np.diff(t_edges), np.diff(x_edges))
    x, t = ((edges[1:] + edges[:-1]) / 2 for edges in (x_edges, t_edges))
    return x, np.delete(t, holes), np.delete(density, holes, axis=0)


def _stretches(x: Array, t: Array, vehicle: Indices, lines: Indices, notes: list[str]) -> Indices:
    """The rows from which a vehicle drives on to the next row."""
    same, pause, move = np.diff(vehicle) == 0, np.diff(t), np.abs(np.diff(x))
    joined = same & (pause > 0)
    if not move[joined].any():
        raise InputError("No vehicle moves between two rows, so the file holds no trajectories.")
    way = np.diff(x) * np.sign(np.median(np.diff(x)[joined & (move > 0)]))
    usual_pause, usual_move = np.median(pause[joined]), np.median(move[joined & (move > 0)])
    leaps = same & (move > _FASTEST * pause + 1)
    is_against = np.bincount(vehicle[1:], joined * np.sign(way))[vehicle[1:]] < 0
    restarts = joined & ~is_against & (pause < 1.5 * usual_pause) & (way < -3 * usual_move - 20)
    _require_one_road(restarts, t, vehicle, lines)
    if leaps.sum() > 0.1 * same.sum():
        row = int(leaps.argmax())
        raise InputError(
            f"Line {lines[row]} and line {lines[row + 1]}: a vehicle moves {move[row]:.4g} m in "
            f"{pause[row]:.4g} s. Check the units, and that the file holds one recording."
        )
    # Trackers give a number to another vehicle later on, and on a ring the position starts anew.
    is_back = way < -np.ptp(x[1:][joined]) / 4
    is_lost = pause > max(20 * usual_pause, 60)
    if count := int((broken := joined & (leaps | is_back | is_lost)).sum()):
        notes.append(f"Where a trajectory leaps or pauses, it counts as two ({count:,} times).")
    if not (joined & ~broken).any():
        raise InputError("The trajectories leap at every row. Check the columns and their units.")
    return np.flatnonzero(joined & ~broken)


def _require_one_road(
    restarts: NDArray[np.bool_], t: Array, vehicle: Indices, lines: Indices
) -> None:
    """Positions may start anew on a ring, which no vehicle enters or leaves."""
    firsts = np.flatnonzero(np.diff(vehicle, prepend=-1))
    stays = np.maximum.reduceat(t, firsts) - t[firsts]
    is_ring = np.mean(stays > 0.9 * stays.max()) > 0.9 and stays.max() > 0.9 * np.ptp(t)
    if len(np.unique(vehicle[1:][restarts])) > 0.2 * len(firsts) and not is_ring:
        row = int(restarts.argmax())
        raise InputError(
            f"Line {lines[row]} and line {lines[row + 1]}: a vehicle's position starts anew, as it "
            "does on each edge of a simulator's network. Head the column that names the edge with "
            "'edge', or give each position along the whole road."
        )


def _periods(times: Array) -> list[tuple[float, float]]:
    """When somebody was recording: from and until."""
    pauses = np.diff(times)
    parts = np.split(times, 1 + np.flatnonzero(pauses > max(_HOLE, 20 * np.median(pauses))))
    return [(part[0], part[-1]) for part in parts if len(part) > 1]


def _box_size(given: float | None, span: float, usual: float, most: int) -> float:
    size = given or min(usual * math.ceil(span / usual / most), span / 4)
    require_room(span / size, 1)
    return size


def _edges(low: float, high: float, size: float) -> Array:
    """Boxes from `low` on. A short last one is kept if it is at least half full."""
    return np.minimum(low + size * np.arange(max(round((high - low) / size), 1) + 1), high)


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
