"""From a scenario's keys to the problem that a solver is given."""

import dataclasses
import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from nlcl_core.base import Composed, InputError, Progress, Units, messages_in, with_limits
from nlcl_core.formula import PARAMETERS, Formula, Program, parse, program_form
from nlcl_core.problem import (
    NAMED_KERNELS,
    Ends,
    Kernel,
    Model,
    Objects,
    Problem,
    Profile,
    Road,
    Shape,
    about_an_end,
    features_of,
    function_cut,
    identity,
    laws_on_road,
    slowing_of,
    steady,
    table_cut,
    table_profile,
)
from nlcl_core.scenario.demand import FreeBranch, free_branch
from nlcl_core.scenario.frozen import FrozenList
from nlcl_core.scenario.parameters import Parameter, with_range
from nlcl_core.scenario.quantities import (
    has_quantities,
    quantities_of,
    speaking_as,
    typed_keys,
    units_of,
)
from nlcl_core.scenario.road_keys import END_KEYS, OBJECT_KEYS, object_formulas, place_objects
from nlcl_core.scenario.slips import (
    below_zero,
    blaming_densities,
    overfull,
    slips_of_units,
    unmet_demands,
)
from nlcl_core.scenario.tables import is_flow
from nlcl_core.solvers import (
    Solution,
    by_sharpness,
    methods_that_take,
    outcomes_of,
    plan,
    pose,
    solution_of,
    work_of,
)

if TYPE_CHECKING:
    from nlcl_core.scenario.scenario import Scenario

FORMULA_KEYS = ("v1", "v2", "kernel", "initial", "saturation")
_NUMBER = re.compile(r"[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]{1,2})?")


class Plan:
    """A run that the limits allow, with its cost known before it starts."""

    def __init__(self, scenario: "Scenario") -> None:
        with speaking_as(scenario):
            self.scenario, problem = scenario, problem_of(scenario)
            with blaming_densities(scenario, problem):
                self.solver = plan(problem, scenario.method)
        self.work = self.solver.cost.work + problem.road.cells * scenario.frames

    def run(self, progress: Progress | None = None) -> Solution:
        return run_plans([self], progress)[0]


def run_plans(plans: Sequence[Plan], progress: Progress | None = None) -> list[Solution]:
    """Runs on one grid share their steps. Each gives what it would alone, but for rounding."""
    outcomes, runs = outcomes_of([each.solver for each in plans], progress), []
    for each in plans:
        scenario, problem = each.scenario, each.solver.problem
        with speaking_as(scenario):
            run = solution_of(each.solver, outcomes[each.solver])
            warnings = (
                *_input_warnings(scenario, problem),
                *unmet_demands(scenario, run),
                *run.warnings,
            )
        runs.append(dataclasses.replace(run, scenario=scenario, warnings=warnings))
    return runs


def batched_work(plans: Sequence[Plan]) -> float:
    """The work of running plans together, which share the overhead of their steps."""
    frames = sum(each.work - each.solver.cost.work for each in plans)
    return frames + work_of([each.solver for each in plans])


def solve_all(scenarios: Sequence["Scenario"], progress: Progress | None = None) -> list[Solution]:
    """Refuses before the first starts if any is too large."""
    return run_plans([Plan(scenario) for scenario in scenarios], progress)


def _input_warnings(scenario: "Scenario", problem: Problem) -> list[str]:
    """Where the keys may not mean what was intended."""
    formulas = _all_formulas(scenario)
    warnings = [warning for formula in formulas for warning in formula.warnings]
    warnings += slips_of_units(scenario, problem, formulas)
    ends = [key for key in END_KEYS if getattr(scenario, key) != "initial"]
    if ends and scenario.road != "section":
        warnings.append(f"Only a section has ends, so this road ignores {' and '.join(ends)}.")
    return warnings + _window_cut(scenario) if scenario.road == "open" else warnings


def _window_cut(scenario: "Scenario") -> list[str]:
    profile, road = profile_of(scenario), _road(scenario)
    if not isinstance(scenario.initial, str):
        return table_cut(scenario.initial, profile, road)
    values, formula = parameter_values(scenario), _formula(scenario, "initial")
    numbers = [float(text) for text in _NUMBER.findall(scenario.initial)]
    numbers += [values[name] for name in sorted(formula.parameters)]
    spoken_in = units_of(scenario) if has_quantities(scenario) else None
    return _typed_cut(formula.bind(values), profile, road, tuple(numbers), spoken_in)


@lru_cache(maxsize=16)
def _typed_cut(
    program: Program, profile: Profile, road: Road, numbers: tuple[float, ...], units: Units | None
) -> list[str]:
    with messages_in(units):
        return function_cut(program, profile, road, [*numbers, *(-number for number in numbers)])


def formulas_of(scenario: "Scenario") -> dict[str, Formula]:
    """The scenario's formulas by key; a table of points has none."""
    ends = END_KEYS if scenario.road == "section" else ()
    keys = [*FORMULA_KEYS, *(key for key in ends if getattr(scenario, key) != "initial")]
    if scenario.saturation == "1":
        keys.remove("saturation")
    return {key: _formula(scenario, key) for key in keys if isinstance(getattr(scenario, key), str)}


def _all_formulas(scenario: "Scenario") -> list[Formula]:
    return [*formulas_of(scenario).values(), *object_formulas(scenario)]


def used_parameters(scenario: "Scenario") -> set[str]:
    """The sliders that have an effect: η and Δx always, the others if a formula names them."""
    return {"eta", "dx"}.union(*(formula.parameters for formula in _all_formulas(scenario)))


def own_parameters(scenario: "Scenario") -> dict[str, Parameter]:
    used, kinds = used_parameters(scenario), quantities_of(scenario).parameters
    return {
        name: Parameter(*with_range(entry), used=name in used, kind=kinds[name])
        for name, entry in scenario.parameters.items()
    }


def parameter_values(scenario: "Scenario") -> dict[str, float]:
    """The value of every slider, built in or the user's own."""
    own = {name: with_range(entry)[0] for name, entry in scenario.parameters.items()}
    return {name: getattr(scenario, name) for name in PARAMETERS} | own


def general_model(scenario: "Scenario", values: Mapping[str, float] | None = None) -> Model:
    """V1, V2 and γ as typed, whichever special case the scenario asks for."""
    values = values or parameter_values(scenario)
    v1, v2, typed = (_formula(scenario, key).bind(values) for key in ("v1", "v2", "kernel"))
    shape = scenario.kernel if scenario.kernel in NAMED_KERNELS else _typed_shape(typed)
    saturation = (
        None if scenario.saturation == "1" else _formula(scenario, "saturation").bind(values)
    )
    if saturation and program_form(saturation) is None and saturation(np.zeros(1)) == 1:
        saturation = None  # such as 1 − a q with a = 0
    return Model(
        v1=v1,
        v2=v2,
        kernel=Kernel(shape, eta=values["eta"], look_behind=scenario.look_behind),
        saturation=saturation,
        reaction_time=scenario.reaction_time,
        memory=scenario.memory,
    )


def problem_of(scenario: "Scenario") -> Problem:
    model = model_of(scenario)
    return pose(
        model,
        profile_of(scenario),
        _road(scenario),
        scenario.t_end,
        scenario.frames,
        scenario.time_step,
        ends=_ends(scenario, model),
        objects=objects_of(scenario),
    )


def objects_of(scenario: "Scenario") -> Objects:
    """The lights, zones and ramps, with their formulas worked out."""
    return place_objects(scenario, parameter_values(scenario), _road(scenario))


def object_numbers(scenario: "Scenario") -> dict[str, float]:
    """Every number of every road object, by its path, such as `lights.0.green`."""
    objects = objects_of(scenario)
    return {
        f"{key}.{index}.{name}": getattr(getattr(objects, key)[index], name)
        for key in OBJECT_KEYS
        for index, entry in enumerate(getattr(scenario, key))
        for name in entry
    }


def methods_for(scenario: "Scenario") -> tuple[str, ...]:
    """The methods that can solve a scenario."""
    return methods_that_take(
        features_of(general_model(scenario), _road(scenario), objects_of(scenario))
    )


def sharpest_method(scenario: "Scenario") -> str:
    return by_sharpness(methods_for(scenario))[0]


def require_solvable(scenario: "Scenario") -> None:
    """Refuse laws that have no value, or cannot obey an object, in any of the special cases."""
    with speaking_as(scenario):
        profile, general = profile_of(scenario), general_model(scenario)
        objects = objects_of(scenario)
        for v2 in [general.v2, identity] if scenario.compare == "same-v1" else [general.v2]:
            model = dataclasses.replace(general, v2=v2)
            if scenario.model == "local":  # which neither lags nor looks behind
                model = dataclasses.replace(model, kernel=None)
            ends = _ends(scenario, model)
            too_dense = overfull(scenario, model, profile, ends) if scenario.units else None
            if too_dense and has_quantities(scenario):
                raise too_dense
            slowing = slowing_of(model, objects)
            try:
                _require_laws(model, profile, ends, slowing)
            except InputError as error:  # as sqrt(1 − w) has no value above the jam density
                raise too_dense or error from None


_require_laws = lru_cache(maxsize=16)(laws_on_road)  # the three models of a screen share them


def model_of(scenario: "Scenario", values: Mapping[str, float] | None = None) -> Model:
    """The special case that is asked for. `values` stand in for those of all the sliders."""
    general = general_model(scenario, values)
    law = general.v1 if scenario.compare == "same-v1" else Composed(general.v1, general.v2)
    match scenario.model:
        case "velocity":
            return dataclasses.replace(general, v1=identity, v2=law)
        case "density":
            return dataclasses.replace(general, v1=law, v2=identity)
        case "local":
            return dataclasses.replace(general, kernel=None)
    return general


def _formula(scenario: "Scenario", key: str) -> Formula:
    text = getattr(scenario, key)
    if key == "kernel" and text in NAMED_KERNELS:
        return parse(NAMED_KERNELS[text][0], key)
    return quantities_of(scenario).formula(text, key)


def _program(scenario: "Scenario", key: str) -> Program:
    return _formula(scenario, key).bind(parameter_values(scenario))


def _road(scenario: "Scenario") -> Road:
    return Road(
        x_min=scenario.x_min,
        x_max=scenario.x_max,
        dx=scenario.dx,
        ring=scenario.road == "ring",
        section=scenario.road == "section",
    )


def profile_of(scenario: "Scenario") -> Profile:
    road = _road(scenario)
    return _profile(scenario, "initial", road.x_min, road.x_max)


def _ends(scenario: "Scenario", model: Model) -> Ends | None:
    if scenario.road != "section":
        return None
    initial, ends = profile_of(scenario), []
    for key, at_first in zip(END_KEYS, (initial.left, initial.right), strict=True):
        value = getattr(scenario, key)
        with about_an_end(key):
            if value == "initial" or isinstance(value, float):
                ends.append(steady(at_first if value == "initial" else value, scenario.t_end))
            elif key == "upstream" and _is_demand(scenario):
                ends.append(_demand(scenario, free_branch(dataclasses.replace(model, kernel=None))))
            else:
                ends.append(_profile(scenario, key, 0.0, scenario.t_end))
    return Ends(*ends)


def _is_demand(scenario: "Scenario") -> bool:
    """Whether `upstream` gives flows."""
    if isinstance(scenario.upstream, str):
        return _formula(scenario, "upstream").kind_among(("density", "flow")) == "flow"
    table = typed_keys(scenario)["upstream"]
    return isinstance(table, list) and any(is_flow(level) for _, level in table)


def _demand(scenario: "Scenario", branch: FreeBranch) -> Profile:
    typed = typed_keys(scenario)["upstream"]
    if isinstance(typed, FrozenList):
        return branch.from_table(typed, scenario.t_end)
    if is_flow(typed):
        return steady(branch.steady_density(typed.number), scenario.t_end)
    return branch.densities_of(_profile(scenario, "upstream", 0.0, scenario.t_end))


def capacity_of(scenario: "Scenario") -> float:
    """The highest flow of uniform traffic."""
    model = model_of(scenario)
    return free_branch(dataclasses.replace(model, kernel=None)).capacity


def _profile(scenario: "Scenario", key: str, start: float, end: float) -> Profile:
    if isinstance(value := getattr(scenario, key), str):
        program = _program(scenario, key)
        try:
            return _typed_profile(program, start, end)
        except InputError as error:
            raise below_zero(_formula(scenario, key), program, start, end) or error from None
    return table_profile(value, start, end)


@lru_cache(maxsize=16)
def _typed_profile(program: Program, start: float, end: float) -> Profile:
    return Profile(with_limits(program, start, end), program.breaks(start, end), start, end)


@lru_cache(maxsize=16)
def _typed_shape(program: Program) -> Shape:
    return Shape(program, program.breaks(0.0, 1.0))
