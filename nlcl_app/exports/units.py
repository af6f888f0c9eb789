"""Real units in exports."""

import numpy as np

from nlcl_app.styles import REAL_TITLES, TITLES
from nlcl_core import Scenario
from nlcl_core.base import KINDS, Array, Scale
from nlcl_core.scenario import kind_in, units_of

_SYNONYMS = {"flux": "flow", "count": "vehicles"}


def number(value: float, digits: int = 6) -> str:
    return f"{float(f'{value:.{digits}g}') + 0.0:.15g}".replace("-", "−")


def snapped(values: Array) -> Array:
    """600 rather than 599.99999999976: a link holds twelve digits, and a conversion rounds."""
    size = float(np.abs(values[np.isfinite(values)]).max(initial=0))
    if not size:
        return values
    short: Array = np.round(values, 7 - int(np.floor(np.log10(size)))) + 0.0
    return np.where(np.isclose(short, values, rtol=0, atol=1e-11 * size), short, values)


class Scales:
    """A kind is length, time, speed, density, flow (or flux), vehicles (or count), delay or rate.

    Any other has no unit.
    """

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, units = scenario, units_of(scenario)
        self.real = units is not None
        kinds = {kind: kind for kind in KINDS} | _SYNONYMS
        self._units = {name: units.scale(kind) for name, kind in kinds.items() if units}
        if units:
            self._units["delay"] = Scale(units.vehicles.factor * units.time.factor / 3600, "veh·h")
            self._units["rate"] = Scale(1 / units.time.factor, "1/s")

    def kind(self, name: str) -> str | None:
        """That of a key, of a part of a road object, or of an own parameter."""
        return kind_in(self._scenario, name)

    def is_own(self, name: str) -> bool:
        return name in self._scenario.parameters

    def factor(self, kind: str | None) -> float:
        return float(self._units[kind].factor) if kind in self._units else 1.0

    def symbol(self, kind: str | None) -> str:
        return str(self._units[kind].label) if kind in self._units else ""

    def text(self, kind: str | None, value: float, digits: int = 6) -> str:
        """Such as "500 m". A converted number is seldom round, so it gets fewer digits."""
        symbol = self.symbol(kind)
        shown = number(value * self.factor(kind), min(digits, 4) if symbol else digits)
        return f"{shown} {symbol}".strip()

    def title(self, kind: str | None, words: str = "") -> str:
        """An axis title, such as "position x (m)"."""
        words = words or (REAL_TITLES if self.real else TITLES)[str(kind)]
        return f"{words} ({self.symbol(kind)})" if self.symbol(kind) else words

    def heading(self, kind: str | None, name: str) -> str:
        """A column's name, such as "q_veh_per_km"."""
        symbol = self.symbol(kind).replace("/", "_per_").replace("·", "_").removeprefix("1_")
        return f"{name}_{symbol}" if symbol else name
