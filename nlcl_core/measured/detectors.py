"""Rows of time, place and density, gathered into a matrix. Lanes are added up."""

import re

import numpy as np

from nlcl_core.base import Array, InputError
from nlcl_core.measured.cells import Column, Indices
from nlcl_core.measured.hints import require_room

_CRAWLING = 30.0  # km/h
_SMALL_HOURS = re.compile(r"\d[ T]0?[0-3]:\d\d(?![\d:.]* ?pm)|^0?[0-3]:\d\d", re.IGNORECASE)


def density_from(flow: Array, speed: Array, x: Array, t: Array, notes: list[str]) -> Array:
    """With no vehicle counted a lane is empty, unless it is in a jam or its detector is dead."""
    moves = speed > 0
    density = np.where(moves, flow / speed, np.nan)
    is_idle = (flow == 0) & ~moves
    if not (is_idle.any() and moves.any()):
        return density
    rank = np.argsort(np.lexsort((t, x)))
    known = np.flatnonzero(moves)[np.argsort(rank[moves])]
    speed_nearby = np.interp(rank, rank[known], speed[known])
    is_empty = is_idle & (speed_nearby > _CRAWLING) & np.isin(x, x[moves])
    for rows, meaning in (
        (is_empty, "amid moving traffic counts as an empty lane"),
        (is_idle & ~is_empty, "in a jam, or where nothing ever passes, counts as missing"),
    ):
        if rows.any():
            notes.append(f"A flow of 0 with no speed {meaning}; the file has {rows.sum():,}.")
    return np.where(is_empty, 0.0, density)


def gather(
    x: Array, t: Array, density: Array, lane: Indices | None, stamps: Column, notes: list[str]
) -> tuple[Array, Array, Array]:
    places, place = np.unique(x, return_inverse=True)
    times, time = np.unique(t, return_inverse=True)
    require_room(len(times), len(places))
    if lane is not None and lane.any() and len(np.unique(time * len(places) + place)) == len(t):
        notes.append("No place has two rows at one time, so no lanes are added up.")
        lane = None  # the column counts the lanes, or says how many detectors worked
    lanes = 1 if lane is None else int(lane.max()) + 1
    lane = np.zeros_like(place) if lane is None else lane
    lanes_here = np.bincount(np.unique(place * lanes + lane) // lanes)

    rows = np.flatnonzero(~np.isnan(density))
    slot = (time * len(places) + place) * lanes + lane
    rows = rows[np.argsort(slot[rows], kind="stable")]
    repeats = np.diff(slot[rows]) == 0
    if (clashes := repeats & (np.diff(density[rows]) != 0)).any():
        pair = rows[clashes.argmax() :][:2]
        first, second = stamps.lines[pair]
        clock_change = (
            "If the clocks went back that night, as summer time ended, give each time with its "
            "offset, as in 02:30+02:00, or in UTC. "
        )
        raise InputError(
            f"Line {first} and line {second} give different densities for one place and time. "
            + (clock_change if _SMALL_HOURS.search(stamps.texts[pair[0]]) else "")
            + 'If they are lanes, name that column, as in columns={"lane": "its heading"}. '
            "If they are days or directions, keep one."
        )
    rows = np.delete(rows, 1 + np.flatnonzero(repeats))

    box, shape = slot[rows] // lanes, (len(times), len(places))
    total = np.bincount(box, density[rows], shape[0] * shape[1]).reshape(shape)
    counted = np.bincount(box, minlength=total.size).reshape(shape)
    if lanes > 1:
        notes.append(f"The {lanes} lanes are added up; where one is missing, so is their sum.")
    if np.ptp(lanes_here):
        notes.append(
            f"The places have {lanes_here.min()} to {lanes_here.max()} lanes, but a replay takes "
            "the road to be the same all along."
        )
    return places, times, np.where(counted == lanes_here, total, np.nan)
