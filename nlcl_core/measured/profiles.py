"""Density profiles from files as people save them. What is ambiguous is refused, with its line."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from nlcl_core.base import InputError, limit, positive, read_bytes, require, require_file_size
from nlcl_core.measured.binary import array_rows, read_array
from nlcl_core.measured.columns import Sample, find_samples
from nlcl_core.measured.rows import HEADING_ROWS, Row, Sheet
from nlcl_core.problem import Points, as_points

_ROUNDING = 1e-9  # of the highest density
_WIDEST = 64  # columns that are looked at


@dataclass(frozen=True)
class Reading:
    """A file's points in its own units, and what the user should know of how it was read."""

    samples: list[Sample]
    notes: list[str]

    def scaled(self, jam_density: object = None, unit_length: object = None) -> Points:
        densest = max(self.samples, key=lambda sample: sample.q)
        if jam_density is None and densest.q > 1 + 1e-9:
            raise InputError(
                f"is needed. Line {densest.line} has the density {densest.q:g}, and a full jam "
                "is 1. Give the jam density and the unit length in the file's units, or 1 to "
                "keep the numbers.",
                "jam_density",
            )
        jam = 1.0 if jam_density is None else positive(jam_density, "jam_density")
        unit = 1.0 if unit_length is None else positive(unit_length, "unit_length")
        return as_points([(sample.x / unit, sample.q / jam) for sample in self.samples])


def read_profile(
    path: str | os.PathLike[str],
    *,
    jam_density: float | None = None,
    unit_length: float | None = None,
) -> Points:
    """The points in a CSV, TSV, text, xlsx or npy file, for `Scenario(initial=...)`.

    Densities are divided by `jam_density`, positions by `unit_length`.
    """
    return parse_profile(read_bytes(path)).scaled(jam_density, unit_length)


def parse_profile(data: bytes) -> Reading:
    require_file_size(len(data))
    samples, notes = find_samples(_rows(data))
    rounding = max(_ROUNDING * max(sample.q for sample in samples), 1e-12)
    for sample in samples:
        if sample.q < -rounding:
            raise InputError(f"Line {sample.line}: the density {sample.q:g} is negative.")
    samples = _in_order([sample._replace(q=max(sample.q, 0.0)) for sample in samples], notes)
    if len(samples) < 2:
        raise InputError("The file has only one point. A profile needs two or more.")
    return Reading(samples, notes)


def _rows(data: bytes) -> list[Row]:
    rows: Iterator[Row]
    if (array := read_array(data)) is None:
        sheet = Sheet(data)
        count, rows = sheet.count(), sheet.rows()
    else:
        array = _upright(array)
        count, rows = len(array), (Row(*row) for row in array_rows(array))
    if count > limit("points") + HEADING_ROWS:
        require("points", count, key="file", remedy="Thin the table.")
    return [row for row in map(_narrowed, rows) if any(row.cells)]


def _narrowed(row: Row) -> Row:
    return Row(row.line, row.raw[:_WIDEST], row.is_comment)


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


def _in_order(samples: list[Sample], notes: list[str]) -> list[Sample]:
    positions = [sample.x for sample in samples]
    rising = positions == sorted(positions)
    falling = not rising and positions == sorted(positions, reverse=True)
    places: dict[float, list[Sample]] = {}
    for sample in reversed(samples) if falling else samples:
        here = places.setdefault(sample.x, [])
        if not here or here[-1].q != sample.q:
            here.append(sample)
        if len(here) > 2:
            raise InputError(
                f"Line {sample.line}: a third density at position {sample.x:g}. A position may "
                "occur twice, which makes a jump."
            )
    groups = [places[x] for x in sorted(places)]
    if not rising:
        for index, group in enumerate(groups):
            if len(group) == 2:
                left = [sample.q for other in groups[max(index - 1, 0) : index] for sample in other]
                right = [sample.q for other in groups[index + 1 : index + 2] for sample in other]
                _orient_jump(group, left, right, trust_order=falling)
        joined = any(len(group) == 2 for group in groups)
        notes.append(
            "The rows were sorted by position"
            + (", and each jump turned to fit its neighbours." if joined else ".")
        )
    return [sample for group in groups for sample in group]


def _orient_jump(
    pair: list[Sample], left: list[float], right: list[float], *, trust_order: bool
) -> None:
    """In an unsorted file only a level stretch beside a jump shows which way it goes."""
    first, second = pair
    fits = (first.q in left) + (second.q in right)
    fits_turned = (second.q in left) + (first.q in right)
    if fits_turned > fits:
        pair.reverse()
    elif fits_turned == fits and not trust_order:
        raise InputError(
            f"Line {first.line} and line {second.line} make a jump at {first.x:g}, but the rows "
            "are not sorted, so it is unclear which density is on the left. Sort them by position."
        )
