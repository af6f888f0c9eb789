"""Quantities such as "30 m" in a scenario's keys, and the model's numbers that they stand for."""

import re
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from nlcl_core.base import (
    KINDS,
    UNITS,
    InputError,
    Units,
    finite,
    messages_in,
    positive,
    quoted,
    split_quantity,
    spoken,
    suggestion,
    within,
)
from nlcl_core.formula import Formula, a_kind, needs_units, parse, wrong_kind
from nlcl_core.scenario.frozen import FrozenDict, FrozenList, Typed

if TYPE_CHECKING:
    from nlcl_core.scenario.scenario import Scenario

# The kinds that a key, or a part of a road object or of the units, takes. Any other takes none.
KINDS_OF_KEYS: Mapping[str, tuple[str, ...]] = {
    **dict.fromkeys(["eta", "dx", "x_min", "x_max", "length", "look_behind"], ("length",)),
    **dict.fromkeys(["x", "start", "end", "counter"], ("length",)),
    **dict.fromkeys(["t_end", "time_step", "t", "red", "green", "offset"], ("time",)),
    "reaction_time": ("time",),
    **dict.fromkeys(["v1", "limit", "speed"], ("speed",)),
    **dict.fromkeys(["initial", "downstream", "density"], ("density",)),
    **dict.fromkeys(["rate", "flow"], ("flow",)),
    "upstream": ("density", "flow"),
    "v2": ("density", "speed"),
    **dict.fromkeys(["parameters", "quantity"], tuple(KINDS)),
}
_MAY_BE_NEGATIVE = ("x_min", "x_max", "x", "start", "end", "counter", "t", "offset", "rate", "flow")
# No one unit applies to these, and a ramp's rate is not the flow that it carries.
_NEVER_SHOWN = ("v1", "v2", "parameters", "quantity", "rate")
_AMOUNT_AND_WORD = re.compile(r"\s*[-+−]?[0-9.]+(?:[eE][-+]?[0-9]+)?+\s*([^\W\d][\w/ ]*)")
_COMMON_UNITS = {
    "length": "m km ft mi",
    "time": "s min h",
    "speed": "km/h mph m/s",
    "density": "veh/km veh/mi",
    "flow": "veh/h",
    "vehicles": "veh",
}


def kind_of(key: str) -> str | None:
    """The kind in which a key, or a part of a road object such as `lights.0.red`, is shown."""
    name = key.rpartition(".")[2]
    return KINDS_OF_KEYS[name][0] if name in KINDS_OF_KEYS and name not in _NEVER_SHOWN else None


@dataclass(frozen=True)
class Quantities:
    """Reads what is typed, under a scenario's units and with its own parameters."""

    units: Units | None
    parameters: Mapping[str, str | None] = field(default_factory=dict)  # each one's kind

    def number(
        self, value: object, key: str, check: Callable[[object, str], float] = finite
    ) -> float | Typed:
        """A bare number or a quantity, whose number passes the check."""
        if not (split := split_quantity(value)):
            self._refuse_unknown_unit(value, key)
            return check(value, key)
        (amount, unit), text = split, str(value).strip()
        kinds = KINDS_OF_KEYS.get(key, ())
        if unit.kind not in kinds:
            raise InputError(wrong_kind(quoted(text), a_kind(unit.kind), kinds), key)
        if self.units is None:
            raise InputError(needs_units(quoted(text)), key)
        if amount < 0 and key not in (*_MAY_BE_NEGATIVE, "parameters", "quantity"):
            least = "above 0" if check is positive else "of 0 or more"
            raise InputError(f"{quoted(text)} is negative. Give a {unit.kind} {least}.", key)
        return Typed(text, check(self.units.number(amount, unit), key), unit)

    def formula(self, text: object, key: str, part: str | None = None) -> Formula:
        """The formula for a key, or for a part of one of its objects."""
        formula = parse(text, key, parameters=self.parameters, units=self.units)
        if key != "kernel":  # whose scale is divided out
            formula.kind_among(KINDS_OF_KEYS.get(part or key, ()))
        return formula

    def number_or_formula(
        self, value: object, key: str, part: str | None = None
    ) -> float | Typed | str:
        if not isinstance(value, str):
            return finite(value, key)
        try:
            return finite(value, key)
        except InputError:
            formula = self.formula(value, key, part)
        # In "2 m" the m may be an own parameter.
        is_quantity = split_quantity(value) and not formula.parameters
        return self.number(value, part or key) if is_quantity else value.strip()

    def _refuse_unknown_unit(self, value: object, key: str) -> None:
        if not (self.units and isinstance(value, str) and key in KINDS_OF_KEYS):
            return
        match = _AMOUNT_AND_WORD.fullmatch(value[:80])
        if match:
            known = " ".join(_COMMON_UNITS[kind] for kind in KINDS_OF_KEYS[key]).split()
            word = match[1].strip()
            if word.lower() not in UNITS:
                raise InputError(
                    f"{quoted(word)} is not a unit here. {suggestion(word, known)}", key
                )


def in_numbers(value: Any) -> Any:
    """A checked value, with the model's number for each quantity in it."""
    if isinstance(value, Typed):
        return value.number
    if isinstance(value, FrozenDict):
        return FrozenDict({name: in_numbers(part) for name, part in value.items()})
    return FrozenList(map(in_numbers, value)) if isinstance(value, FrozenList) else value


def has_quantity(value: object) -> bool:
    if isinstance(value, FrozenDict | FrozenList):
        return any(map(has_quantity, value.values() if isinstance(value, dict) else value))
    return isinstance(value, Typed)


def quantities_of(scenario: "Scenario") -> Quantities:
    return scenario._quantities


def typed_keys(scenario: "Scenario") -> Mapping[str, Any]:
    """The checked keys, in which each quantity is a `Typed`."""
    return scenario._typed


def units_of(scenario: "Scenario") -> Units | None:
    return quantities_of(scenario).units


def has_quantities(scenario: "Scenario") -> bool:
    """Whether any key but `units` holds one. No scenario of the first release does."""
    quantities = quantities_of(scenario)
    if quantities.units is None:
        return False
    typed = {key: value for key, value in typed_keys(scenario).items() if key != "units"}
    texts = [
        (key, None, typed[key])
        for key in ("v1", "v2", "saturation", "initial", "upstream", "downstream")
    ]
    for key in ("lights", "zones", "ramps"):
        texts += [(key, name, part) for entry in typed[key] for name, part in entry.items()]
    return any(map(has_quantity, typed.values())) or any(
        quantities.formula(text, key, part).kinds
        for key, part, text in texts
        if isinstance(text, str) and text != "initial"
    )


def speaking_as(scenario: "Scenario") -> AbstractContextManager[None]:
    """Messages use real units if the scenario does."""
    return messages_in(units_of(scenario) if has_quantities(scenario) else None)


def kind_in(scenario: "Scenario", name: str) -> str | None:
    """As `kind_of`, but an own parameter goes first."""
    return quantities_of(scenario).parameters.get(name, kind_of(name))


def number_for(scenario: "Scenario", value: object, name: str) -> float:
    """The model's number for a value of a key, of an object's part or of an own parameter."""
    quantities, key = quantities_of(scenario), name.rpartition(".")[2]
    try:
        typed = quantities.number(value, "parameters" if name in quantities.parameters else key)
    except InputError as error:
        raise InputError(error.reason, name) from None
    kind = quantities.parameters.get(name)
    if kind and isinstance(typed, Typed) and typed.unit.kind != kind:
        raise InputError(wrong_kind(quoted(typed.text), a_kind(typed.unit.kind), [kind]), name)
    number: float = in_numbers(typed)
    return number


def place_on(scenario: "Scenario", place: object, key: str) -> float:
    """A position between x_min and x_max, from a bare number or a length."""
    return _between(scenario, place, key, "x", scenario.x_min, scenario.x_max)


def time_in(scenario: "Scenario", time: object, key: str) -> float:
    """A time from 0 to t_end, likewise."""
    return _between(scenario, time, key, "t", 0, scenario.t_end)


def _between(
    scenario: "Scenario", value: object, key: str, variable: str, low: float, high: float
) -> float:
    try:
        typed = quantities_of(scenario).number(value, variable)
    except InputError as error:
        raise InputError(error.reason, key) from None
    if not isinstance(typed, Typed):
        return within(typed, key, low, high)
    slack = 1e-11 * (high - low)  # a link's bare numbers have twelve digits
    if not low - slack <= typed.number <= high + slack:
        with messages_in(units_of(scenario)):
            first, last = (spoken(end, typed.unit.kind) for end in (low, high))
        raise InputError(f"{typed.text} is out of range. Give one from {first} to {last}.", key)
    return min(max(typed.number, low), high)
