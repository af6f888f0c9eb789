"""Tables of points, for the initial density and a section's ends. They may hold quantities."""

import re
from collections.abc import Sequence
from contextlib import nullcontext

import numpy as np

from nlcl_core.base import InputError, as_pairs, require
from nlcl_core.problem import Points, about_an_end, as_points
from nlcl_core.scenario.frozen import FrozenList, Typed, from_text
from nlcl_core.scenario.quantities import Quantities, has_quantity, in_numbers

# A formula too may start with two brackets, but no comma follows.
_OPENING = re.compile(r"\s*\[\s*\[\s*(?:\"|[-+\d.][^\[\](){},]*,)")


def is_points_text(value: object) -> bool:
    """A table as JSON."""
    return isinstance(value, str) and bool(_OPENING.match(value))


def as_table_of_points(table: object, key: str, quantities: Quantities) -> Points | FrozenList:
    """Plain points if all are bare numbers, and else rows in which quantities stay as typed."""
    table = from_text(table, key, [[0, 0.2], [1, 0.4]])
    if isinstance(table, np.ndarray) and table.dtype.kind in "UO":
        table = table.tolist()
    with nullcontext() if key == "initial" else about_an_end(key):
        table = as_pairs(table, "initial")
        if not (isinstance(table, list | tuple) and any(map(_holds_text, table))):
            return as_points(table)
        require("points", len(table), key="initial", remedy="Thin the table.")
        rows = FrozenList(_as_row(row, index, key, quantities) for index, row in enumerate(table))
        points = as_points(in_numbers(rows))
    return rows if has_quantity(rows) else points


def _holds_text(row: object) -> bool:
    return isinstance(row, list | tuple) and any(isinstance(part, str) for part in row)


def _as_row(row: object, index: int, key: str, quantities: Quantities) -> object:
    if not (isinstance(row, Sequence) and len(row) == 2):
        return row  # refused with the table's shape
    try:
        place = quantities.number(row[0], "x" if key == "initial" else "t")
        return FrozenList([place, quantities.number(row[1], key)])
    except InputError as error:
        raise InputError(f"point {index + 1}: {error.reason}", key) from None


def points_of(table: Points | FrozenList) -> Points:
    """A checked table in the model's numbers."""
    return table if isinstance(table, tuple) else tuple(map(tuple, in_numbers(table)))


def is_flow(value: object) -> bool:
    return isinstance(value, Typed) and value.unit.kind == "flow"
