"""Whole columns of cells as numbers or times: quick for plain ones, careful for the others."""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from nlcl_core.base import Array, InputError, quoted
from nlcl_core.measured.clocks import read_clocks
from nlcl_core.measured.numbers import (
    ambiguous_mark,
    is_number,
    proven_mark,
    read_numbers,
    tidy,
    unit_after,
)

Texts: TypeAlias = NDArray[Any]
Indices: TypeAlias = NDArray[np.intp]
_MISSING = {"", "nan", "-nan", "na", "n/a", "#n/a", "#nv", "#div/0!", "null", "none", "n.a."}
_MISSING |= {"-", "--", "–", "—", ".", "?", "k.a.", "n.d."}


class Column(NamedTuple):
    role: str
    lines: Indices
    texts: Texts
    may_lack: bool = False
    unit: str = ""  # that follows each number


def as_texts(cells: Sequence[object]) -> Texts:
    return np.array(cells, dtype=np.dtypes.StringDType())


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def is_blank_in(texts: Texts) -> NDArray[np.bool_]:
    blanks = np.array([texts == blank for blank in ("", " ", "NA", "NaN", "nan")])
    return np.asarray(blanks.any(axis=0))


def unit_of(cells: Sequence[str]) -> str:
    """The unit that the first of a column's cells bears, as in `0.5 km`."""
    return unit_after(cells[0]) if cells else ""


def numbers_in(columns: Sequence[Column]) -> list[Array]:
    """NaN stands for what is missing. All the columns share one decimal mark."""
    columns = [_without_unit(column) if column.unit else column for column in columns]
    has_points = any((np.strings.find(column.texts, ".") >= 0).any() for column in columns)
    samples = (text for column in columns for text in column.texts[:1000].tolist())
    has_commas = not has_points and any(
        is_number(text.strip()) and proven_mark(text.strip()) == "," for text in samples
    )
    _refuse_thousands_points(columns)
    quick = [_plain(column, has_commas) for column in columns]
    if all(values is not None for values in quick):
        return [values for values in quick if values is not None]
    return _spelled(columns)


def _refuse_thousands_points(columns: Sequence[Column]) -> None:
    """Among 500 and 750, the number 1.000 may be a thousand, unless another shows the mark."""
    samples = [[text.strip() for text in column.texts[:1000].tolist()] for column in columns]
    if any(proven_mark(text) for texts in samples for text in texts):
        return
    for column, texts in zip(columns, samples, strict=True):
        pointed = next((row for row, text in enumerate(texts) if "." in text), None)
        if pointed is not None and any(text.isdecimal() and len(text) == 3 for text in texts):
            raise ambiguous_mark(int(column.lines[pointed]), texts[pointed])


def _without_unit(column: Column) -> Column:
    cells = (tidy(text) for text in column.texts.tolist())
    bare = [c.removesuffix(column.unit) if unit_after(c) == column.unit else c for c in cells]
    return column._replace(texts=as_texts(bare))


def _plain(column: Column, has_commas: bool) -> Array | None:
    texts = np.strings.replace(column.texts, ",", ".") if has_commas else column.texts
    if (is_empty := texts == "").any():
        texts = np.where(is_empty, "nan", texts)
    try:
        with np.errstate(all="ignore"):
            values: Array = texts.astype(np.float64)
    except ValueError:
        return None
    is_sound = ~np.isinf(values) if column.may_lack else np.isfinite(values)
    return values if is_sound.all() else None


def _spelled(columns: Sequence[Column]) -> list[Array]:
    cells, plans = list[tuple[int, str]](), []
    for column in columns:
        distinct, inverse = distinct_cells(column)
        present = np.array([not is_missing(text) for _, text in distinct], dtype=bool)
        for (line, text), is_present in zip(distinct, present, strict=True):
            if not text and not column.may_lack:
                raise InputError(
                    f"Line {line}: the {column.role} is missing. Fill it in or remove the row."
                )
            if (is_present or not column.may_lack) and not is_number(text):
                kind = f"in {column.unit}, as the first is" if column.unit else "a number"
                raise InputError(
                    f"Line {line}: the {column.role} {quoted(text)} is not {kind}. "
                    "Mend or remove the row."
                )
        plans.append((len(cells), present, inverse))
        cells += [cell for cell, is_present in zip(distinct, present, strict=True) if is_present]
    numbers, results = read_numbers(cells), []
    for start, present, inverse in plans:
        values = np.full(len(present), np.nan)
        values[present] = numbers[start : start + present.sum()]
        results.append(values[inverse])
    return results


def distinct_cells(column: Column) -> tuple[list[tuple[int, str]], Indices]:
    """Each different cell with its first line, and which of them each row holds."""
    texts, seen = column.texts, dict[str, int]()
    starts = np.flatnonzero(np.append(True, texts[1:] != texts[:-1]))  # a label fills many rows
    codes = np.array([seen.setdefault(text, len(seen)) for text in texts[starts].tolist()])
    lines = column.lines[starts[np.unique(codes, return_index=True)[1]]].tolist()
    inverse = np.repeat(codes, np.diff(starts, append=len(texts)))
    return list(zip(lines, map(tidy, seen), strict=True)), inverse


def labels_in(column: Column) -> Indices:
    """A number for each different label, such as a lane's or a vehicle's."""
    distinct, inverse = distinct_cells(column)
    for line, text in distinct:
        if not text:
            raise InputError(
                f"Line {line}: the {column.role} is missing. Fill it in or remove the row."
            )
    return np.unique([text for _, text in distinct], return_inverse=True)[1][inverse]


def clocks_in(column: Column, order: str | None, notes: list[str]) -> Array:
    distinct, inverse = distinct_cells(column)
    return read_clocks(distinct, order, notes)[inverse]
