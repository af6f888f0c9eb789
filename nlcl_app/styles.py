"""Each model's name, colour and dash pattern, for the screen and for every figure."""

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
    "general": "Reads, averages, reacts",
    "density": "Averages the density",
    "local": "Does not look ahead",
}
ROAD_COLOURS = {
    "red": "#e5232f",
    "green": "#12b76a",
    "zone": "#f2a900",
    "entrance": "#2b9be0",
    "exit": "#b36bd9",
    "counter": "#8a94a3",
}
# How each model works out a car's speed, by the meaning of `compare`.
SPEED_LAWS = {
    "same-law": {"velocity": "γ∗V₁(V₂(q))", "general": "V₁(γ∗V₂(q))", "density": "V₁(V₂(γ∗q))"},
    "same-v1": {"velocity": "γ∗V₁(q)", "general": "V₁(γ∗V₂(q))", "density": "V₁(γ∗q)"},
}
QUANTITIES = {"density": "density q", "speed": "speed v", "flux": "flux qv"}
# Axis titles, by the kind of quantity: in the model's units, and in real ones.
TITLES = {**QUANTITIES, "length": "position x", "time": "time t", "count": "mass"}
REAL_TITLES = {**TITLES, "flux": "flow qv", "count": "vehicles"}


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
