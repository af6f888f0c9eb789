"""Columns that divide a table into days, runs, directions or edges, which must not be overlaid."""

import re

import numpy as np

from nlcl_core.base import Array, InputError, quoted
from nlcl_core.measured.cells import Column, Indices, clocks_in, distinct_cells
from nlcl_core.measured.clocks import is_clock
from nlcl_core.measured.headings import named, words
from nlcl_core.measured.hints import Hints
from nlcl_core.measured.tables import TableShape

_SUMO_LANE = re.compile(r"(?!lane_)(.+)_\d+", re.IGNORECASE)  # its edge, then its number
_NAME_ENDINGS = {"id", "no", "nr", "number", "name"}


def find_dividers(layout: TableShape, chosen: dict[str, int], hints: Hints) -> dict[str, int]:
    others = [name if i not in chosen.values() else "" for i, name in enumerate(layout.headings)]
    found = {"direction": named(others, "direction")}
    for divider, role in (("day", "date"), ("run", "run"), ("edge", "edge")):
        # "edge" and "edge id" name the edge, but "edge length" does not.
        last_words = [[w for w in words(name) if w not in _NAME_ENDINGS][-1:] for name in others]
        is_wanted = role not in hints.columns and role not in chosen
        found[divider] = named(["".join(last) for last in last_words], role) if is_wanted else []
    if "vehicle" in chosen:
        found["site"] = [i for i, name in enumerate(others) if name == "Location"]  # NGSIM's
        found["SUMO lane"] = [
            i for i in named(others, "lane") if any(map(_SUMO_LANE.fullmatch, layout.samples_of(i)))
        ]
    return {divider: indices[0] for divider, indices in found.items() if indices}


def on_one_clock(t: Array, columns: dict[str, Column], hints: Hints, notes: list[str]) -> Array:
    """The times, with days that share a clock put one after another. Other mixtures are refused."""
    for divider in ("direction", "site"):
        if divider in columns and len(_labels(columns[divider])[0]) > 1:
            raise _several(columns[divider], "")
    for divider in ("day", "run"):
        if divider in columns and _overlap(t, columns[divider]):
            if divider == "run" or not all(map(is_clock, _labels(columns[divider])[0])):
                raise _several(columns[divider], " whose times overlap")
            t = t + clocks_in(columns[divider], hints.date_order, notes)
    return t


def require_one_road(x: Array, columns: dict[str, Column]) -> None:
    if "edge" in columns and _overlap(x, columns["edge"]):
        raise _several(columns["edge"], " whose positions overlap")


def edges_of(x: Array, columns: dict[str, Column]) -> Indices | None:
    """A number for each row's edge, or None if the positions do not start anew on each."""
    column = columns.get("edge") or columns.get("SUMO lane")
    return _labels(column)[1] if column and _overlap(x, column) else None


def _labels(column: Column) -> tuple[dict[str, int], Indices]:
    """Each label with its first line, and a number for each row's."""
    distinct, inverse = distinct_cells(column)
    names = [text for _, text in distinct]
    if column.role == "SUMO lane":
        names = [match[1] if (match := _SUMO_LANE.fullmatch(name)) else name for name in names]
    lines = {name: line for name, (line, _) in zip(names, distinct, strict=True) if name}
    return lines, np.unique(names, return_inverse=True)[1][inverse]


def _overlap(values: Array, column: Column) -> bool:
    """Whether the rows of two labels share more than a tenth of the shorter one's range."""
    label = _labels(column)[1]
    low, high = np.full(label.max() + 1, np.inf), np.full(label.max() + 1, -np.inf)
    np.minimum.at(low, label, values)
    np.maximum.at(high, label, values)
    order = np.lexsort((high, low))
    low, high = low[order], high[order]
    shared = np.minimum(np.maximum.accumulate(high)[:-1], high[1:]) - low[1:]
    return bool((shared > 0.1 * np.minimum((high - low)[:-1], (high - low)[1:])).any())


def _several(column: Column, clause: str) -> InputError:
    (first, _), (second, line) = [*_labels(column)[0].items(), ("", column.lines[0])][:2]
    return InputError(
        f"Line {line}: the file holds several {column.role}s{clause}, such as {quoted(first)} and "
        f"{quoted(second)}. Keep the rows of one."
    )
