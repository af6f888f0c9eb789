"""What the caller says about a recording, and what the reader understood of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from nlcl_core.base import Array, InputError, one_of, quoted, require
from nlcl_core.measured.clocks import DATE_ORDERS
from nlcl_core.measured.units import QUANTITIES, Unit, given_unit

ROLES = ("position", "time", "density", "flow", "speed", "lane", "vehicle", "date")
CHOICES = {"rows": ("places", "times"), "direction": ("increasing", "decreasing")}
HINTS = (*QUANTITIES, *CHOICES, "columns")
_EPOCH = 1e8  # seconds; a larger time counts from 1970


class Hints:
    def __init__(self, given: Mapping[str, object]) -> None:
        order = str(given.get("t")).strip().lower()
        self.date_order = order if order in DATE_ORDERS else None
        self.units = {
            key: None if key == "t" and self.date_order else given_unit(key, given.get(key))
            for key in QUANTITIES
        }
        self.rows, self.direction = (
            one_of(given[key], key, choices) if given.get(key) else None
            for key, choices in CHOICES.items()
        )
        columns = given.get("columns") or {}
        if not isinstance(columns, Mapping):
            raise InputError(
                f'{quoted(columns)} will not do. Give headings by role: {{"position": "km"}}.',
                "columns",
            )
        self.columns = {one_of(role, "columns", ROLES): name for role, name in columns.items()}

    def spacing(self, key: str) -> float | None:
        return unit.spacing if (unit := self.units[key]) else None


@dataclass
class Understanding:
    """It fills as the reading goes on, so a screen can show it even if that stops half way."""

    shape: str = ""  # matrix, table or trajectories
    headings: list[str] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)  # headings by role
    units: dict[str, str] = field(default_factory=dict)  # by argument; "" where it is unknown
    notes: list[str] = field(default_factory=list)

    def take_units(self, units: Mapping[str, Unit]) -> None:
        self.units |= {key: unit.text for key, unit in units.items()}

    def seconds(self, values: Array, unit: Unit) -> Array:
        if values.min() * unit.size < _EPOCH:
            return values * unit.size
        self.notes.append(f"Time 0 is {values.min():.15g} {unit.text} in the file.")
        return np.round((values - float(values.min())) * unit.size, 4)

    def without_negatives(self, values: Array, role: str) -> Array:
        """Detectors write −1 or −999 when they fail."""
        if count := int((negative := values < -1e-9).sum()):
            self.notes.append(f"A negative {role} counts as missing; the file has {count:,}.")
        return np.where(negative, np.nan, np.maximum(values, 0))


def require_room(times: float, places: float) -> None:
    remedy = f"That is {times:,.0f} times at {places:,.0f} places. Use fewer, or larger boxes."
    require("cells", times * places, key="file", remedy=remedy)
