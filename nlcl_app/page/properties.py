"""The Dash properties that the page shares with Python callbacks, in both directions."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from dash import ClientsideFunction, Dash, Input, dcc
from dash.development.base_component import Component

from nlcl_core import Scenario
from nlcl_core.base import require
from nlcl_core.formula import PARAMETERS
from nlcl_core.scenario import SCREEN_KEYS, number_for
from nlcl_core.solvers import nearest_frame

# Each component's id, and the name of its property.
PROPERTIES = {
    "scenario": "data",
    **dict.fromkeys(PARAMETERS, "value"),
    "time": "value",
    "open-view": "data",
}
REFUSAL = "callback-refusal"  # a store, through which a callback's bad input reaches the page


def scenario_properties(scenario: Scenario) -> dict[str, Any]:
    """The scenario's keys, and each slider's number in the model's units."""
    return {"scenario": scenario.to_dict(), **{key: getattr(scenario, key) for key in PARAMETERS}}


def linked_properties(scenario: Scenario, screen: Mapping[str, str]) -> dict[str, Any]:
    """What every property holds when a link opens."""
    require("frames", scenario.frames, key="frames", remedy="Use fewer frames.")
    times = np.linspace(0, scenario.t_end, scenario.frames)
    t = number_for(scenario, screen["t"], "t") if screen.get("t") else None
    frame = nearest_frame(times, t)
    return {
        **scenario_properties(scenario),
        "time": float(f"{times[frame]:.12g}"),
        "open-view": screen.get("view", SCREEN_KEYS["view"]),
    }


FIRST_VALUES = linked_properties(Scenario(), {})


def stores() -> list[Component]:
    shared = [name for name, kind in PROPERTIES.items() if kind == "data"]
    return [*(dcc.Store(id=name, data=FIRST_VALUES[name]) for name in shared), dcc.Store(REFUSAL)]


def tell_page(app: Dash, function: str, *inputs: Input) -> None:
    """Calls a function of assets/components.js whenever an input changes."""
    app.clientside_callback(  # type: ignore[no-untyped-call]
        ClientsideFunction("nlcl", function), *inputs, prevent_initial_call=True
    )


def connect_properties(app: Dash) -> None:
    """These callbacks have no outputs, so that every property is free to be a user's output."""
    for name, kind in PROPERTIES.items():
        tell_page(app, "propertyChanged", Input(name, kind))
    tell_page(app, "callbackRefused", Input(REFUSAL, "data"))
