"""The key `units`: what 1 stands for on a real road."""

from nlcl_core.base import InputError, Units, one_of, positive, quoted, suggestion
from nlcl_core.scenario.frozen import FrozenDict, as_table
from nlcl_core.scenario.quantities import Quantities, in_numbers

_MEANINGS = {"length": "in m", "speed": "in km/h", "density": "in vehicles a km"}
_EXAMPLE = {"length": 2000, "speed": 100, "density": 150, "system": "metric"}
# Under these units a quantity's number is in m, km/h or vehicles a km, as a bare one is here.
_METRIC = Quantities(Units.of(1, 1, 1))


def units_in(table: FrozenDict) -> Units | None:
    """From a checked table."""
    return Units.of(**in_numbers(table)) if table else None


def as_units(value: object) -> FrozenDict:
    table = as_table(value, "units", _EXAMPLE)
    if not table:
        return FrozenDict()
    for name in table:
        if name not in _EXAMPLE:
            hint = suggestion(str(name), _EXAMPLE)
            raise InputError(f"{quoted(name)} is not a part of the units. {hint}", "units")
    try:
        checked = {
            name: _METRIC.number(table[name], name, positive) for name in _MEANINGS if name in table
        }
        system = one_of(table.get("system", "metric"), "system", ("metric", "us"))
    except InputError as error:
        raise InputError(str(error), "units") from None
    if missing := [f"{name} {unit}" for name, unit in _MEANINGS.items() if name not in table]:
        raise InputError(f"Say what 1 stands for: give {' and '.join(missing)} too.", "units")
    return FrozenDict(checked, system=system)
