"""The keys of a real road: a section's ends, and lights, zones and ramps."""

import json
import math
import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import MISSING, fields
from numbers import Real
from typing import TYPE_CHECKING, Any

from nlcl_core.base import InputError, finite, quoted, suggestion, within
from nlcl_core.formula import Formula, parse
from nlcl_core.problem import (
    Light,
    Objects,
    Points,
    Ramp,
    Road,
    Zone,
    about_an_end,
    as_points,
    naming,
    reworded,
)
from nlcl_core.scenario.frozen import FrozenDict, FrozenList, from_text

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


def is_points_text(value: object) -> bool:
    """A table as JSON. A formula too may start with two brackets, but no comma follows."""
    return isinstance(value, str) and bool(re.match(r"\s*\[\s*\[[-+\d.eE\s]+,", value))


def as_end(value: object, key: str, names: Collection[str]) -> str | float | Points:
    """The word "initial", a density, a formula in t, or (time, density) points."""
    if isinstance(value, str) and value.strip().lower() == "initial":
        return "initial"
    if is_points_text(value):
        value = from_text(value, key, [[0, 0.2], [1, 0.4]])
    if isinstance(value, str | Real):
        value = _number_or_formula(value, key, names)
        return value if isinstance(value, str) else within(value, key, 0, 1e6)
    with about_an_end(key):
        return as_points(value)


def as_objects(value: object, key: str, names: Collection[str]) -> FrozenList:
    example = [_EXAMPLES[key]]
    entries = from_text(value, key, example)
    if not isinstance(entries, list | tuple):
        raise InputError(f"{quoted(value)} is not a list such as {json.dumps(example)}.", key)
    if len(entries) > _MOST_OF_A_KIND:
        raise InputError(
            f"{len(entries):,} {key} are too many. A road takes at most {_MOST_OF_A_KIND}.", key
        )
    checked = []
    for index, entry in enumerate(entries):
        with naming(key, index):
            checked.append(_as_object(entry, key, names))
    return FrozenList(checked)


def _as_object(entry: object, key: str, names: Collection[str]) -> FrozenDict:
    if not isinstance(entry, Mapping):
        raise InputError(f"is not a table such as {json.dumps(_EXAMPLES[key])}.")
    defaults = {field.name: field.default for field in fields(OBJECT_KEYS[key])}
    for name in entry:
        if name not in defaults:
            raise InputError(f"has no part {quoted(name)}. {suggestion(str(name), defaults)}")
    values = {**defaults, **entry}
    if missing := [name for name, value in values.items() if value is MISSING]:
        raise InputError(f"lacks {' and '.join(missing)}, as in {json.dumps(_EXAMPLES[key])}.")
    for name, value in values.items():
        try:
            values[name] = _number_or_formula(value, key, names)
        except InputError as error:
            raise reworded(error, error.reason, name) from None
    return FrozenDict(values)


def _number_or_formula(value: object, key: str, names: Collection[str]) -> float | str:
    if not isinstance(value, str):
        return finite(value, key)
    with suppress(InputError):
        return finite(value, key)
    parse(value, key, parameters=names)
    return value.strip()


def object_formulas(scenario: "Scenario") -> Iterator[Formula]:
    for key in OBJECT_KEYS:
        for entry in getattr(scenario, key):
            texts = (part for part in entry.values() if isinstance(part, str))
            yield from (parse(text, key, parameters=scenario.parameters) for text in texts)


def place_objects(scenario: "Scenario", values: Mapping[str, float], road: Road) -> Objects:
    """The objects with their formulas worked out, each checked against the road."""

    def number(part: float | str, key: str, name: str) -> float:
        if not isinstance(part, str):
            return part
        try:
            result = parse(part, key, parameters=scenario.parameters).value(values)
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
