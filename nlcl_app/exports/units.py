"""Real units in exports. assets/js/base/units.js gives the screen the same."""

from nlcl_app.styles import QUANTITIES
from nlcl_core import Scenario
from nlcl_core.scenario import units_of

_TITLES = {**QUANTITIES, "length": "position x", "time": "time t", "count": "mass"}
_REAL_TITLES = {**_TITLES, "flux": "flow qv"}
_FIELDS = {"flux": "flow", "count": "vehicles"}
KINDS_OF_KEYS = {
    **dict.fromkeys(["eta", "dx", "x_min", "x_max"], "length"),
    **dict.fromkeys(["t_end", "time_step"], "time"),
    **dict.fromkeys(["upstream", "downstream"], "density"),
}


def number(value: float, digits: int = 6) -> str:
    return f"{float(f'{value:.{digits}g}') + 0.0:.15g}".replace("-", "−")


class Scales:
    """A kind is length, time, speed, density, flux or count; any other has no unit."""

    def __init__(self, scenario: Scenario) -> None:
        units = units_of(scenario)
        self.real = units is not None
        self._units = {kind: getattr(units, _FIELDS.get(kind, kind)) for kind in _TITLES if units}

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
        words = words or (_REAL_TITLES if self.real else _TITLES)[str(kind)]
        return f"{words} ({self.symbol(kind)})" if self.symbol(kind) else words

    def heading(self, kind: str | None, name: str) -> str:
        """A column's name, such as "q_veh_per_km"."""
        return f"{name}_{self.symbol(kind).replace('/', '_per_')}" if self.symbol(kind) else name
