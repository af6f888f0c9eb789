"""Rows of time, place and density, gathered into a matrix. Lanes are added up."""

import numpy as np

from nlcl_core.base import Array, InputError
from nlcl_core.measured.cells import Indices
from nlcl_core.measured.hints import require_room


def gather(
    x: Array, t: Array, density: Array, lane: Indices | None, lines: Indices, notes: list[str]
) -> tuple[Array, Array, Array]:
    places, place = np.unique(x, return_inverse=True)
    times, time = np.unique(t, return_inverse=True)
    require_room(len(times), len(places))
    lanes = 1 if lane is None else int(lane.max()) + 1
    lane = np.zeros_like(place) if lane is None else lane
    lanes_here = np.bincount(np.unique(place * lanes + lane) // lanes)

    rows = np.flatnonzero(~np.isnan(density))
    slot = (time * len(places) + place) * lanes + lane
    rows = rows[np.argsort(slot[rows], kind="stable")]
    repeats = np.diff(slot[rows]) == 0
    if (clashes := repeats & (np.diff(density[rows]) != 0)).any():
        first, second = lines[rows[clashes.argmax() :][:2]]
        raise InputError(
            f"Line {first} and line {second} give different densities for one place and time. "
            'If they are lanes, name that column, as in columns={"lane": "its heading"}. '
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
