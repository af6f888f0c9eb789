"""The user's own parameters: names for every formula, each with a slider's range."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from nlcl_core.base import InputError, Unit, quoted
from nlcl_core.formula import check_own_names
from nlcl_core.scenario.frozen import FrozenDict, FrozenList, Typed, as_table, thawed
from nlcl_core.scenario.quantities import Quantities, in_numbers, typed_keys

if TYPE_CHECKING:
    from nlcl_core.scenario.scenario import Scenario

_MOST = 50


@dataclass(frozen=True)
class Parameter:
    """The numbers are the model's. `kind` is "length", "time" and so on, for a quantity."""

    value: float
    low: float
    high: float
    used: bool
    kind: str | None = None


def as_parameters(value: object, keys: Collection[str], quantities: Quantities) -> FrozenDict:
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
            checked[name] = _as_entry(entry, quantities)
        except InputError as error:
            raise InputError(f"{quoted(name)}: {error.reason}", "parameters") from None
    return FrozenDict(checked)


def _as_entry(entry: Any, quantities: Quantities) -> float | Typed | FrozenList:
    if not isinstance(entry, list | tuple) and np.ndim(entry) == 0:
        return quantities.number(entry, "parameters")
    parts = FrozenList(quantities.number(part, "parameters") for part in entry)
    if len(parts) != 3:
        raise InputError("Give a value, or a value and its range: [value, low, high].")
    if len(kinds := {part.unit.kind for part in parts if isinstance(part, Typed)}) > 1:
        raise InputError(f"This mixes {' and '.join(sorted(kinds))}. Give all three one kind.")
    value, low, high = in_numbers(parts)
    shown, first, last = (part.text if isinstance(part, Typed) else f"{part:g}" for part in parts)
    if not low < high:
        raise InputError(
            f"The range from {first} to {last} is empty. Give [value, low, high], with low "
            "below high."
        )
    if not low <= value <= high:
        raise InputError(
            f"{shown} lies outside its range, from {first} to {last}. Give [value, low, high]."
        )
    return parts


def kinds_of_parameters(checked: FrozenDict) -> dict[str, str | None]:
    units = {name: _unit_of(entry) for name, entry in checked.items()}
    return {name: unit.kind if unit else None for name, unit in units.items()}


def unit_of_parameter(scenario: "Scenario", name: str) -> Unit | None:
    """The unit in which an own parameter was typed, if it is one and a quantity."""
    return _unit_of(typed_keys(scenario)["parameters"].get(name))


def _unit_of(entry: object) -> Unit | None:
    """The unit of a checked entry's first quantity."""
    parts = entry if isinstance(entry, list) else [entry]
    return next((part.unit for part in parts if isinstance(part, Typed)), None)


def with_range(entry: float | list[float]) -> tuple[float, float, float]:
    """The value, and the ends of its slider. A bare value sits in the middle."""
    if isinstance(entry, list):
        return entry[0], entry[1], entry[2]
    return (entry, min(0.0, 2 * entry), max(0.0, 2 * entry)) if entry else (0.0, -1.0, 1.0)


def moved(entry: object, value: object, quantities: Quantities) -> object:
    """The entry with another value. Its range stays, and widens if it must.

    A quantity stays one, since formulas rely on its kind.
    """
    if entry is None or isinstance(value, list | tuple):
        return value
    try:
        parts = entry if isinstance(entry, list | tuple) else [entry]
        new, *old = (quantities.number(part, "parameters") for part in [value, *parts])
    except InputError:
        return value  # for the scenario to refuse by name
    if isinstance(new, float) and quantities.units and (unit := _unit_of(old)):
        amount = repr(quantities.units.amount(new, unit)).removesuffix(".0")
        new = Typed(f"{amount} {unit.symbol}", new, unit)
    if len(old) != 3:
        return thawed(new)
    return thawed([new, min(old[1], new, key=in_numbers), max(old[2], new, key=in_numbers)])
