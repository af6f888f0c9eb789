"""Density profiles from files as people save them. What is ambiguous is refused, with its line."""

import os
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from nlcl_core.base import InputError, limit, positive, require
from nlcl_core.measured.binary import array_rows, bytes_of, read_array
from nlcl_core.measured.columns import Samples, find_samples
from nlcl_core.measured.packed import unpacked
from nlcl_core.measured.rows import HEADING_ROWS, Worksheet
from nlcl_core.problem import Points, as_points

_ROUNDING = 1e-9  # of the highest density


@dataclass(frozen=True)
class Reading:
    """A file's points in its own units, and what the user should know of how it was read."""

    samples: Samples
    notes: list[str]

    def scaled(self, jam_density: object = None, unit_length: object = None) -> Points:
        lines, x, q = self.samples
        if jam_density is None and q.max() > 1 + 1e-9:
            raise InputError(
                f"is needed. Line {lines[q.argmax()]} has the density {q.max():g}, and a full jam "
                "is 1. Give the jam density and the unit length in the file's units, or 1 to "
                "keep the numbers.",
                "jam_density",
            )
        jam = 1.0 if jam_density is None else positive(jam_density, "jam_density")
        unit = 1.0 if unit_length is None else positive(unit_length, "unit_length")
        return as_points(np.column_stack([x / unit, q / jam]))


def read_profile(
    path: str | os.PathLike[str] | ArrayLike,
    *,
    jam_density: float | None = None,
    unit_length: float | None = None,
) -> Points:
    """The points in a CSV, TSV, text, xlsx or npy file, for `Scenario(initial=...)`.

    A DataFrame or an array may stand in for the path. Densities are divided by `jam_density`,
    positions by `unit_length`.
    """
    return parse_profile(bytes_of(path)).scaled(jam_density, unit_length)


def parse_profile(data: bytes) -> Reading:
    notes: list[str] = []
    lines, x, q = find_samples(_sheet(unpacked(data)), notes)
    if (is_negative := q < -max(_ROUNDING * q.max(), 1e-12)).any():
        row = is_negative.argmax()
        raise InputError(f"Line {lines[row]}: the density {q[row]:g} is negative.")
    samples = _in_order(Samples(lines, x, np.maximum(q, 0.0)), notes)
    if len(samples.x) < 2:
        raise InputError("The file has only one point. A profile needs two or more.")
    return Reading(samples, notes)


def _sheet(data: bytes) -> Worksheet:
    if (array := read_array(data)) is None:
        sheet = Worksheet(data)
        if (count := sheet.count()) > limit("points") + HEADING_ROWS:
            require("points", count, key="file", remedy="Thin the table.")
        return sheet
    upright = _upright(array)
    require("points", len(upright), key="file", remedy="Thin the table.")
    return Worksheet(lambda: array_rows(upright))


def _upright(array: NDArray[Any]) -> NDArray[Any]:
    """An array with a row for each point."""
    if array.shape != (2, 2):
        return array.T if array.ndim == 2 and len(array) == 2 else array
    ways = [way for way in (array, array.T) if way[0, 0] < way[1, 0] and way[:, 1].min() >= 0]
    ways = [way for way in ways if way[:, 1].max() <= 1] or ways
    if len(ways) == 2 and (array != array.T).any():
        raise InputError(
            "A 2 × 2 array could hold its points in rows or in columns. Add a third point."
        )
    return ways[0] if ways else array


def _in_order(samples: Samples, notes: list[str]) -> Samples:
    steps = np.diff(samples.x)
    rising = bool((steps >= 0).all())
    falling = not rising and bool((steps <= 0).all())
    order = np.arange(len(samples.x))[::-1] if falling else np.argsort(samples.x, kind="stable")
    is_repeat = (np.diff(samples.x[order]) == 0) & (np.diff(samples.q[order]) == 0)
    order = order[np.append(True, ~is_repeat)]
    lines, x, _ = ordered = Samples(samples.lines[order], samples.x[order], samples.q[order])
    if (is_third := x[2:] == x[:-2]).any():
        row = is_third.argmax() + 2
        raise InputError(
            f"Line {lines[row]}: a third density at position {x[row]:g}. A position may occur "
            "twice, which makes a jump."
        )
    if not rising:
        jumps = np.flatnonzero(np.diff(x) == 0)
        for row in jumps.tolist():
            _orient_jump(ordered, row, trust_order=falling)
        notes.append(
            "The rows were sorted by position"
            + (", and each jump turned to fit its neighbours." if jumps.size else ".")
        )
    return ordered


def _orient_jump(samples: Samples, row: int, *, trust_order: bool) -> None:
    """In an unsorted file only a level stretch beside a jump shows which way it goes."""
    lines, x, q = samples
    left = [q[i] for i in (row - 2, row - 1) if i >= 0 and x[i] == x[row - 1]]
    right = [q[i] for i in (row + 2, row + 3) if i < len(x) and x[i] == x[row + 2]]
    first, second = q[row], q[row + 1]
    fits = (first in left) + (second in right)
    fits_turned = (second in left) + (first in right)
    if fits_turned > fits:
        q[row], q[row + 1] = second, first
    elif fits_turned == fits and not trust_order:
        raise InputError(
            f"Line {lines[row]} and line {lines[row + 1]} make a jump at {x[row]:g}, but the rows "
            "are not sorted, so it is unclear which density is on the left. Sort them by position."
        )
