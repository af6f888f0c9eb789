"""Slips of units: a bare number is in the model's units, where 20 is twenty times a jam."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import numpy as np

from nlcl_core.base import SAMPLES, UNITS, Function, InputError, TooLargeError, spoken
from nlcl_core.formula import Formula
from nlcl_core.problem import Ends, Model, Problem, Profile, jam_density
from nlcl_core.scenario.quantities import has_quantities, typed_keys, units_of
from nlcl_core.scenario.road_keys import END_KEYS
from nlcl_core.solvers import Solution, context_of

if TYPE_CHECKING:
    from nlcl_core.scenario.scenario import Scenario

_ROUNDING = 1e-9
_NEARLY_ALL = 0.98
_LEAST_SUSPECT = 5  # a smaller number is hardly one of metres or seconds
_FAR_ABOVE = 2  # times the jam density: no experiment with overfull roads, but a slip


@contextmanager
def blaming_densities(scenario: "Scenario", problem: Problem) -> Iterator[None]:
    """A density far above the jam's asks for tiny time steps. Name it, rather than t_end."""
    laws = problem.laws
    error = overfull(scenario, laws.model, problem.initial, problem.ends, _FAR_ABOVE)
    if error and scenario.units:
        raise error
    try:
        yield
    except TooLargeError as too_large:
        if error is None:
            raise
        raise TooLargeError(f"{error.reason} The run is {too_large.reason}", error.key) from None


def overfull(
    scenario: "Scenario",
    model: Model,
    initial: Profile,
    ends: Ends | None,
    times: float = 1 + _ROUNDING,
) -> InputError | None:
    """The error for the first key whose density passes that many times the jam density."""
    profiles = {"initial": initial}
    if ends:
        profiles |= {"upstream": ends.upstream, "downstream": ends.downstream}
    if max(profile.high for profile in profiles.values()) <= times:
        return None
    jam = jam_density(model)
    if jam is None and not has_quantities(scenario):
        return None  # these drivers never stop
    jam, units = max(jam or 1.0, 1.0), units_of(scenario)
    for key, profile in profiles.items():
        if profile.high <= times * jam:
            continue
        if not units:
            return InputError(f"reaches {profile.high:g}, above the jam density, {jam:g}.", key)
        found, most = (units.text("density", density) for density in (profile.high, jam))
        advice = "Lower it, or raise the jam density in the units."
        if profile.high > _FAR_ABOVE * jam:
            advice = (
                "A bare number is a share of the jam density. Give each its unit, as in "
                f"20 {units.density.label}."
            )
        return InputError(f"reaches {found}, above the jam density, {most}. {advice}", key)
    return None


def below_zero(formula: Formula, program: Function, start: float, end: float) -> InputError | None:
    """The error for a formula in quantities that is negative somewhere, in its own units."""
    along = np.linspace(start, end, SAMPLES)
    with np.errstate(all="ignore"):
        values = np.nan_to_num(program(along))
    if not (formula.kinds and values.min() < 0):
        return None
    variable, kind = ("x", "length") if formula.key == "initial" else ("t", "time")
    lowest = spoken(values.min(), formula.kind_among(("density", "flow")) or "density", 4)
    return InputError(
        f"is {lowest} at {variable} = {spoken(along[values.argmin()], kind, 4)}. It cannot be "
        "negative; max(0, …) cuts a formula off.",
        formula.key,
    )


def unmet_demands(scenario: "Scenario", run: Solution) -> Iterator[str]:
    """On a real road, a ramp's flow that is not carried. It cannot tell overlapping ramps apart."""
    context, units = context_of(run), units_of(scenario)
    if not units or run.stopped_at is not None:
        return
    x, ramps = run.x[context.ramp_cells], context.objects.ramps
    cells = [(ramp.start - run.dx / 2 < x) & (x < ramp.end + run.dx / 2) for ramp in ramps]
    for number, (ramp, own) in enumerate(zip(ramps, cells, strict=True), 1):
        if not ramp.flow or (np.sum(cells, axis=0)[own] > 1).any():
            continue
        carried = abs(context.joined[-1, own].sum()) * run.dx / run.t[-1]
        if carried < _NEARLY_ALL * abs(ramp.flow):
            cause = "finds no room, and is not counted" if ramp.flow > 0 else "is not on the road"
            yield (
                f"Ramp {number} carries {units.text('flow', carried, 3)} on average, of its demand "
                f"of {units.text('flow', abs(ramp.flow))}. The rest {cause}."
            )


def slips_of_units(
    scenario: "Scenario", problem: Problem, formulas: Iterable[Formula]
) -> list[str]:
    """Warnings about numbers that have a meaning, but hardly the one intended."""
    warnings = list(_idle_limits(scenario, problem))
    laws = problem.laws
    if scenario.units and (error := overfull(scenario, laws.model, problem.initial, problem.ends)):
        warnings.append(f"The density in {error.key} {error.reason}")
    if has_quantities(scenario):
        warnings += _bare_among_quantities(scenario)
        for formula in formulas:
            warnings += _far_thresholds(scenario, formula)
            warnings += [
                f"In {formula.key}, {name} is your own parameter, not the unit. Rename the "
                "parameter if you mean the unit."
                for name in sorted(formula.parameters)
                if name.lower() in UNITS
            ]
    return list(dict.fromkeys(warnings))


def _idle_limits(scenario: "Scenario", problem: Problem) -> Iterator[str]:
    fastest, units = problem.laws.speed.high, units_of(scenario)
    for number, zone in enumerate(problem.objects.zones, 1):
        if zone.limit <= fastest * (1 + _ROUNDING):  # at the free speed it is lifted on purpose
            continue
        limit, free = (
            units.text("speed", speed) if units else f"{speed:g}" for speed in (zone.limit, fastest)
        )
        warning = f"Speed limit {number} binds nobody: it is {limit}, and the free speed is {free}."
        if units and zone.limit > 5 * fastest:
            warning += (
                " A bare number is a multiple of the free speed. Did you mean "
                f"{zone.limit:g} {units.speed.label}?"
            )
        yield warning


def _bare_among_quantities(scenario: "Scenario") -> Iterator[str]:
    """A red of 30 is thirty of the model's times, which may be longer than the whole run."""
    typed = typed_keys(scenario)
    suspects = [("eta", typed["eta"], "length", scenario.x_max - scenario.x_min, "road")]
    for number, light in enumerate(typed["lights"], 1):
        suspects += [
            (f"Light {number}'s {phase}", light[phase], "time", scenario.t_end, "run")
            for phase in ("red", "green")
        ]
    for name, value, kind, most, whole in suspects:
        if isinstance(value, float) and value > max(most, _LEAST_SUSPECT):
            yield (
                f"The bare {value:g} for {name} stands for {spoken(value, kind)}, which is longer "
                f"than the {whole}. Give its unit."
            )


def _far_thresholds(scenario: "Scenario", formula: Formula) -> Iterator[str]:
    """As in (20 + 40*(x > 500)) veh/km, where the 500 is bare."""
    if formula.key == "initial":
        kind, end, whole = "length", scenario.x_max, "road"
    elif formula.key in END_KEYS:
        kind, end, whole = "time", scenario.t_end, "run"
    else:
        return
    for threshold in formula.bare_thresholds():
        if threshold > end:
            yield (
                f"In {formula.key}, the bare {threshold:g} stands for {spoken(threshold, kind)}, "
                f"beyond the end of the {whole}. Give its unit."
            )
