"""Numbers as people spell them, with one decimal mark for the whole file."""

import math
import re
from collections.abc import Sequence

from nlcl_core.base import InputError, quoted
from nlcl_core.measured.units import is_unit

_PLAIN = str.maketrans({"−": "-", "–": "-", "d": "e", "D": "e", "E": "e"})
_NUMBER = re.compile(r"[-+]?(?:\d+(?:[.,]\d{3})*(?:\.\d*|,\d+)?|[.,]\d+)(?:e[-+]?\d{1,4})?%?")
_GROUPING_SPACE = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))|\s(?=%)")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+") for mark in ".,"}
_WITH_UNIT = re.compile(r"(.{0,60}\d)\s*([^\W\d][^\d]{0,30})")
_OTHER = {".": ",", ",": "."}


def tidy(cell: str) -> str:
    return cell.replace("\u200b", "").strip().removeprefix("=").strip("'\"“”").strip()


def _plain(cell: str) -> str:
    return _GROUPING_SPACE.sub("", cell.translate(_PLAIN))


def is_number(cell: str) -> bool:
    return len(cell) <= 60 and _NUMBER.fullmatch(_plain(cell)) is not None


def unit_after(cell: str) -> str:
    """The unit in a cell such as `0.5 km`, or else ""."""
    match = _WITH_UNIT.fullmatch(cell)
    return match[2] if match and is_number(match[1]) and is_unit(match[2]) else ""


def is_value(cell: str) -> bool:
    return is_number(cell) or bool(unit_after(cell))


def read_numbers(cells: Sequence[tuple[int, str]]) -> list[float]:
    """The values of (line, text) cells that are all numbers."""
    plain = [(line, _plain(cell)) for line, cell in cells]
    shown: dict[str, tuple[int, str]] = {}  # each decimal mark, and a cell that proves it
    for line, text in plain:
        if mark := proven_mark(text):
            shown.setdefault(mark, (line, text))
    if len(shown) == 2:
        (first, one), (second, other) = sorted(shown.values())
        raise InputError(
            f"Line {second}: {quoted(other)} has another decimal mark than {quoted(one)} on line "
            f"{first}. Use points or commas throughout."
        )
    decimal = next(iter(shown), ".")
    grouping = _OTHER[decimal]
    groups_proven = any(grouping in text and proven_mark(text) for _, text in plain)
    values = []
    for line, text in plain:
        whole = text.partition(decimal)[0]
        if grouping in text and not (groups_proven and _GROUPED[grouping].fullmatch(whole)):
            raise ambiguous_mark(line, text)
        number = text.replace(grouping, "").replace(decimal, ".")
        try:
            value = float(number[:-1]) / 100 if number.endswith("%") else float(number)
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise InputError(f"Line {line}: {quoted(text)} is not a usable number.")
        values.append(value)
    return values


def ambiguous_mark(line: int, text: str) -> InputError:
    return InputError(
        f"Line {line}: {quoted(text)} could hold a decimal mark or a thousands separator. "
        "Save the numbers with a decimal point and no separators."
    )


def proven_mark(text: str) -> str | None:
    """The decimal mark that this number shows the file to use; 1,234 shows nothing."""
    marks = [character for character in text if character in _OTHER]
    if not marks:
        return None
    if _GROUPED[marks[-1]].fullmatch(text):
        return _OTHER[marks[-1]] if len(marks) > 1 else None
    return marks[-1]
