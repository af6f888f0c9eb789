"""The values that a study takes when its list is left empty."""

import math
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from nlcl_app.page.presets import FORMULAS, SWEEP_VALUES
from nlcl_core import Scenario
from nlcl_core.scenario import (
    CHOICES,
    capacity_of,
    has_quantities,
    kind_of,
    methods_for,
    object_numbers,
    own_parameters,
    units_of,
)
from nlcl_core.studies import DEFAULT_ETAS, affordable_grids

_TEXTS: Mapping[str, Collection[str]] = {
    **{key: list(formulas.values()) for key, formulas in FORMULAS.items()},
    **CHOICES,
    "road": ("open", "ring"),
    "upstream": ("0.1", "0.3", "0.5"),
    "downstream": ("0", "0.5", "0.9"),
    "time_step": ("published", "cfl"),
}
_ACROSS_A_RANGE, _MULTIPLES = 5, 6
_IN_PLACE_OF_0 = 0.1
_REACTION_SECONDS = (0, 0.5, 1, 1.5, 2)
_SHARES_BEHIND = (0, 0.1, 0.2, 0.3, 0.4)  # of η


def usual_values(view: str, scenario: Scenario, varied: str) -> list[Any]:
    if view != "sweep":
        return affordable_grids(scenario) if view == "convergence" else list(DEFAULT_ETAS)
    if own := own_parameters(scenario).get(varied):
        return [float(f"{value:.12g}") for value in np.linspace(own.low, own.high, _ACROSS_A_RANGE)]
    if varied == "method":
        return list(methods_for(scenario))
    if varied == "upstream" and has_quantities(scenario) and (units := units_of(scenario)):
        capacity = capacity_of(scenario) * units.flow.factor
        flows = _multiples(capacity / _MULTIPLES, below=capacity) if capacity > 0 else [0.0]
        return [f"{flow:.12g} {units.flow.label}" for flow in flows]
    if varied == "reaction_time" and units_of(scenario):
        return [f"{seconds:g} s" for seconds in _REACTION_SECONDS]
    if varied == "look_behind":
        return [float(f"{share * scenario.eta:.12g}") for share in _SHARES_BEHIND]
    if varied in _TEXTS:
        return list(_TEXTS[varied])
    return list(SWEEP_VALUES.get(varied) or _for_an_object(scenario, varied))


def _for_an_object(scenario: Scenario, path: str) -> list[float | str]:
    """Values that are round in the units shown, and that keep the object on the road."""
    numbers, units, kind = object_numbers(scenario), units_of(scenario), kind_of(path)
    owner, _, part = path.rpartition(".")
    factor, label = units.scale(kind) if units and kind else (1.0, "")

    def shown(name: str) -> float:
        return numbers[f"{owner}.{name}"] * factor

    if kind == "length":
        low = shown("start") if part == "end" else scenario.x_min * factor
        high = shown("end") if part == "start" else scenario.x_max * factor
        step = _round((high - low) / _MULTIPLES)
        inside = range(math.floor(low / step + 1e-6) + 1, math.ceil(high / step - 1e-6))
        values = [count * step for count in inside]
    elif part == "offset":
        cycle = shown("red") + shown("green")
        values = [0.0, *_multiples(cycle / _MULTIPLES, below=cycle)]
    elif part == "share":
        values = _multiples(0.1)
    else:
        size = abs(shown(part)) or _IN_PLACE_OF_0 * factor
        values = [math.copysign(value, shown(part)) for value in _multiples(size / 3)]
    return [f"{value:.12g} {label}" if label else float(f"{value:.12g}") for value in values]


def _multiples(step: float, below: float | None = None) -> list[float]:
    """Of the round number nearest to `step`."""
    step = _round(step)
    count = _MULTIPLES if below is None else math.ceil(below / step - 1e-6) - 1
    return [step * times for times in range(1, count + 1)]


def _round(number: float) -> float:
    decade = 10.0 ** math.floor(math.log10(number))
    rounds = (decade * first for first in (1, 2, 2.5, 5, 10))
    return min(rounds, key=lambda near: abs(math.log(near / number)))
