"""A text file, a workbook or a numpy array as rows of cells."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple, TypeAlias

from nlcl_core.base import InputError, decode
from nlcl_core.measured.binary import binary_rows
from nlcl_core.measured.clocks import NAMED_DATE
from nlcl_core.measured.numbers import is_value, tidy

HEADING_ROWS = 200
SUMMARY_WORDS = ("total", "sum", "gesamt", "mean", "average", "mittelwert", "moyenne")
_COMMENT = re.compile(r"\s*\"?(#(?!N/A|NV|DIV/0|VALUE|REF|NUM|NAME)|%|//|!)+")
_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_DATE_THEN_TIME = re.compile(r"(?:(?<=\d[-./]\d\d)|(?<=[-./\x1f]\d{4})) (?=\d\d?:)")
_MARKED = re.compile(r'["#%!(\[:]|//')
_DELIMITERS = ("\t", ";", " ", ",", "|")
_GLUE = "\x1f"  # a space that separates nothing
_LINE_END = "\x01"
_TRIAL_CHARACTERS = 400
_CHUNK_CHARACTERS, _CHUNK_ROWS = 1 << 16, 4096
RowSource: TypeAlias = Callable[[], Iterator[tuple[int, list[str]]]]  # lines and their cells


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
        return not self.is_comment and len(list(islice(filter(is_value, self.cells), 2))) == 2

    @property
    def filled(self) -> list[int]:
        return [index for index, cell in enumerate(self.cells) if cell]

    def without_padding(self) -> "Row":
        return replace(self, raw=[cell for cell in self.raw if cell.strip()])


class Block(NamedTuple):
    """Some rows. If they are plain and equally long, `columns` has them too, and far sooner."""

    rows: Iterator[Row]
    first_line: int = 0
    columns: list[list[str]] | None = None


class Worksheet:
    """A file's rows, split as they are asked for, so that a long file takes little memory."""

    def __init__(self, source: bytes | RowSource) -> None:
        self._binary = binary_rows(source) if isinstance(source, bytes) else source
        self._text = decode(source) if isinstance(source, bytes) and not self._binary else ""
        self._delimiter = _delimiter(self._text)
        self.head: list[Row] = []  # the first rows of data, and all that stands above them
        data_rows = 0
        for row in islice((row for row in self.rows() if any(row.cells)), 10 * HEADING_ROWS):
            self.head.append(row)
            if (data_rows := data_rows + row.is_data) == HEADING_ROWS:
                break

    def count(self) -> int:
        return sum(1 for _ in (self._binary() if self._binary else _lines(self._text)))

    def rows(self) -> Iterator[Row]:
        if self._binary:
            return (Row(n, row, bool(_COMMENT.match(row[0]))) for n, row in self._binary())
        return self._rows_of(self._text, 1)

    def blocks(self, width: int) -> Iterator[Block]:
        rows = self.rows()
        while self._binary and (some := list(islice(rows, _CHUNK_ROWS))):
            yield Block(iter(some))
        for number, text in _chunks(self._text):
            yield Block(self._rows_of(text, number), number, _columns(text, self._delimiter, width))

    def _rows_of(self, text: str, first: int) -> Iterator[Row]:
        return (_split(first - 1 + n, line, self._delimiter) for n, line in _lines(text))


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


def _chunks(text: str) -> Iterator[tuple[int, str]]:
    """Whole lines, with the number of the first."""
    start, number = 0, 1
    while start < len(text):
        end = text.find("\n", start + _CHUNK_CHARACTERS) + 1 or len(text)
        yield number, text[start:end].removesuffix("\n")
        start, number = end, number + text.count("\n", start, end)


def _lines(text: str) -> Iterator[tuple[int, str]]:
    for number, chunk in _chunks(text):
        lines = enumerate(chunk.split("\n"), number)
        yield from (pair for pair in lines if pair[1].strip(' \t,;"\xa0'))


def _columns(text: str, delimiter: str, width: int) -> list[list[str]] | None:
    marks, lowered = ("#", "%", "!", "//", *":([" * (delimiter == " ")), text.lower()
    if any(mark in lowered for mark in (*marks, *SUMMARY_WORDS)):
        return None
    # The end of a line becomes a cell, which must then recur at even steps.
    joined = text.replace("\n", f"{delimiter}{_LINE_END}{delimiter}")
    if '"' not in text:
        cells = joined.split(None if delimiter == " " else delimiter)
    else:
        try:
            cells = next(csv.reader([joined], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            return None
    ends = text.count("\n")
    if len(cells) != ends * (width + 1) + width or cells[width :: width + 1] != [_LINE_END] * ends:
        return None
    return [cells[index :: width + 1] for index in range(width)]


def _delimiter(text: str) -> str:
    """The right one gives the most rows of numbers, with the fewest scraps among them."""
    ending = text[-5000:].split("\n")[1:] if text.count("\n", 0, 1 << 20) > HEADING_ROWS else []
    trial = [*islice(_lines(text), HEADING_ROWS), *enumerate(ending[-50:])]

    def merit(delimiter: str) -> tuple[int, int]:
        rows = (_split(n, line[:_TRIAL_CHARACTERS], delimiter) for n, line in trial)
        scraps = [sum(map(_is_scrap, row.cells)) for row in rows if row.is_data]
        if delimiter == " " and 2 * sum("\t" in line for _, line in trial) > len(trial):
            return scraps.count(0), 0  # numbers in a title or a heading must not outvote tabs
        return len(scraps), -sum(scraps)

    return max(_DELIMITERS, key=merit)


def _is_scrap(cell: str) -> bool:
    return bool(cell) and not is_value(cell) and cell.lower() != "nan"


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
    line = " ".join(line.split())
    for whole in (_BRACKETS, NAMED_DATE):
        line = whole.sub(lambda match: match[0].replace(" ", _GLUE), line)
    return _DATE_THEN_TIME.sub(_GLUE, re.sub(r"(?<=[^\W\d]) (?=[(\[])", _GLUE, line))
