"""Each model's name, colour and dash pattern, for the screen and for every figure."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Style:
    label: str
    colour: str  # after Okabe and Ito's palette for colour-blind readers
    dark_colour: str
    dashes: tuple[float, ...]  # in line widths


STYLES = {
    "velocity": Style("V1 ≡ Id", "#d55e00", "#ff9d52", (4, 1.4)),
    "general": Style("General", "#0072b2", "#56b4e9", ()),
    "density": Style("V2 ≡ Id", "#009268", "#3fd1a4", (4, 1.2, 1, 1.2)),
    "local": Style("Local", "#30343b", "#e3e6eb", (3, 3)),
    "godunov": Style("Godunov", "#a8508a", "#e09cc8", (4, 1.4)),
    "characteristics": Style("Characteristics", "#30343b", "#e3e6eb", ()),
    "lax-friedrichs": Style("Lax–Friedrichs", "#a87400", "#f0c04d", (1, 1.2)),
    "muscl": Style("MUSCL", "#5148b8", "#a9a2ff", (4, 1.2, 1, 1.2)),
}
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
