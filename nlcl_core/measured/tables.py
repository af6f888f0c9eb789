"""Taking whole columns out of a table, for profiles and recordings alike."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from nlcl_core.base import InputError
from nlcl_core.measured.cells import Indices, Texts, as_texts, is_missing
from nlcl_core.measured.headings import too_many_columns
from nlcl_core.measured.numbers import is_number, tidy
from nlcl_core.measured.rows import SUMMARY_WORDS, Row, Worksheet, unpadded

_SUMMARY = re.compile(rf"(?:\w+ )?(?:{'|'.join(SUMMARY_WORDS)})(?:me|e|ergebnis)?:?", re.IGNORECASE)


class TableShape(NamedTuple):
    header: Row
    headings: list[str]  # one for each column, perhaps empty
    first_line: int
    is_padded: bool
    samples: list[list[str]]  # the cells of the first rows

    def samples_of(self, column: int) -> list[str]:
        cells = (row[column] for row in self.samples if column < len(row))
        return [cell for cell in cells if not is_missing(cell)][:20]


def is_summary(cell: str) -> bool:
    """Whether it labels a spreadsheet's row of totals or means."""
    return not cell[-1:].isdigit() and bool(_SUMMARY.fullmatch(tidy(cell)))


def take_columns(
    sheet: Worksheet, layout: TableShape, wanted: list[int], notes: list[str]
) -> tuple[Indices, list[Texts]]:
    """Each row's line, and those columns. Only a few rows at a time are held as Python strings."""
    lines, parts, summaries = [], [list[Texts]() for _ in wanted], list[int]()
    for rows, first, plain in sheet.blocks(len(layout.headings)):
        if (
            plain
            and first >= layout.first_line
            and not layout.is_padded
            and {"", *layout.header.raw}.isdisjoint(plain[wanted[0]])
        ):
            lines.append(first + np.arange(len(plain[0])))
            picked = [plain[index] for index in wanted]
        else:
            kept = list(_data_rows(rows, layout))
            lines.append(np.array([line for line, _ in kept], dtype=np.intp))
            picked = [[cells[index] for _, cells in kept] for index in wanted]
            summaries += [n for n, cells in kept if any(is_summary(cells[i]) for i in (0, *wanted))]
        for part, cells in zip(parts, picked, strict=True):
            part.append(as_texts(cells))
    every, columns = np.concatenate(lines), [np.concatenate(parts.pop(0)) for _ in wanted]
    if not len(every):
        raise InputError("The table has no rows below its header.")
    if not 0 < len(summaries) < len(every):
        return every, columns
    others = f", like {len(summaries) - 1:,} more" if summaries[1:] else ""
    notes.append(f"Line {summaries[0]} holds a total or a mean, and is left out{others}.")
    is_kept = ~np.isin(every, summaries)
    return every[is_kept], [texts[is_kept] for texts in columns]


def _data_rows(rows: Iterable[Row], layout: TableShape) -> Iterator[tuple[int, list[str]]]:
    width, header = len(layout.headings), layout.header.without_padding().raw
    for row in rows:
        if row.line < layout.first_line or row.is_comment or not any(map(tidy, row.raw)):
            continue
        cells = unpadded(row, width).raw if layout.is_padded else row.raw
        if any(is_number(tidy(cell)) for cell in cells[width:]):
            raise too_many_columns(row)
        if not (header and header[-1] in cells and row.without_padding().raw == header):
            yield row.line, cells + [""] * (width - len(cells))
