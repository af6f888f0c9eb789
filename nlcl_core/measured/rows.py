"""A text file or a workbook as rows of cells."""

import csv
import io
import re
import warnings
import zipfile
from dataclasses import dataclass

from nlcl_core.base import InputError, decode, limit, require, require_file_size
from nlcl_core.measured.numbers import is_number

_COMMENT = re.compile(r"\s*\"?(#(?!N/A|DIV/0|VALUE|REF|NUM|NAME)|%|//|!)+")
_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_DELIMITERS = ("\t", ";", " ", ",", "|")
_MOST_COLUMNS = 64
_HEADING_ROWS = 200


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]
    is_comment: bool = False

    @property
    def is_data(self) -> bool:
        return not self.is_comment and sum(map(is_number, self.cells)) >= 2


def read_rows(data: bytes) -> list[Row]:
    if data.startswith(b"PK\x03\x04"):
        return _workbook_rows(data)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("This is an old or locked Excel file. Save it as xlsx or CSV.")
    text = decode(data)
    lines = [(n, line) for n, line in enumerate(text.split("\n"), 1) if line.strip(' \t,;"\xa0')]
    _require_few(len(lines))
    trial = lines[:_HEADING_ROWS] + lines[_HEADING_ROWS:][-50:]
    delimiter = max(_DELIMITERS, key=lambda d: _fit([_split(*line, d) for line in trial]))
    return [row for line in lines if any((row := _split(*line, delimiter)).cells)]


def _require_few(rows: int) -> None:
    if rows > limit("points") + _HEADING_ROWS:
        require("points", rows, key="file", remedy="Thin the table.")


def _fit(rows: list[Row]) -> tuple[int, int]:
    """The right delimiter gives the most rows of numbers, with the fewest scraps among them."""
    data = [row for row in rows if row.is_data]
    scraps = sum(bool(cell) and not is_number(cell) for row in data for cell in row.cells)
    return len(data), -scraps


def _split(number: int, line: str, delimiter: str) -> Row:
    if len(line) > 10_000:
        raise InputError(f"Line {number} is too long. Put each point on a line of its own.")
    comment = _COMMENT.match(line)
    line = line[comment.end() :] if comment else re.sub(r"\s+#\s.*", "", line)
    if delimiter == " ":
        line = " ".join(_BRACKETS.sub("", line).split())
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error as error:
        raise InputError(f"Line {number} cannot be read: {error}.") from None
    return Row(number, [_tidy(cell) for cell in cells[:_MOST_COLUMNS]], comment is not None)


def _tidy(cell: str) -> str:
    return cell.replace("\u200b", "").strip().removeprefix("=").strip("'\"“”").strip()


def _workbook_rows(data: bytes) -> list[Row]:
    import openpyxl  # slow to import, and seldom needed

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            require_file_size(sum(member.file_size for member in archive.infolist()) // 2)
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = {}
            for sheet in book.worksheets:
                sheet.reset_dimensions()
                rows = []
                for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
                    cells = [_spelled(value) for value in values[:_MOST_COLUMNS]]
                    if any(cells):
                        rows.append(Row(line, cells, _COMMENT.match(cells[0]) is not None))
                        _require_few(len(rows))
                    if line > 1 << 20:
                        break
                if sum(row.is_data for row in rows) >= 2 and sheet.sheet_state == "visible":
                    sheets[sheet.title] = rows
    except InputError:
        raise
    except Exception:  # openpyxl lets the errors of zipfile and of its XML parser through
        raise InputError("The file is damaged, or not an xlsx workbook. Save it as CSV.") from None
    if len(sheets) > 1:
        raise InputError(f"The sheets {', '.join(sheets)} all hold numbers. Keep one of them.")
    return next(iter(sheets.values()), [])


def _spelled(value: object) -> str:
    # An exponent marks a true number, which no rule about separators may touch.
    if isinstance(value, float):
        return f"{value:.17e}"
    return "" if value is None else _tidy(str(value))
