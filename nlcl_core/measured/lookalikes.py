"""Files that would pass for a profile, and give a wrong one."""

import re

import numpy as np

from nlcl_core.base import Array, InputError, quoted
from nlcl_core.measured.cells import Texts
from nlcl_core.measured.headings import counts_from_zero, named
from nlcl_core.measured.numbers import is_number, read_numbers
from nlcl_core.measured.rows import Row

_RECORDING = "For a whole recording, use the Measured view, `nlcl fit` or read_traffic."
_WHOLE, _WHOLE_AS_FLOAT = re.compile(r"-?\d+"), re.compile(r"-?\d+[.,]0+(e\+00)?")


def without_column_numbers(body: list[Row], notes: list[str]) -> list[Row]:
    """The rows without the header 0, 1 that pandas writes above unnamed columns."""
    if len(body) < 2 or not counts_from_zero([cell for cell in body[0].cells if cell]):
        return body
    first, rest = body[0], [row for row in body[1:] if row.is_data]
    has_index = all(len(row.filled) == len(first.filled) + 1 for row in rest)
    if not rest or not (has_index or len(first.filled) > 2 or _is_no_point(first, rest)):
        return body
    notes.append(f"Line {first.line} only numbers the columns, so it is no point.")
    return body[1:]


def _is_no_point(first: Row, rest: list[Row]) -> bool:
    """A true point (0, 1) continues the order of the others, and is spelled as they are."""
    pairs = [row.without_padding() for row in rest]
    columns = [[row.cells[index] for row in pairs] for index in (0, 1)]
    if not all(map(is_number, columns[0] + columns[1])):
        return False
    numbers = read_numbers([(row.line, cell) for row in pairs for cell in row.cells[:2]])
    x, q = numbers[::2], numbers[1::2]

    def is_ordered(values: list[float]) -> bool:
        return values in (sorted(values), sorted(values, reverse=True))

    if is_ordered(x) and not is_ordered([0.0, *x]):
        return True
    bare = [[bool(_WHOLE.fullmatch(cell)) for cell in column] for column in columns]
    if any(any(column) and not all(column) for column in bare):
        return False  # pandas spells a whole column one way
    if any(map(_WHOLE_AS_FLOAT.fullmatch, columns[0] + columns[1])):
        return True
    if all(bare[0]) and is_ordered(x) and x[0] != 0 and max(q) <= 1:
        return False
    raise InputError(
        f"Line {first.line} could be the point (0, 1), or the header that pandas gives unnamed "
        "columns. Put the header x,q above it, or in its place."
    )


def refuse_matrix(names: list[str], columns: int, data: list[Row]) -> None:
    """Many columns of one kind are places or times, and no header would help."""
    kinds = {re.sub(r"[-+\d.,:\s]+", "", name) for name in names[1:]}
    if columns <= 3 or len(kinds) > 2:
        return
    if len(data) <= 2:
        raise InputError(
            "The numbers run along the rows, or are a space–time matrix. A profile has a row for "
            "each point: save it as two columns, position and density."
        )
    raise InputError(
        "This looks like a space–time matrix, with densities at many places and times. "
        "A profile is one moment: save it as two columns, position and density. " + _RECORDING
    )


def refuse_several_profiles(
    names: list[str], places: Array, others: dict[int, Texts], notes: list[str]
) -> None:
    """Rows of several lanes or times would be joined into a sawtooth."""
    kinds = {i: role for role in ("date", "time", "lane", "direction") for i in named(names, role)}
    for column, texts in others.items():
        values = np.strings.strip(texts)
        count, kind = len(set(values.tolist()) - {""}), kinds.get(column)
        if count < 2:
            continue
        name = quoted(names[column]) if names[column : column + 1] > [""] else f"{column + 1}"
        if kind == "time" and count == len(places) == len(np.unique(places)):
            notes.append(f"Each point has a time of its own in the column {name}.")
        elif kind or (2 * count <= len(places) and _both_ends_differ(places, values)):
            raise InputError(
                f"The column {name} holds {count} {kind or 'different value'}s, so the file has "
                f"several profiles. Keep the rows of one {kind or 'value'}. {_RECORDING}"
            )


def _both_ends_differ(places: Array, values: Texts) -> bool:
    """A jump repeats a position too, but hardly the first and the last."""
    return all(len(set(values[places == end].tolist())) > 1 for end in places[[0, -1]])
