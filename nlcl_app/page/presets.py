"""What the menus offer: whole examples, and formulas for single keys."""

from typing import Any

from nlcl_app.page.real_roads import NEW_ROAD, REAL_ROADS
from nlcl_core.problem import NAMED_KERNELS

_PREFERENCE = {"v1": "(1 - w)^2", "epsilon": 0, "alpha": 0.5}
EXAMPLES: list[dict[str, Any]] = [
    {
        "title": "Misjudged density",
        "note": "The paper's first example",
        "scenario": {},
    },
    {
        "title": "Density or speed",
        "note": "The paper's second example",
        "scenario": _PREFERENCE,
    },
    {
        "title": "Sweep of ε",
        "note": "The paper's first figure",
        "scenario": {},
        "screen": {"view": "sweep", "sweep": "epsilon"},
    },
    {
        "title": "Sweep of α",
        "note": "The paper's second figure",
        "scenario": _PREFERENCE,
        "screen": {"view": "sweep", "sweep": "alpha"},
    },
    {
        "title": "Green light",
        "note": "A queue drives off; its leaders stay bunched (lesson 6)",
        "scenario": {"initial": "x < 0", "method": "characteristics", "t_end": 1},
    },
    {
        "title": "Ring road",
        "note": "A smooth wave goes round and fades",
        "scenario": {"road": "ring", "initial": "0.5 + 0.3 sin(2 pi x/1.5)", "t_end": 1},
    },
    *REAL_ROADS,
    {
        "title": "A jam from nowhere",
        "note": "Drivers on a ring react too late (lesson 13)",
        "scenario": {
            "units": {"length": "300 m", "speed": "72 km/h", "density": "150 veh/km"},
            "v1": "1 - w",
            "v2": "q",
            "saturation": "1 - q^4",
            "reaction_time": "2 s",
            "eta": "30 m",
            "dx": "4 m",
            "method": "muscl",
            "road": "ring",
            "x_min": "0 m",
            "x_max": "300 m",
            "t_end": "60 s",
            "initial": "(100 + 10 exp(-((x - 150 m)/(30 m))^2)) veh/km",
        },
        "screen": {"overlay": 1, "hide": "velocity,density", "sweep": "reaction_time"},
    },
    {
        "title": "Arrhenius model",
        "note": "Of Sopasakis and Katsoulakis: a shock behind the jam, and a fan before it",
        "scenario": {
            "v1": "exp(-w)",
            "v2": "q",
            "saturation": "1 - q",
            "kernel": "constant",
            "initial": "0.1 + 0.7*(abs(x) <= 0.5)",
            "dx": 0.002,
            "t_end": 1,
        },
    },
    NEW_ROAD,
]

FORMULAS = {
    "v1": {
        "Greenshields": "1 - w",
        "Quadratic": "1 - w^2",
        "Quadratic, convex": "(1 - w)^2",
        "Underwood": "exp(-2w)",
        "Triangular": "(1/max(w, 0.25) - 1)/3",
    },
    "v2": {
        "By ε and α": "alpha*p + (1-alpha)*p^2",
        "True density": "q",
        "Misjudged density": "q + epsilon*q*(1 - q)",
        "Lost speed": "q^2",
    },
    "kernel": {name.capitalize(): name for name in NAMED_KERNELS},
    "saturation": {
        "None": "1",
        "Linear": "1 - q",
        "Near a full jam": "1 - q^4",
    },
    "initial": {
        "Jam": "0.25 + 0.5*(abs(x) <= 0.5)",
        "Red light": "0.3 + 0.7*(x > 0.5)",
        "Green light": "x < 0",
        "Riemann problem": "if(x < 0, 0.2, 0.8)",
        "Platoon on an empty road": "0.8*(-1 < x < 0)",
        # It ends with the window, so that an open road is level beyond it.
        "Smooth wave": "0.5 + 0.3 sin(2 pi x/1.5)*(abs(x) < 1.5)",
    },
}

SWEEP_VALUES = {
    "epsilon": (-1, -0.5, 0, 0.5, 1),
    "alpha": (0, 0.25, 0.5, 0.75, 1),
    "eta": (0.05, 0.1, 0.25, 0.5, 1),
    "dx": (0.05, 0.02, 0.01, 0.004, 0.001),
    "reaction_time": (0, 0.05, 0.1, 0.2, 0.4),
}
