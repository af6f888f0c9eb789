"""Changing one value, which may lie inside a table or a list."""

import re
from typing import Any

from nlcl_core.base import InputError, quoted
from nlcl_core.formula import PARAMETERS
from nlcl_core.scenario.frozen import from_text, thawed
from nlcl_core.scenario.parameters import moved
from nlcl_core.scenario.quantities import Quantities
from nlcl_core.scenario.road_keys import OBJECT_KEYS
from nlcl_core.scenario.scenario import Scenario
from nlcl_core.scenario.units import as_units, units_in


def with_value(scenario: Scenario, name: str, value: object) -> Scenario:
    """A copy with another value for an own parameter, or else for a key."""
    if name in PARAMETERS:
        return scenario.replace(**{name: value})
    values = scenario.to_dict()
    assign(values, f"parameters.{name}" if name in scenario.parameters else name, value)
    return Scenario(**values)


def assign(values: dict[str, Any], path: str, value: object) -> None:
    """Set a key among unchecked keys, or a part of one: `parameters.vmax` or `lights.0.red`."""
    key, *inner = re.split(r"\]?\.|\[", path.strip().removesuffix("]"))
    if not inner:
        values[key] = value
        return
    if key not in ("parameters", "units", *OBJECT_KEYS):
        raise InputError(
            f"{quoted(path)} reaches inside {quoted(key)}, which has no parts. Only parameters, "
            "units, lights, zones and ramps do."
        )
    kind = list if key in OBJECT_KEYS else dict
    whole = from_text(values.get(key, ""), key, kind())
    values[key] = holder = thawed(list(whole) if isinstance(whole, tuple) else whole)
    if isinstance(holder, list) and kind is list and len(inner) == 2:
        if inner[0] not in map(str, range(len(holder) + 1)):
            raise InputError(
                f"{quoted(path)} names none of the {len(holder)} {key}. They count from 0.", key
            )
        index = int(inner.pop(0))
        holder += [{}] * (index == len(holder))
        holder, kind = holder[index], dict
    if not (isinstance(holder, dict) and kind is dict and len(inner) == 1):
        example = {"parameters": "vmax", "units": "length", "lights": "0.x"}.get(key, "0.start")
        raise InputError(f"{quoted(path)} cannot be set. Write it as in {key}.{example}.", key)
    if key == "parameters":
        if isinstance(value, str) and value.lstrip().startswith("["):
            value = from_text(value, key, [0.8, 0, 2])
        value = moved(holder.get(inner[0]), value, _quantities_in(values))
    holder[inner[0]] = value


def _quantities_in(values: dict[str, Any]) -> Quantities:
    try:
        return Quantities(units_in(as_units(values.get("units", {}))))
    except InputError:  # they may be half set
        return Quantities(None)
