"""What a fit varies, within which bounds, and the model that a choice of values stands for."""

import dataclasses
from collections.abc import Iterable, Mapping
from typing import NamedTuple, TypeAlias

import numpy as np

from nlcl_core.base import Array, InputError, quoted, suggestion
from nlcl_core.formula import SYMBOLS, parse
from nlcl_core.measured import Traffic
from nlcl_core.problem import Model, identity
from nlcl_core.scenario import (
    Scenario,
    formulas_of,
    model_of,
    objects_of,
    own_parameters,
    parameter_values,
    used_parameters,
    with_value,
)
from nlcl_core.studies.fitting.candidates import Candidate
from nlcl_core.studies.fitting.parts import Part

Values: TypeAlias = Mapping[str, float]
SCALES = {"speed": "speed", "jam_density": "density"}  # and their names in the key `units`
UNITS = {
    "eta": "m",
    "speed": "km/h",
    "jam_density": "veh/km",
    "wave_speed": "km/h",
}
_USUALLY_VARIED = ("eta", "epsilon", *SCALES)
_SPEEDS, _WAVE_SPEEDS = (5.0, 200.0), (2.0, 100.0)
_LEAST_DIFFUSION = 1.0  # m²/s
_MOST_DIFFUSION = 5.0  # m/s times the road's length: about what looking along all of it amounts to
_NAMES = {symbol: name for name, symbol in SYMBOLS.items()}


class Unknown(NamedTuple):
    """A search runs over shares from 0 to 1: of the logarithm, for what has a unit."""

    name: str
    low: float
    high: float
    is_scale: bool

    def value(self, share: float) -> float:
        if self.is_scale:
            return float(self.low * (self.high / self.low) ** share)
        return float(min(self.low + share * (self.high - self.low), self.high))

    def share(self, value: float) -> float:
        if self.is_scale:
            return float(np.log(value / self.low) / np.log(self.high / self.low))
        return (value - self.low) / (self.high - self.low)


# A grid's diffusion imitates looking ahead, so the baselines may have as much of it as suits them:
# from MUSCL's at 0 to that of the first-order scheme which engineers use, at 1.
SMOOTHING = Unknown("smoothing", 0.0, 1.0, False)
DIFFUSION = "D in m²/s"  # no name of an own parameter, which may well be "diffusion"


def choices_in(scenario: Scenario) -> list[str]:
    """The names whose values change a replay."""
    used = used_parameters(scenario) - ({"eta"} if scenario.model == "local" else set())
    built_in = [name for name in ("eta", "epsilon", "alpha") if name in used]
    return [*built_in, *SCALES, *(name for name in scenario.parameters if name in used)]


def real_values(scenario: Scenario) -> dict[str, float]:
    """Those values in a scenario that has units, as a fit reports them."""
    values = parameter_values(scenario) | {"eta": scenario.eta * scenario.units["length"]}
    values |= {name: scenario.units[unit] for name, unit in SCALES.items()}
    return {name: values[name] for name in choices_in(scenario)}


class Family:
    """A scenario's laws on a recording's road, with η in m, and a speed and a jam density."""

    def __init__(self, scenario: Scenario, part: Part) -> None:
        if not isinstance(scenario, Scenario):
            raise InputError('must be a Scenario, such as Scenario(v1="1 - w").', "scenario")
        if objects_of(scenario):
            raise InputError(
                "A replay takes a uniform road. Remove the scenario's lights, zones and ramps."
            )
        for name in {*SCALES, SMOOTHING.name}.intersection(scenario.parameters):
            raise InputError(f"{quoted(name)} is a name that a fit keeps for itself.", "parameters")
        self._part = part
        self.scenario = scenario.replace(initial="0.5", upstream="initial", downstream="initial")
        for key, formula in formulas_of(self.scenario).items():
            if "dx" in formula.parameters:
                raise InputError("uses dx, but a replay chooses its own grids.", key)
            if formula.kinds - {"length"}:
                raise InputError(
                    "holds a quantity that depends on the free speed or the jam density, which a "
                    "fit varies. Write it in the model's units, where each of those is 1.",
                    key,
                )
        self.looks_ahead = scenario.model != "local"
        self.length: float = scenario.units.get("length") or float(np.ptp(part.x))
        self.values = parameter_values(scenario) | {"eta": scenario.eta * self.length}
        if scenario.units:
            self.values |= real_values(self.scenario)

    def unknowns(self, vary: Iterable[str] | None, cells: int) -> list[Unknown]:
        """A speed and a jam density that the scenario's units do not give are varied too."""
        choices = choices_in(self.scenario)
        if vary is None:
            vary = [name for name in choices if name in _USUALLY_VARIED]
        known = ["eta", "epsilon", "alpha", *SCALES, *self.scenario.parameters]
        names = []
        for given in [vary] if isinstance(vary, str) else vary:
            name = str(given).strip()
            name = name if name in known else _NAMES.get(name, name.replace("-", "_"))
            if name not in known:
                raise InputError(
                    f"{quoted(given)} cannot be varied. {suggestion(name, known)}", "vary"
                )
            if name not in choices:
                cause = "the model is local" if name == "eta" else "no law or kernel uses it"
                raise InputError(f"{name} changes nothing, since {cause}.", "vary")
            names.append(name)
        if not names:
            raise InputError(f"is empty. Name some of {', '.join(choices)}.", "vary")
        names += [name for name in SCALES if name not in self.values]
        return [self.unknown(name, cells) for name in dict.fromkeys(names)]

    def unknown(self, name: str, cells: int) -> Unknown:
        if own := own_parameters(self.scenario).get(name):
            return Unknown(name, own.low, own.high, False)
        road, density = float(np.ptp(self._part.x)), self._part.density
        usual, highest = np.quantile(density[density > 0], [0.75, 0.999]).tolist()
        behind = self.scenario.look_behind * self.length  # the kernel must reach the driver
        bounds = {
            "epsilon": (-1.0, 1.0),
            "alpha": (0.0, 1.0),
            "eta": (max(road / cells / 2, behind), max(road, 2 * behind)),
            "speed": _SPEEDS,
            "jam_density": (usual, 10 * highest),
        }
        return Unknown(name, *bounds[name], name in UNITS)

    def candidate(self, values: Values, *, local: bool = False) -> Candidate:
        values = {**self.values, **values}
        model = model_of(self.scenario, {**values, "eta": values["eta"] / self.length})
        kernel = None if local else model.kernel
        model = dataclasses.replace(model, kernel=kernel, reaction_time=self._reaction_time(values))
        return Candidate(model, self.length, values["speed"] / 3.6, values["jam_density"])

    def _reaction_time(self, values: Values) -> float:
        """In the model's time at a trial speed. With units, it keeps its seconds."""
        usual_speed: float = self.scenario.units.get("speed", values["speed"])
        return self.scenario.reaction_time * values["speed"] / usual_speed

    def on_section(self, values: Values, traffic: Traffic, cells: int) -> Scenario:
        """A scenario that replays the recording from its first profile, up to any hole."""
        values, scenario = {**self.values, **values}, self.scenario
        section = Part(traffic.x, traffic.t, traffic.density, "recording").sections[0]
        for name in set(choices_in(self.scenario)) - {"eta", *SCALES}:
            scenario = with_value(scenario, name, values[name])
        x = section.x / self.length
        start, end = section.start / self.length, section.end / self.length
        if len(section.t) < 2:
            raise InputError("A hole follows the first time. Crop that time off.")
        t = (section.t - section.t[0]) * values["speed"] / 3.6 / self.length

        def table(axis: Array, density: Array) -> Array:
            return np.column_stack([axis, np.minimum(density / values["jam_density"], 1)])

        units = {**scenario.units, "length": self.length}
        return scenario.replace(
            eta=values["eta"] / self.length,
            reaction_time=self._reaction_time(values),
            road="section",
            x_min=start,
            x_max=end,
            dx=(end - start) / cells / (1 if self.looks_ahead else 4),  # that scheme is coarser
            t_end=t[-1],
            frames=min(len(t), 1001),
            method="muscl",
            time_step="published",
            initial=table(x, section.first),
            upstream=table(t, section.upstream),
            downstream=table(t, section.downstream),
            units=units | {unit: values[name] for name, unit in SCALES.items()},
        )


def triangular_unknowns(family: Family, cells: int) -> list[Unknown]:
    wave = Unknown("wave_speed", *_WAVE_SPEEDS, True)
    return [family.unknown("speed", cells), wave, family.unknown("jam_density", cells), SMOOTHING]


def diffusion_unknown(part: Part) -> Unknown:
    return Unknown(
        DIFFUSION, _LEAST_DIFFUSION, max(_MOST_DIFFUSION * float(np.ptp(part.x)), 10), True
    )


def triangular(values: Values) -> Candidate:
    """The flux min(v q, c (q_jam − q))."""
    law = parse("min(1, ratio*(1 - w)/max(w, 1e-12))", "v1", parameters=["ratio"])
    speed = law.bind({"ratio": values["wave_speed"] / values["speed"]})
    model = Model(v1=speed, v2=identity, kernel=None)
    return Candidate(model, 1.0, values["speed"] / 3.6, values["jam_density"])
