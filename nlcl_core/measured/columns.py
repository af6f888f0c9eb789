"""Finding the position and the density among a file's rows."""

import re
from typing import NamedTuple

from nlcl_core.base import Array, InputError, quoted, require
from nlcl_core.measured.cells import Column, Indices, is_missing, numbers_in, unit_of
from nlcl_core.measured.headings import named, too_many_columns
from nlcl_core.measured.lookalikes import (
    refuse_matrix,
    refuse_several_profiles,
    without_column_numbers,
)
from nlcl_core.measured.numbers import is_number, is_value
from nlcl_core.measured.rows import HEADING_ROWS, Row, Worksheet, is_padded
from nlcl_core.measured.tables import TableShape, take_columns

_ROLES = ("position", "density")
_WIDEST = 64  # columns that are looked at
_UNITS = re.compile(
    r"(?<![a-z])(km|m|mi|miles?|ft|veh|vehicles|cars|fz|kfz)(?![a-z])", re.IGNORECASE
)


class Samples(NamedTuple):
    lines: Indices
    x: Array
    q: Array


def find_samples(sheet: Worksheet, notes: list[str]) -> Samples:
    """The file's points in its own order."""
    header, above, body = _split_at_header(sheet.head)
    if header is None:
        body = without_column_numbers(body, notes)
    data = [row for row in body if row.is_data]
    if not data:
        raise InputError(
            "No row of the file holds a position and a density. It needs two columns of numbers."
        )
    if padded := is_padded(header, data):
        header = header and header.without_padding()
        above, data = ([row.without_padding() for row in rows] for rows in (above, data))
    numeric = sorted(
        {i for row in data[:50] for i, cell in enumerate(row.cells[:_WIDEST]) if is_value(cell)}
    )
    names = _aligned_names(header, data[0], numeric)
    x, q = _choose_columns(names[:_WIDEST], numeric, data)
    if above and not above[-1].is_comment and _looks_like_data(above[-1], x, q):
        body = [above[-1], *body]
    headings = names or [""] * max(numeric[-1] + 1, data[0].filled[-1] + 1)
    samples = [row.cells for row in data]
    layout = TableShape(header or Row(0, []), headings, body[0].line, padded, samples)
    others = [index for index in range(min(len(headings), _WIDEST)) if index not in (x, q)]
    lines, (places, densities, *rest) = take_columns(sheet, layout, [x, q, *others], notes)
    require("points", len(lines), key="file", remedy="Thin the table.")
    units = [unit_of(layout.samples_of(index)) for index in (x, q)]
    positions, values = numbers_in(
        [
            Column(role, lines, texts, unit=unit)
            for role, texts, unit in zip(_ROLES, (places, densities), units, strict=True)
        ]
    )
    refuse_several_profiles(names, positions, dict(zip(others, rest, strict=True)), notes)
    if header and max(x, q) < len(names):
        notes.append(f"Position is the column {quoted(names[x])}, density {quoted(names[q])}.")
    else:
        notes.append(f"No header names the columns: position is column {x + 1}, density {q + 1}.")
    if any(units) or _UNITS.search(f"{headings[x]} {headings[q]}"):
        notes.append("The file names real units, so check the jam density and unit length.")
    return Samples(lines, positions, values)


def _split_at_header(rows: list[Row]) -> tuple[Row | None, list[Row], list[Row]]:
    """The header, the rows between it and the data, and the rows from the first data on."""
    headers = [
        (len(roles), index)
        for index, row in enumerate(rows[:HEADING_ROWS])
        if not row.is_data and len(row.cells) >= 2 and (roles := _roles(row))
    ]
    start = next((index for index, row in enumerate(rows) if row.is_data), len(rows))
    # Numbers in a title block are no data, if a full header follows them.
    full = [index for count, index in headers if count == 2 and not rows[index].is_comment]
    if full and start < full[0] and sum(row.is_data for row in rows[: full[0]]) < 4:
        start = next((i for i in range(full[0], len(rows)) if rows[i].is_data), len(rows))
    width = sum(map(bool, rows[start].cells)) if start < len(rows) else 0
    fitting = [
        (count, index)
        for count, index in headers
        if index < start and (index >= start - 2 or count == 2)
        if sum(map(bool, rows[index].cells)) <= width or not _is_prose(rows[index])
    ]
    if not fitting:
        return None, rows[:start], rows[start:]
    index = max(fitting)[1]
    return rows[index], rows[index + 1 : start], rows[start:]


def _is_prose(row: Row) -> bool:
    """Whether a row wider than the data is a sentence that happens to use a column's name."""
    return row.is_comment or (all(" " not in cell for cell in row.cells) and len(row.cells) > 3)


def _roles(row: Row) -> list[list[int]]:
    return [found for role in _ROLES if (found := named(row.cells[:_WIDEST], role))]


def _aligned_names(header: Row | None, first: Row, numeric: list[int]) -> list[str]:
    if header is None:
        return []
    if len(header.cells) == numeric[-1] and (numeric[0] > 0 or first.cells[0] in ("0", "1")):
        return ["", *header.cells]  # R and pandas give the index column no heading
    if len(header.cells) <= numeric[-1]:
        raise too_many_columns(first)
    return header.cells


def _choose_columns(names: list[str], numeric: list[int], data: list[Row]) -> tuple[int, int]:
    x, q = ([i for i in named(names, role) if i in numeric] for role in _ROLES)
    x = [i for i in x if i not in q]
    rest = [i for i in numeric if i not in x + q]
    if len(numeric) > 2 and rest[:1] == numeric[:1] and _counts_rows(data, numeric[0]):
        rest.pop(0)
    if len(x) > 1 or len(q) > 1 or (not (x and q) and len(x + q + rest) != 2):
        refuse_matrix(names, len(numeric), data)
        raise InputError(
            f"Line {data[0].line} has {len(numeric)} columns of numbers, and it is unclear which "
            "are position and density. Put a header above them that names one x and one q."
        )
    chosen = (x or [rest.pop(0)])[0], (q or rest)[0]
    for column, role in zip(chosen, _ROLES, strict=True):
        heading = names[column : column + 1]
        for other in ("time", "speed", "flow", "lane"):
            if column not in x + q and named(heading, other):
                raise InputError(
                    f"The column {quoted(heading[0])} holds the {other}, and no column is named "
                    f"as the {role}. A profile needs a position and a density."
                )
    return chosen


def _counts_rows(data: list[Row], column: int) -> bool:
    cells = [row.cells[column] for row in data if column < len(row.cells)]
    if not all(cell.isdecimal() and len(cell) < 10 for cell in cells):
        return False
    numbers = sorted(map(int, cells))
    if len(data) >= HEADING_ROWS - 1 and numbers[-1] > len(data):  # some rows of a shuffled table
        return len(set(numbers)) == len(data) and numbers != list(map(int, cells))
    return numbers[0] <= 1 and numbers == list(range(numbers[0], numbers[0] + len(data)))


def _looks_like_data(row: Row, x: int, q: int) -> bool:
    """Whether a row above the data is a first point with a flaw, which must not pass as a title."""
    cells = [*row.cells, *[""] * (max(x, q) + 1)]
    if is_number(cells[x]):
        return len(row.cells) > 1
    is_word = cells[x].replace(" ", "").rstrip(":=").isalpha()
    is_flaw = is_missing(cells[x]) or cells[x].lower().startswith("inf")
    return is_number(cells[q]) and (is_flaw or not is_word)
