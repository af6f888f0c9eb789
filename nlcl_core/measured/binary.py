"""Workbooks and numpy arrays, spelled out as the cells that a text file would hold."""

import datetime
import io
import math
import warnings
import zipfile
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from nlcl_core.base import InputError, limit, read_bytes, require, require_file_size
from nlcl_core.measured.numbers import is_number, tidy

_Rows: TypeAlias = list[tuple[int, list[str]]]
_LAST_ROW = 1 << 20  # of a worksheet


def bytes_of(source: Any) -> bytes:
    """A file's contents. A DataFrame or an array is read as if it had been saved."""
    if isinstance(source, np.ndarray):
        np.save(file := io.BytesIO(), source)
        return file.getvalue()
    if not hasattr(source, "to_csv"):
        return read_bytes(source)
    table = source.to_frame() if source.ndim == 1 else source
    has_header = list(table.columns) != list(range(table.shape[1]))
    is_matrix = has_header and table.columns.dtype.kind in "fiM"
    only_counts = table.index.names == [None] and table.index.dtype.kind == "i"
    has_index = is_matrix or table.shape[1] == 1 or not only_counts
    return str(table.to_csv(header=has_header, index=has_index)).encode()


def binary_rows(data: bytes) -> Callable[[], Iterator[tuple[int, list[str]]]] | None:
    """A source of numbered rows, or None if the file is text."""
    if data.startswith(b"PK\x03\x04"):
        return _workbook_rows(data).__iter__
    if (array := read_array(data)) is not None:
        return lambda: array_rows(array)
    return None


def read_array(data: bytes) -> NDArray[Any] | None:
    """The table in a .npy file, or None for any other file. Nothing is unpickled."""
    if not data.startswith(npy.MAGIC_PREFIX):
        return None
    file = io.BytesIO(data)
    try:
        is_first = npy.read_magic(file) == (1, 0)
        header = npy.read_array_header_1_0 if is_first else npy.read_array_header_2_0
        shape, is_fortran, kind = header(file)
        fields = [kind[name] for name in kind.names] if kind.names else [kind]
        array = None
        if all(field.kind in "fiu" for field in fields):
            array = np.frombuffer(data, kind, math.prod(shape), file.tell())
            array = array.reshape(shape, order="F" if is_fortran else "C")
    except Exception:  # numpy lets the errors of Python's tokenizer through
        raise InputError("The .npy file is damaged or cut short. Save it again.") from None
    if array is None:
        raise InputError(
            "The .npy file holds no plain numbers, and pickled objects are never loaded. "
            "Save it as np.array(values, dtype=float)."
        )
    if array.ndim != (1 if kind.names else 2) or not array.size:
        raise InputError(
            f"The array has the shape {shape}, but a table has rows and columns. For a profile, "
            "save np.column_stack([x, q])."
        )
    return array


def array_rows(array: NDArray[Any]) -> Iterator[tuple[int, list[str]]]:
    if array.dtype.names:
        yield 0, list(array.dtype.names)
    for line, row in enumerate(array, 1):
        yield line, [_spelled(float(value)) for value in row.tolist()]


def _workbook_rows(data: bytes) -> _Rows:
    import openpyxl  # slow to import, and seldom needed

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            require_file_size(sum(member.file_size for member in archive.infolist()) // 2)
            if any(name.endswith(".npy") for name in archive.namelist()):
                raise InputError("This is an .npz archive. Save one array of it with np.save.")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = {
                sheet.title: rows
                for sheet in book.worksheets
                if sheet.sheet_state == "visible" and _holds_numbers(rows := _sheet_rows(sheet))
            }
    except InputError:
        raise
    except Exception:  # openpyxl lets the errors of zipfile and of its XML parser through
        raise InputError("The file is damaged, or not an xlsx workbook. Save it as CSV.") from None
    if len(sheets) > 1:
        raise InputError(f"The sheets {', '.join(sheets)} all hold numbers. Keep one of them.")
    return next(iter(sheets.values()), [])


def _sheet_rows(sheet: Any) -> _Rows:
    sheet.reset_dimensions()
    rows, size, most = [], 0, limit("file_bytes")
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        # A cell far to the right makes a long row out of a few bytes.
        if (size := size + len(values)) > most:
            require("file_bytes", size, key="file", remedy="Remove the sheet's empty columns.")
        if any(cells := [_spelled(value) for value in values]):
            rows.append((line, cells))
        if line > _LAST_ROW:
            break
    return rows


def _holds_numbers(rows: _Rows) -> bool:
    return sum(sum(is_number(tidy(c)) for c in cells[:64]) >= 2 for _, cells in rows[:1000]) >= 2


def _spelled(value: object) -> str:
    # An exponent marks a true number, which no rule about separators may touch.
    if isinstance(value, float):
        return f"{value:.17e}"
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return "" if value is None else str(value)
