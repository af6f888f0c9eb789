"""A text file, a workbook or a numpy array as rows of cells."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

from nlcl_core.base import InputError, decode
from nlcl_core.measured.binary import binary_rows
from nlcl_core.measured.numbers import is_number, tidy

HEADING_ROWS = 200
_COMMENT = re.compile(r"\s*\"?(#(?!N/A|NV|DIV/0|VALUE|REF|NUM|NAME)|%|//|!)+")
_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_DATE_THEN_TIME = re.compile(r"(?<=\d[-./]\d\d) (?=\d\d?:)|(?<=\d[./]\d{4}) (?=\d\d?:)")
_MARKED = re.compile(r'["#%!(\[:]|//')
_DELIMITERS = ("\t", ";", " ", ",", "|")
_GLUE = "\x1f"  # a space that separates nothing
_TRIAL_CHARACTERS = 400
_CHUNK_CHARACTERS = 1 << 20


@dataclass(frozen=True)
class Row:
    line: int
    raw: list[str]
    is_comment: bool = False

    @cached_property
    def cells(self) -> list[str]:
        return [tidy(cell) for cell in self.raw]

    @cached_property
    def is_data(self) -> bool:
        return not self.is_comment and len(list(islice(filter(is_number, self.cells), 2))) == 2

    @property
    def filled(self) -> list[int]:
        return [index for index, cell in enumerate(self.cells) if cell]

    def without_padding(self) -> "Row":
        return replace(self, raw=[cell for cell in self.raw if cell.strip()])


class Sheet:
    """A file's rows, split as they are asked for, so that a long file takes little memory."""

    def __init__(self, data: bytes) -> None:
        self.rows: Callable[[], Iterator[Row]]
        self._unsplit: Callable[[], Iterator[object]]
        if (cells := binary_rows(data)) is not None:
            self.rows = lambda: (Row(n, row, bool(_COMMENT.match(row[0]))) for n, row in cells())
            self._unsplit = cells
        else:
            text = decode(data)
            delimiter = _delimiter(text)
            self.rows = lambda: (_split(n, line, delimiter) for n, line in _lines(text))
            self._unsplit = lambda: _lines(text)
        self.head = list(islice((row for row in self.rows() if any(row.cells)), HEADING_ROWS))

    def count(self) -> int:
        return sum(1 for _ in self._unsplit())


def is_padded(header: Row | None, data: list[Row]) -> bool:
    """Whether repeated separators only line the columns up, and stand for no missing value."""
    counts = Counter(len(row.filled) for row in data)
    if header is None:
        return len(counts) == 1 and len({len(row.cells) for row in data}) > 1
    named = header.filled
    full = [row for row in data if len(row.filled) == len(named)]
    return 2 * len(full) > len(data) and any(row.filled != named for row in full)


def unpadded(row: Row, width: int) -> Row:
    row = row.without_padding()
    if len(row.raw) < width and row.is_data:
        raise InputError(
            f"Line {row.line} has {len(row.raw)} of {width} values, and its padding hides which "
            "is missing. Fill it in or remove the row."
        )
    return row


def _lines(text: str) -> Iterator[tuple[int, str]]:
    start, number = 0, 1
    while start < len(text):
        end = text.find("\n", start + _CHUNK_CHARACTERS)
        lines = text[start : end if end >= 0 else None].split("\n")
        yield from (pair for pair in enumerate(lines, number) if pair[1].strip(' \t,;"\xa0'))
        start, number = end + 1 if end >= 0 else len(text), number + len(lines)


def _delimiter(text: str) -> str:
    """The right one gives the most rows of numbers, with the fewest scraps among them."""
    ending = text[-5000:].split("\n")[1:] if text.count("\n", 0, 1 << 20) > HEADING_ROWS else []
    trial = [*islice(_lines(text), HEADING_ROWS), *enumerate(ending[-50:])]

    def merit(delimiter: str) -> tuple[int, int]:
        rows = (_split(n, line[:_TRIAL_CHARACTERS], delimiter) for n, line in trial)
        data = [row for row in rows if row.is_data]
        scraps = sum(
            bool(cell) and not is_number(cell) and cell.lower() != "nan"
            for row in data
            for cell in row.cells
        )
        return len(data), -scraps

    return max(_DELIMITERS, key=merit)


def _split(number: int, line: str, delimiter: str) -> Row:
    if not _MARKED.search(line):
        return Row(number, line.split(None if delimiter == " " else delimiter))
    comment = _COMMENT.match(line)
    line = line[comment.end() :] if comment else line
    if not comment and "#" in line:
        line = re.sub(r"\s#\s.*", "", line)
    if comment and delimiter not in line.strip():  # a header typed above a program's output
        delimiter = next((other for other in "\t;," if other in line.strip()), " ")
    if delimiter == " ":
        line = _spaced(line)
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error as error:
        raise InputError(f"Line {number} cannot be read: {error}.") from None
    if _GLUE in line:
        cells = [cell.replace(_GLUE, " ") for cell in cells]
    return Row(number, cells, comment is not None)


def _spaced(line: str) -> str:
    """Single spaces between cells. A unit stays with its name, and a time with its date."""
    line = _BRACKETS.sub(lambda unit: unit[0].replace(" ", _GLUE), " ".join(line.split()))
    return _DATE_THEN_TIME.sub(_GLUE, re.sub(r"(?<=[^\W\d]) (?=[(\[])", _GLUE, line))
