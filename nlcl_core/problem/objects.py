"""What stands on a road: traffic lights, speed limits and ramps. Our extension of the paper."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import ClassVar

from nlcl_core.base import InputError, spoken, within
from nlcl_core.problem.road import Road

_LARGEST = 1e12
_NAMES = {"lights": "Light", "zones": "Speed limit", "ramps": "Ramp"}


@dataclass(frozen=True)
class Light:
    """Red while (t − offset) mod (red + green) < red."""

    x: float
    red: float
    green: float
    offset: float = 0.0

    def require_fit(self, road: Road) -> None:
        _require_on(road, self.x, "x")
        within(self.red, "red", 0, _LARGEST)
        within(self.green, "green", 0, _LARGEST)
        within(self.offset, "offset", -_LARGEST, _LARGEST)
        if self.cycle < 1 / _LARGEST:
            raise InputError("has no cycle. Give red or green a time above 0.")

    @property
    def cycle(self) -> float:
        return self.red + self.green

    def switches(self, t_end: float) -> float:
        """About how often it changes colour by then."""
        return 2 * t_end / self.cycle if self.red and self.green else 0.0

    def is_red(self, t: float) -> bool:
        return self.phase_at(t)[0]

    def phase_at(self, t: float) -> tuple[bool, float]:
        """Whether it is red, and until when. A time within rounding of a switch counts as past."""
        if not (self.red and self.green):
            return self.red > 0, math.inf
        # The first switch to red is taken near t = 0, so that a long cycle costs no digits.
        first = math.remainder(self.offset, self.cycle)
        late = t + 1e-14 * abs(t)
        number = math.floor((late - first) / self.cycle)
        while late >= (next_red := first + (number + 1) * self.cycle):
            number += 1
        next_green = first + number * self.cycle + self.red
        return (True, next_green) if late < next_green else (False, next_red)

    def red_phases(self, t_end: float) -> list[tuple[float, float]]:
        """When it is red between 0 and t_end, as (from, to)."""
        phases, t = [], 0.0
        while t < t_end * (1 - 1e-14):
            red, until = self.phase_at(t)
            if red:
                phases.append((t, min(until, t_end)))
            t = until
        return phases


@dataclass(frozen=True)
class Zone:
    """A speed limit from `start` to `end`."""

    start: float
    end: float
    limit: float

    def require_fit(self, road: Road) -> None:
        _require_stretch(road, self.start, self.end)
        within(self.limit, "limit", 0, _LARGEST)


@dataclass(frozen=True)
class Ramp:
    """An entrance or an exit from `start` to `end`, given in one of three ways.

    `rate` is what joins an empty road, or if negative leaves a full one. `flow` joins as far as
    there is room, or if negative leaves. `share` is the part of the passing traffic that leaves.
    """

    start: float
    end: float
    rate: float = 0.0
    flow: float = 0.0
    share: float = 0.0

    FORMS: ClassVar = ("rate", "flow", "share")

    def require_fit(self, road: Road) -> None:
        _require_stretch(road, self.start, self.end)
        within(self.rate, "rate", -_LARGEST, _LARGEST)
        within(self.flow, "flow", -_LARGEST, _LARGEST)
        within(self.share, "share", 0, 1)

    @property
    def is_exit(self) -> bool:
        return self.rate < 0 or self.flow < 0 or self.share > 0

    @property
    def is_entrance(self) -> bool:
        return self.rate > 0 or self.flow > 0


@dataclass(frozen=True)
class Objects:
    lights: tuple[Light, ...] = ()
    zones: tuple[Zone, ...] = ()
    ramps: tuple[Ramp, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.lights or self.zones or self.ramps)

    @property
    def places(self) -> list[float]:
        stretches: list[Zone | Ramp] = [*self.zones, *self.ramps]
        ends = [x for stretch in stretches for x in (stretch.start, stretch.end)]
        return [light.x for light in self.lights] + ends


def object_name(key: str, index: int) -> str:
    """Such as "Light 2", for the second of `lights`."""
    return f"{_NAMES[key]} {index + 1}"


@contextmanager
def naming(key: str, index: int) -> Iterator[None]:
    """Make an error name its object, as in "lights: Light 2 has no cycle."."""
    try:
        yield
    except InputError as error:
        name = object_name(key, index)
        raise reworded(error, f"{name}{',' if error.key else ''} {error}", key) from None


def reworded(error: InputError, reason: str, key: str) -> InputError:
    other = type(error)(reason, key)
    other.unknown_name = error.unknown_name
    return other


def _require_on(road: Road, x: float, name: str) -> None:
    slack = 1e-12 * road.length
    if not road.x_min - slack <= x <= road.x_max + slack:
        place, first, last = (spoken(each, "length") for each in (x, road.x_min, road.x_max))
        raise InputError(
            f"is off the road: {name} = {place} is not between x_min = {first} and "
            f"x_max = {last}. Move it, or make the road longer."
        )


def _require_stretch(road: Road, start: float, end: float) -> None:
    if not end - start > 1e-9 * road.length:
        raise InputError(
            f"ends at {spoken(end, 'length')}, {'before' if end < start else 'where'} it starts at "
            f"{spoken(start, 'length')}. Give an end above the start."
        )
    _require_on(road, start, "start")
    _require_on(road, end, "end")
