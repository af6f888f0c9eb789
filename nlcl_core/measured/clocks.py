"""Dates and times of day, as seconds from the first of them."""

import datetime
import re
from collections.abc import Sequence

import numpy as np

from nlcl_core.base import Array, InputError, quoted
from nlcl_core.measured.units import UnclearError

DATE_ORDERS = ("day-first", "month-first")
_CLOCK = re.compile(
    r"(?:(?P<a>\d{1,4})(?P<mark>[-./])(?P<b>\d\d?)(?P=mark)(?P<c>\d{1,4})(?:[T ,_]+|$))?"
    r"(?:(?P<hour>\d{1,3})[:h](?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?"
    r"\s*(?P<half>[ap]m)?\s*(?:z|utc|gmt|uhr|(?P<sign>[-+])(?P<zone>\d\d):?(?P<rest>\d\d)?)?)?",
    re.IGNORECASE,
)
_MONTHS = (  # how their names begin, in English, German, French, Italian and Spanish
    "jan|jän|gen|ene feb|f[eé]v m[aä]r|mrz apr|avr|abr ma[yig] jun|juin|giu jul|juil|lug "
    "aug|ao[uû]|ago sep|set o[ck]t|ott nov d[eé][cz]|dic"
)
_MONTH = rf"(?:{_MONTHS.replace(' ', '|')})[^\W\d]{{0,7}}"
NAMED_DATE = re.compile(
    r"(?:\b(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    rf"\b(?:(?P<day>\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?(?P<month>{_MONTH})\.?"
    rf"|(?P<first>{_MONTH})\.?[-/ ](?P<second>\d\d?)(?:st|nd|rd|th)?\b),?[-/ ]?"
    r"(?P<year>\d{4}(?!\d)|\d\d(?![:\d]))",
    re.IGNORECASE,
)
_DAY = 86400


def is_clock(cell: str) -> bool:
    return _clock(cell) is not None


def _clock(cell: str) -> re.Match[str] | None:
    if not 0 < len(cell) < 60:
        return None
    if date := NAMED_DATE.match(cell):
        name, year = date["month"] or date["first"], int(date["year"])
        fits = [bool(re.match(start, name, re.IGNORECASE)) for start in _MONTHS.split()]
        month = fits.index(True) + 1
        day, rest = date["day"] or date["second"], cell[date.end() :].lstrip(" ,:")
        cell = f"{year + 2000 * (year < 100)}-{month}-{day} {rest.removeprefix('at ')}"
    return _CLOCK.fullmatch(cell)


def read_clocks(cells: Sequence[tuple[int, str]], order: str | None, notes: list[str]) -> Array:
    """The times of (line, text) cells, which come in the file's order."""
    matches: list[tuple[int, re.Match[str]]] = []
    for line, text in cells:
        match = _clock(text)
        if not match or int(match["minute"] or 0) > 59:
            raise _no_time(line, text)
        if matches and bool(match["a"]) != bool(matches[0][1]["a"]):
            raise InputError(f"Line {line}: some times have a date and others have none.")
        matches.append((line, match))
    seconds: Array = np.array([_time_of_day(match) for _, match in matches])
    if matches[0][1]["a"]:
        seconds += _DAY * _days(matches, order)
    else:
        seconds = _past_midnight(seconds, notes)
    notes.append(f"Time 0 is {cells[int(seconds.argmin())][1]}.")
    return np.round(seconds - float(seconds.min()), 6)


def _no_time(line: int, text: str) -> InputError:
    return InputError(
        f"Line {line}: {quoted(text)} is not a time. Write it as 2025-03-31 07:05:00, "
        "31.03.2025 07:05, 31 Mar 2025 07:05 or 07:05."
    )


def _time_of_day(match: re.Match[str]) -> float:
    hour, minute = int(match["hour"] or 0), int(match["minute"] or 0)
    if match["half"]:
        hour = hour % 12 + 12 * (match["half"].lower() == "pm")
    zone = 60 * int(match["zone"] or 0) + int(match["rest"] or 0)
    minute += zone if match["sign"] == "-" else -zone
    return 3600 * hour + 60 * minute + float((match["second"] or "0").replace(",", "."))


def _days(matches: list[tuple[int, re.Match[str]]], order: str | None) -> Array:
    is_open = any(len(match["a"]) < 4 and match["mark"] != "." for _, match in matches)
    if order or not is_open:
        return _days_in(matches, order or "day-first")
    readings, errors = [], []
    for choice in DATE_ORDERS:
        try:
            readings.append(_days_in(matches, choice))
        except InputError as error:
            errors.append(error)
    if not readings:
        raise errors[0]
    # Day first is the rule, unless month first would join the days into a shorter recording.
    if readings[-1].max() < readings[0].max():
        raise UnclearError(
            f"Line {matches[0][0]}: in dates such as {quoted(matches[0][1][0])} either the day or "
            'the month could come first. Give t="day-first" or t="month-first".',
            ["t"],
        )
    return readings[0]


def _days_in(matches: list[tuple[int, re.Match[str]]], order: str) -> Array:
    days = []
    for line, match in matches:
        a, b, c = (int(match[name]) for name in "abc")
        year = c + 2000 * (c < 100)
        parts = (year, b, a) if order == "day-first" else (year, a, b)
        try:
            days.append(datetime.date(*((a, b, c) if len(match["a"]) == 4 else parts)).toordinal())
        except ValueError:
            raise _no_time(line, match[0]) from None
    return np.array(days, dtype=np.float64) - min(days)


def _past_midnight(seconds: Array, notes: list[str]) -> Array:
    """Times of day that leave out more of the day than of the night run through midnight."""
    ordered = np.unique(seconds)
    gaps = np.diff(ordered)
    if not gaps.size or ordered[-1] >= _DAY or gaps.max() <= 2 * (_DAY - np.ptp(ordered)):
        return seconds
    notes.append("The times have no date, and were taken to run through midnight.")
    return np.where(seconds <= ordered[gaps.argmax()], seconds + _DAY, seconds)
