"""The names, colours and dash patterns that the screen and every figure share."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import chain

from nlcl_core.solvers import METHODS


@dataclass(frozen=True)
class Style:
    label: str
    colour: str  # after Okabe and Ito's palette for colour-blind readers
    dark_colour: str
    dashes: tuple[float, ...]  # in line widths


_MODEL_STYLES = {
    "velocity": Style("V1 ≡ Id", "#d55e00", "#ff9d52", (4, 1.4)),
    "general": Style("General", "#0072b2", "#56b4e9", ()),
    "density": Style("V2 ≡ Id", "#009268", "#3fd1a4", (4, 1.2, 1, 1.2)),
    "local": Style("Local", "#30343b", "#e3e6eb", (3, 3)),
}
# A method's title is in the registry. One that is not listed here gets the spare look.
_METHOD_LOOKS: dict[str, tuple[str, str, tuple[float, ...]]] = {
    "godunov": ("#a8508a", "#e09cc8", (4, 1.4)),
    "characteristics": ("#30343b", "#e3e6eb", ()),
    "lax-friedrichs": ("#a87400", "#f0c04d", (1, 1.2)),
    "muscl": ("#5148b8", "#a9a2ff", (4, 1.2, 1, 1.2)),
}
_SPARE_LOOK = ("#007f86", "#5fd4da", (6, 2))


class _Styles(Mapping[str, Style]):
    """By model, and by each method that the registry holds at the time."""

    def __getitem__(self, name: str) -> Style:
        if name in _MODEL_STYLES:
            return _MODEL_STYLES[name]
        return Style(METHODS[name].title, *_METHOD_LOOKS.get(name, _SPARE_LOOK))

    def __iter__(self) -> Iterator[str]:
        return chain(_MODEL_STYLES, METHODS)

    def __len__(self) -> int:
        return len(_MODEL_STYLES) + len(METHODS)


STYLES = _Styles()
# What each model's drivers do. These words come before the label, which is notation.
PLAIN_NAMES = {
    "velocity": "Averages the speed",
    "general": "Averages what it sees",
    "density": "Averages the density",
    "local": "Does not look ahead",
}
ROAD_COLOURS = {
    "red": "#e5232f",
    "green": "#12b76a",
    "zone": "#f2a900",
    "entrance": "#2b9be0",
    "exit": "#a9825e",
    "counter": "#8a94a3",
    "light": "#777777",  # red in some runs of a sweep, and green in others
}
ROAD_NAMES = {
    "zone": "speed limit",
    "entrance": "on-ramp",
    "exit": "exit",
    "counter": "counter",
    "red": "red light",
    "green": "green light",
    "light": "light",
}
# From free traffic to a jam. Each colour is darker than the last, so no reader needs the hue.
_CONGESTION = ("#fdf3b6", "#fdc272", "#f2825a", "#c9457f", "#7b1fa2")
# From the low end of a quantity to its high end. A low flow may be a jam or an empty road.
COLOUR_SCALES = {
    "density": _CONGESTION,
    "speed": _CONGESTION[::-1],
    "flux": ("#f1f8fd", "#bcdcf0", "#7db8de", "#4690c6", "#2468a8"),
}
# In the model's units. Traffic that is thinner or faster than this never gets a jam's colour.
JAMMED = {"density": 0.5, "speed": 0.5}
# For the runs of a sweep: samples of viridis (van der Walt and Smith, CC0), short of its yellow.
ORDERED_COLOURS = ("#440154", "#414487", "#2a788e", "#22a884", "#7ad151")
WARNING_COLOUR = "#a3261b"  # of a note on a figure
MAP_INK = "#1b2430"  # of lines on a map, in either theme
# The symbols of the keys that go beyond the paper. Formulas do not know them.
WIDER_SYMBOLS = {"reaction_time": "τ", "look_behind": "ℓ", "saturation": "f"}
QUANTITY_NAMES = {"density": "density", "speed": "speed", "flux": "flow"}
QUANTITIES = {"density": "density q", "speed": "speed v", "flux": "flow qv"}
# Axis titles, by the kind of quantity: in the model's units, and in real ones.
TITLES = {**QUANTITIES, "length": "position x", "time": "time t", "count": "mass"}
TITLES["rate"] = "growth rate"
REAL_TITLES = {**TITLES, "count": "vehicles"}


def colour_range(quantity: str, low: float, high: float) -> tuple[float, float]:
    """The ends of a map's colour scale, for values from `low` to `high` in the model's units."""
    if quantity == "density":
        return low, max(high, JAMMED[quantity])
    if quantity == "speed":
        return min(low, JAMMED[quantity]), high
    return low, high


@dataclass(frozen=True)
class Measure:
    title: str
    kind: str  # of its unit


# A traffic engineer's answers, as nlcl_core.studies.road_measures names them. Less is better.
MEASURES = {
    "delay_per_vehicle": Measure("Delay per vehicle", "time"),
    "delay": Measure("Total delay", "delay"),
    "longest_queue": Measure("Longest queue", "length"),
    "travel_time": Measure("Travel time", "time"),
}
