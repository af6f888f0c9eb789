"""What stands on the road, as the lines and bands that any format can draw."""

from typing import NamedTuple

from nlcl_app.styles import ROAD_COLOURS, ROAD_NAMES
from nlcl_core import Scenario
from nlcl_core.problem import Light
from nlcl_core.scenario import objects_of

LABELS = {**ROAD_NAMES, "end": "end of the section"}
COLOURS = {**ROAD_COLOURS, "end": "#30343b"}
BANDS = ("zone", "entrance", "exit")
_ROUNDING = 1e-10  # of the time: those in files and links have twelve digits


class Mark(NamedTuple):
    kind: str
    start: float
    end: float


def fixed_marks(scenario: Scenario, counter: float | None) -> list[Mark]:
    objects = objects_of(scenario)
    marks = [Mark("zone", zone.start, zone.end) for zone in objects.zones]
    marks += [Mark("exit" if r.is_exit else "entrance", r.start, r.end) for r in objects.ramps]
    if scenario.road == "section":
        marks += [Mark("end", x, x) for x in (scenario.x_min, scenario.x_max)]
    return marks if counter is None else [*marks, Mark("counter", counter, counter)]


def shows_red(light: Light, t: float) -> bool:
    """On the screen and in every figure. A frame on a switch shows the phase that starts."""
    return light.is_red(t + _ROUNDING * t)


def lights_at(scenario: Scenario, t: float) -> dict[str, list[float]]:
    """The places of the red lights and of the green ones."""
    lights = objects_of(scenario).lights
    return {
        colour: [light.x for light in lights if shows_red(light, t) == (colour == "red")]
        for colour in ("red", "green")
    }


def red_phases(scenario: Scenario) -> list[tuple[float, float, float]]:
    """Each as (x, t from, t to)."""
    lights = objects_of(scenario).lights
    return [(light.x, *phase) for light in lights for phase in light.red_phases(scenario.t_end)]
