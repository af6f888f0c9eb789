"""Columns of numbers as text, with every digit that it takes to read them back unchanged."""

from collections.abc import Callable, Mapping
from typing import Any, BinaryIO, TypeAlias

from numpy.typing import NDArray

Table: TypeAlias = Mapping[str, NDArray[Any]]
_ROWS_AT_ONCE = 5000


def write_table(
    table: Table, separator: str, file: BinaryIO, checkpoint: Callable[[], None]
) -> None:
    file.write(f"{separator.join(table)}\n".encode())
    for start in range(0, len(next(iter(table.values()))), _ROWS_AT_ONCE):
        columns = (
            map(repr, values[start : start + _ROWS_AT_ONCE].tolist()) for values in table.values()
        )
        file.write(
            "".join(f"{separator.join(row)}\n" for row in zip(*columns, strict=True)).encode()
        )
        checkpoint()
