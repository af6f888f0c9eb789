"""What the caller says about a recording, and what the reader understood of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from nlcl_core.base import Array, InputError, one_of, quoted, require
from nlcl_core.measured.clocks import DATE_ORDERS
from nlcl_core.measured.units import QUANTITIES, FileUnit, given_unit

ROLES = ("position", "time", "density", "flow", "speed", "lane", "vehicle", "date")
CHOICES = {"rows": ("places", "times"), "direction": ("increasing", "decreasing")}
HINTS = (*QUANTITIES, *CHOICES, "columns")
_FAILURE_CODES = (255, 999, 999.9, 9999, 32767, 65535, 99999, 999999)
_FASTEST = 250.0  # km/h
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

    def take_units(self, units: Mapping[str, FileUnit]) -> None:
        self.units |= {key: unit.text for key, unit in units.items()}

    def seconds(self, values: Array, unit: FileUnit) -> Array:
        if values.min() * unit.size < _EPOCH:
            return values * unit.size
        self.notes.append(f"Time 0 is {values.min():.15g} {unit.text} in the file.")
        return np.round((values - float(values.min())) * unit.size, 4)

    def measurements(self, values: Array, role: str, unit: FileUnit) -> Array:
        """In our units, without what detectors write when they fail: −1, 255 or 9999."""
        if count := int((negative := values < -1e-9).sum()):
            self.notes.append(f"A negative {role} counts as missing; the file has {count:,}.")
        is_code = np.isin(values, _FAILURE_CODES)
        others = values[~is_code & (values > 0)]
        is_code &= values > (1.5 * others.max() if others.size else np.inf)
        if role == "speed":
            is_code |= values * unit.size >= _FASTEST
        if count := int(is_code.sum()):
            if role == "speed" and not (values[~is_code] > 0).any():
                raise InputError(f"Every speed is {_FASTEST:g} km/h or more. Check its unit.")
            self.notes.append(
                f"A {role} such as {values[is_code][0]:g} is no measurement but a detector's "
                f"failure, and counts as missing; the file has {count:,}."
            )
        return np.where(negative | is_code, np.nan, np.maximum(values, 0)) * unit.size


def require_room(times: float, places: float) -> None:
    remedy = f"That is {times:,.0f} times at {places:,.0f} places. Use fewer, or larger boxes."
    require("cells", times * places, key="file", remedy=remedy)
