"""The case that a click on the stability map opens."""

import math

from nlcl_app.exports.units import Scales
from nlcl_core import Scenario
from nlcl_core.scenario import DEFAULTS

_HEIGHT = 0.02
_SHORTEST_RING, _DURATION = 10, 40  # in η, and in the time that free cars take to drive η
_CELLS_IN_ETA, _FEWEST_CELLS, _MOST_CELLS = 10, 100, 400
_OF_A_PLAIN_ROAD = ("lights", "zones", "ramps", "upstream", "downstream", "time_step")


def bump_on_a_ring(scenario: Scenario, density: float, reaction_time: float) -> Scenario:
    """The same drivers on a plain ring, whose mean density is the one given.

    A ring stays as long as it is, since the map was drawn for the waves that fit it.
    """
    scales, eta, start = Scales(scenario), scenario.eta, scenario.x_min

    def typed(kind: str, value: float, digits: int = 6) -> float | str:
        amount = float(f"{value * scales.factor(kind):.{digits}g}")
        return f"{amount:.15g} {scales.symbol(kind)}" if scales.real else amount

    keys = {key: DEFAULTS[key] for key in _OF_A_PLAIN_ROAD}
    length, is_ring = scenario.x_max - start, scenario.road == "ring"
    if not is_ring:
        length = min(max(length, _SHORTEST_RING * eta), _MOST_CELLS / _CELLS_IN_ETA * eta)
        keys |= {"road": "ring", "x_max": typed("length", start + length, 12)}
    if not is_ring or scenario.t_end < _DURATION * eta / 2:
        cells = min(max(_CELLS_IN_ETA * length / eta, _FEWEST_CELLS), _MOST_CELLS)
        keys |= {"dx": typed("length", length / cells, 2)}
        keys |= {"t_end": typed("time", _DURATION * eta, 2)}
    return scenario.replace(
        **keys,
        initial=_bump(scenario, density, start + length / 2, min(eta, length / 10), length),
        reaction_time=typed("time", reaction_time),
        method="muscl",  # a first-order scheme would damp the bump by itself
    )


def _bump(scenario: Scenario, density: float, middle: float, width: float, ring: float) -> str:
    # In a formula an own parameter wins over a unit of the same name.
    is_hidden = {"m", "mi", "km", "veh"} & {name.lower() for name in scenario.parameters}
    scales = Scales(Scenario() if is_hidden else scenario)
    height = min(_HEIGHT, density, abs(1 - density) / 2 or _HEIGHT)
    level = density - height * math.sqrt(math.pi) * width / ring

    def length(value: float) -> str:
        return f"{value * scales.factor('length'):.8g} {scales.symbol('length')}".strip()

    base, rise = (f"{value * scales.factor('density'):.5g}" for value in (level, height))
    offset = f"x {'+' if middle < 0 else '-'} {length(abs(middle))}"
    spread = f"({length(width)})" if scales.real else length(width)
    formula = f"{base} + {rise} exp(-(({offset})/{spread})^2)"
    return f"({formula}) {scales.symbol('density')}" if scales.real else formula
