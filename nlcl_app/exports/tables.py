"""Columns as text, with every digit that it takes to read their numbers back unchanged."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, BinaryIO, TypeAlias

import numpy as np
from numpy.typing import NDArray

from nlcl_app.exports.latex import escaped

Table: TypeAlias = Mapping[str, NDArray[Any]]
_ROWS_AT_ONCE = 5000


def write_table(
    table: Table,
    separator: str,
    file: BinaryIO,
    checkpoint: Callable[[], None],
    warnings: Sequence[str] = (),
) -> None:
    """Commas make a CSV file, and spaces a table for pgfplots.

    Warnings go into a last column, in its first row. Comment lines would spoil the numbers' columns
    for a spreadsheet or pandas.
    """
    rows = len(next(iter(table.values())))
    if warnings:
        cells = np.full(rows, "", object)
        cells[:1] = " ".join(warnings)
        table = {**table, "warnings_of_run" if "warnings" in table else "warnings": cells}
    as_text = _for_a_spreadsheet if separator == "," else _for_pgfplots
    file.write(f"{separator.join(table)}\n".encode())
    for start in range(0, rows, _ROWS_AT_ONCE):
        columns = (
            map(
                as_text if v.dtype.kind in "UO" else repr, v[start : start + _ROWS_AT_ONCE].tolist()
            )
            for v in table.values()
        )
        file.write(
            "".join(f"{separator.join(row)}\n" for row in zip(*columns, strict=True)).encode()
        )
        checkpoint()


def _for_a_spreadsheet(text: str) -> str:
    text = " ".join(text.split())
    if text.startswith(("=", "+", "-", "@")):  # a spreadsheet would run it as its own formula
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if re.search('[,;"]', text) else text


def _for_pgfplots(text: str) -> str:
    return text if re.fullmatch(r"[A-Za-z0-9.-]+", text) else f"{{{escaped(text)}}}"
