"""What 1 stands for on a real road. Units change what is shown, and no number in a solution."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from nlcl_core.base import InputError, one_of, positive, quoted, suggestion
from nlcl_core.scenario.frozen import FrozenDict, as_table

_MEANINGS = {"length": "in m", "speed": "in km/h", "density": "in vehicles a km"}
_EXAMPLE = {"length": 2000, "speed": 100, "density": 150, "system": "metric"}
_KM_A_MILE = 1.609344


@dataclass(frozen=True)
class Unit:
    factor: float  # what is shown for the model's 1
    label: str


@dataclass(frozen=True)
class Units:
    system: str
    length: Unit
    time: Unit
    speed: Unit
    density: Unit
    flow: Unit
    vehicles: Unit

    @classmethod
    def of(cls, table: Mapping[str, Any]) -> Self:
        metres, speed, density = (table[name] for name in _MEANINGS)
        system = table.get("system", "metric")
        us = system == "us"
        return cls(
            system=system,
            length=Unit(metres / 1000 / _KM_A_MILE, "mi") if us else Unit(metres, "m"),
            time=Unit(3.6 * metres / speed, "s"),
            speed=Unit(speed / _KM_A_MILE, "mph") if us else Unit(speed, "km/h"),
            density=Unit(density * _KM_A_MILE, "veh/mi") if us else Unit(density, "veh/km"),
            flow=Unit(density * speed, "veh/h"),
            vehicles=Unit(density * metres / 1000, "vehicles"),
        )


def as_units(value: object) -> FrozenDict:
    table = as_table(value, "units", _EXAMPLE)
    if not table:
        return FrozenDict()
    for name in table:
        if name not in _EXAMPLE:
            hint = suggestion(str(name), _EXAMPLE)
            raise InputError(f"{quoted(name)} is not a part of the units. {hint}", "units")
    try:
        checked: dict[str, Any] = {n: positive(table[n], n) for n in _MEANINGS if n in table}
        system = one_of(table.get("system", "metric"), "system", ("metric", "us"))
    except InputError as error:
        raise InputError(str(error), "units") from None
    if missing := [f"{name} {unit}" for name, unit in _MEANINGS.items() if name not in table]:
        raise InputError(f"Say what 1 stands for: give {' and '.join(missing)} too.", "units")
    return FrozenDict(checked, system=system)
