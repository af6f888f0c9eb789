"""The keys of a real road: a section's ends, and lights, zones and ramps."""

import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import MISSING, fields
from numbers import Real
from typing import TYPE_CHECKING, Any

from nlcl_core.base import InputError, as_records, quoted, suggestion, within
from nlcl_core.formula import Formula
from nlcl_core.problem import (
    Light,
    Objects,
    Ramp,
    Road,
    Zone,
    naming,
    reworded,
)
from nlcl_core.scenario.frozen import FrozenDict, FrozenList, from_text
from nlcl_core.scenario.quantities import Quantities, quantities_of
from nlcl_core.scenario.tables import as_table_of_points, is_points_text

if TYPE_CHECKING:
    from nlcl_core.scenario.scenario import Scenario

END_KEYS = ("upstream", "downstream")
OBJECT_KEYS = {"lights": Light, "zones": Zone, "ramps": Ramp}
_EXAMPLES = {
    "lights": {"x": 0, "red": 0.5, "green": 0.5},
    "zones": {"start": 0, "end": 0.5, "limit": 0.4},
    "ramps": {"start": 0, "end": 0.2, "rate": 0.1},
}
_MOST_OF_A_KIND = 50
_MOST_CYCLES = 10_000


def as_end(value: object, key: str, quantities: Quantities) -> object:
    """The word "initial", a density, a formula in t, or (time, density) points.

    For `upstream`, flows may stand in place of the densities.
    """
    if isinstance(value, str) and value.strip().lower() == "initial":
        return "initial"
    if is_points_text(value) or not isinstance(value, str | Real):
        return as_table_of_points(value, key, quantities)
    checked = quantities.number_or_formula(value, key)
    return within(checked, key, 0, 1e6) if isinstance(checked, float) else checked


def as_objects(value: object, key: str, quantities: Quantities) -> FrozenList:
    example = [_EXAMPLES[key]]
    entries = as_records(from_text(value, key, example))
    if not isinstance(entries, list | tuple):
        raise InputError(f"{quoted(value)} is not a list such as {json.dumps(example)}.", key)
    if len(entries) > _MOST_OF_A_KIND:
        raise InputError(
            f"{len(entries):,} {key} are too many. A road takes at most {_MOST_OF_A_KIND}.", key
        )
    checked = []
    for index, entry in enumerate(entries):
        with naming(key, index):
            checked.append(_as_object(entry, key, quantities))
    return FrozenList(checked)


def _as_object(entry: object, key: str, quantities: Quantities) -> FrozenDict:
    if not isinstance(entry, Mapping):
        raise InputError(f"is not a table such as {json.dumps(_EXAMPLES[key])}.")
    defaults = {field.name: field.default for field in fields(OBJECT_KEYS[key])}
    for name in entry:
        if name not in defaults:
            raise InputError(f"has no part {quoted(name)}. {suggestion(str(name), defaults)}")
    if key == "ramps":
        forms = [form for form in Ramp.FORMS if form in entry]
        if len(forms) != 1:
            problem = f"has both {forms[0]} and {forms[1]}" if forms else "lacks a rate"
            raise InputError(f"{problem}. Give it one of flow, share and rate.")
        defaults = {name: usual for name, usual in defaults.items() if name not in Ramp.FORMS}
    values = {**defaults, **entry}
    if missing := [name for name, value in values.items() if value is MISSING]:
        raise InputError(f"lacks {' and '.join(missing)}, as in {json.dumps(_EXAMPLES[key])}.")
    for name, value in values.items():
        try:
            values[name] = quantities.number_or_formula(value, key, name)
        except InputError as error:
            raise reworded(error, error.reason, name) from None
    return FrozenDict(values)


def object_formulas(scenario: "Scenario") -> Iterator[Formula]:
    for key in OBJECT_KEYS:
        for entry in getattr(scenario, key):
            for name, part in entry.items():
                if isinstance(part, str):
                    yield quantities_of(scenario).formula(part, key, name)


def place_objects(scenario: "Scenario", values: Mapping[str, float], road: Road) -> Objects:
    """The objects with their formulas worked out, each checked against the road."""

    def number(part: float | str, key: str, name: str) -> float:
        if not isinstance(part, str):
            return part
        try:
            result = quantities_of(scenario).formula(part, key, name).value(values)
        except InputError as error:
            raise InputError(error.reason, name) from None
        if not math.isfinite(result):
            raise InputError(f"{quoted(part)} has no finite value.", name)
        return result

    placed: dict[str, Any] = dict.fromkeys(OBJECT_KEYS, ())
    for key, kind in OBJECT_KEYS.items():
        for index, entry in enumerate(getattr(scenario, key)):
            with naming(key, index):
                thing = kind(**{name: number(part, key, name) for name, part in entry.items()})
                thing.require_fit(road)
                if isinstance(thing, Light):
                    _require_few_cycles(thing, scenario.t_end)
            placed[key] += (thing,)
    return Objects(**placed)


def _require_few_cycles(light: Light, t_end: float) -> None:
    if light.red and light.green and t_end > _MOST_CYCLES * light.cycle:
        raise InputError(
            f"goes through {t_end / light.cycle:.3g} cycles by t_end, where {_MOST_CYCLES:,} is "
            "the most. Make red and green longer."
        )
