"""Real units: those that a quantity may be typed in, and what the model's 1 stands for."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, Self, TypeAlias

Dimension: TypeAlias = tuple[float, ...]  # the powers of length, time and vehicles
KINDS: Mapping[str, Dimension] = {
    "length": (1, 0, 0),
    "time": (0, 1, 0),
    "speed": (1, -1, 0),
    "density": (-1, 0, 1),
    "flow": (0, -1, 1),
    "vehicles": (0, 0, 1),
}
# Sizes are exact, so that "0.3 km" and "300 m" give the very same number.
_SIMPLE = {
    "length": {
        "m metre metres meter meters": "1",
        "km kilometre kilometres kilometer kilometers": "1000",
        "ft foot feet": "0.3048",
        "mi mile miles": "1609.344",
    },
    "time": {
        "s sec second seconds": "1",
        "min mins minute minutes": "60",
        "h hr hour hours": "3600",
    },
    "vehicles": {"veh vehicle vehicles car cars": "1"},
}
_ABBREVIATIONS = {"mph": "mi/h", "kph": "km/h", "kmh": "km/h", "vph": "veh/h"}
_METRIC = dict(zip(KINDS, ("m", "s", "km/h", "veh/km", "veh/h", "vehicles"), strict=True))
SHOWN_UNITS = {
    "metric": _METRIC,
    "us": _METRIC | {"length": "mi", "speed": "mph", "density": "veh/mi"},
}
_QUANTITY = re.compile(
    r"([-+−]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]{1,3})?)\s*([a-z]+(?:\s*/\s*[a-z]+)?)",
    re.IGNORECASE | re.ASCII,
)


class Unit(NamedTuple):
    symbol: str
    kind: str
    size: Fraction  # in metres, seconds and vehicles


def _all_units() -> dict[str, Unit]:
    simple = [
        Unit(symbol, kind, Fraction(size))
        for kind, sizes in _SIMPLE.items()
        for symbols, size in sizes.items()
        for symbol in symbols.split()
    ]
    quotients = {
        ("length", "time"): "speed",
        ("vehicles", "length"): "density",
        ("vehicles", "time"): "flow",
    }
    compound = [
        Unit(f"{above.symbol}/{below.symbol}", kind, above.size / below.size)
        for above in simple
        for below in simple
        if (kind := quotients.get((above.kind, below.kind)))
    ]
    units = {unit.symbol: unit for unit in simple + compound}
    return units | {
        short: units[full]._replace(symbol=short) for short, full in _ABBREVIATIONS.items()
    }


UNITS: Mapping[str, Unit] = _all_units()


def split_quantity(text: object) -> tuple[float, Unit] | None:
    """The amount and the unit of a text such as "30 m", if it is one."""
    if not isinstance(text, str) or len(text) > 80:
        return None
    match = _QUANTITY.fullmatch(" ".join(text.replace("−", "-").split()))
    unit = UNITS.get(match[2].lower().replace(" ", "")) if match else None
    return (float(match[1]), unit) if match and unit and abs(float(match[1])) < 1e100 else None


class Scale(NamedTuple):
    factor: float  # what is shown for the model's 1
    label: str


@dataclass(frozen=True)
class Units:
    """The model's 1, for each kind of quantity. `system` chooses the units that are shown."""

    system: str
    # In the order of KINDS, in metres, seconds and vehicles. Fractions are slow to hash.
    ones: tuple[Fraction, ...] = field(hash=False)
    length: Scale
    time: Scale
    speed: Scale
    density: Scale
    flow: Scale
    vehicles: Scale

    @classmethod
    @lru_cache(maxsize=16)
    def of(cls, length: float, speed: float, density: float, system: str = "metric") -> Self:
        """From a length in m, a speed in km/h and a density in vehicles a km."""
        metres = _exact(length)
        pace = _exact(speed) * UNITS["km/h"].size
        jam = _exact(density) * UNITS["veh/km"].size
        ones = (metres, metres / pace, pace, jam, jam * pace, jam * metres)
        scales = (
            Scale(_rounded(one / UNITS[symbol].size), symbol)
            for one, symbol in zip(ones, SHOWN_UNITS[system].values(), strict=True)
        )
        return cls(system, ones, *scales)

    def number(self, amount: float, unit: Unit) -> float:
        """The model's number for a quantity."""
        return _rounded(_exact(amount) * unit.size / self._one(unit.kind))

    def amount(self, number: float, unit: Unit) -> float:
        """How many of a unit the model's number stands for."""
        return _rounded(Fraction(number) * self._one(unit.kind) / unit.size)

    def scale(self, kind: str) -> Scale:
        scale: Scale = getattr(self, kind)
        return scale

    def text(self, kind: str, number: float, digits: int = 4) -> str:
        """Such as "500 m"."""
        factor, label = self.scale(kind)
        return f"{float(f'{number * factor:.{digits}g}') + 0.0:.15g} {label}"

    def _one(self, kind: str) -> Fraction:
        return self.ones[list(KINDS).index(kind)]


def _exact(number: float) -> Fraction:
    return Fraction(repr(float(number)))


def _rounded(exact: Fraction) -> float:
    """1 rather than 1.0000000000000002, where a scale such as 240 veh/mi has no exact decimal."""
    number = float(exact)
    short = float(f"{number:.12g}")
    return short if abs(short - number) <= 5e-16 * abs(number) else number


_spoken: ContextVar[Units | None] = ContextVar("units", default=None)


@contextmanager
def messages_in(units: Units | None) -> Iterator[None]:
    """Have the errors and warnings that arise inside a `with` block speak in real units."""
    token = _spoken.set(units)
    try:
        yield
    finally:
        _spoken.reset(token)


def spoken(number: float, kind: str, digits: int = 6) -> str:
    """A model's number for a message: "0.5", or "500 m" to someone who types quantities."""
    units = _spoken.get()
    return units.text(kind, number, digits) if units else f"{number:.{digits}g}"
