"""The user's own parameters: names for every formula, each with a slider's range."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np

from nlcl_core.base import InputError, finite, quoted
from nlcl_core.formula import check_own_names
from nlcl_core.scenario.frozen import FrozenDict, FrozenList, as_table

_MOST = 50


@dataclass(frozen=True)
class Parameter:
    value: float
    low: float
    high: float
    used: bool


def as_parameters(value: object, keys: Collection[str]) -> FrozenDict:
    """Each name with its value, or with [value, low, high]."""
    table = as_table(value, "parameters", {"vmax": 0.8})
    if len(table) > _MOST:
        raise InputError(f"{len(table):,} are too many. Use at most {_MOST}.", "parameters")
    check_own_names(table)
    checked = {}
    for name, entry in table.items():
        if name in keys:  # a sweep could not tell the two apart
            raise InputError(f"{name!r} is already a scenario key. Rename it.", "parameters")
        try:
            checked[name] = _as_entry(entry)
        except InputError as error:
            raise InputError(f"{quoted(name)}: {error.reason}", "parameters") from None
    return FrozenDict(checked)


def _as_entry(entry: Any) -> float | FrozenList:
    if not isinstance(entry, list | tuple) and np.ndim(entry) == 0:
        return finite(entry, "parameters")
    numbers = [finite(number, "parameters") for number in entry]
    if len(numbers) != 3:
        raise InputError("Give a value, or a value and its range: [value, low, high].")
    value, low, high = numbers
    if not low < high:
        raise InputError(
            f"The range from {low:g} to {high:g} is empty. Give [value, low, high], with low "
            "below high."
        )
    if not low <= value <= high:
        raise InputError(
            f"{value:g} lies outside its range, from {low:g} to {high:g}. Give [value, low, high]."
        )
    return FrozenList(numbers)


def with_range(entry: float | list[float]) -> tuple[float, float, float]:
    """The value, and the ends of its slider. A bare value sits in the middle."""
    if isinstance(entry, list):
        return entry[0], entry[1], entry[2]
    return (entry, min(0.0, 2 * entry), max(0.0, 2 * entry)) if entry else (0.0, -1.0, 1.0)


def moved(entry: object, value: object) -> object:
    """The entry with another value. Its range stays, and widens if it must."""
    if not isinstance(entry, list | tuple) or isinstance(value, list | tuple):
        return value
    try:
        number = finite(value, "parameters")
        _, low, high = (finite(part, "parameters") for part in entry)
    except ValueError:
        return value  # for the scenario to refuse by name
    return [number, min(low, number), max(high, number)]
