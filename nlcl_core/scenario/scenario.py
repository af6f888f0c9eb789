"""One frozen, validated description of a run: the Python entry point, the file and the link."""

import dataclasses
import os
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from numbers import Real
from typing import Any, Self

from nlcl_core.base import (
    Composed,
    Function,
    InputError,
    Progress,
    finite,
    one_of,
    positive,
    quoted,
    suggestion,
    whole,
    within,
)
from nlcl_core.formula import PARAMETERS, Formula, Program, parse
from nlcl_core.problem import (
    NAMED_KERNELS,
    Kernel,
    Laws,
    Model,
    Points,
    Problem,
    Profile,
    Road,
    Shape,
    as_points,
    as_time_step,
    identity,
    table_profile,
)
from nlcl_core.scenario.links import decode_link, encode_link
from nlcl_core.scenario.scenario_files import load_keys, save_keys
from nlcl_core.solvers import METHODS, Solution, plan, pose, run_solver

FORMAT_VERSION = 1
NONLOCAL_MODELS = ("velocity", "general", "density")
CHOICES = {
    "road": ("open", "ring"),
    "model": (*NONLOCAL_MODELS, "local"),
    "compare": ("same-law", "same-v1"),
    "method": METHODS,
}
FORMULA_KEYS = ("v1", "v2", "kernel", "initial")


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """A model, a road and a grid. Every key is described in docs/scenarios.md.

    Files and links leave defaults out, so a default never changes within a format version.
    """

    version: int = 1
    epsilon: float = -0.5
    alpha: float = 1.0
    eta: float = 0.5
    dx: float = 0.001
    v1: str = "1 - w^2"
    v2: str = "alpha*p + (1-alpha)*p^2"
    kernel: str = "linear"
    initial: str | Points = "0.25 + 0.5*(abs(x) <= 0.5)"
    road: str = "open"
    x_min: float = -1.5
    x_max: float = 1.5
    t_end: float = 0.5
    frames: int = 101
    model: str = "general"
    compare: str = "same-law"
    method: str = "godunov"
    time_step: str | float = "published"

    def __new__(cls, /, **values: Any) -> Self:
        # A newer file is reported as newer, not by the first of its new keys.
        if (version := whole(values.get("version", 1), "version", least=1)) > FORMAT_VERSION:
            raise InputError(
                f"format {version} is newer than this nlcl, which reads {FORMAT_VERSION}. "
                "Upgrade nlcl.",
                "version",
            )
        for key in values:
            if key not in KEYS:
                raise InputError(f"{quoted(key)} is not a scenario key. {suggestion(key, KEYS)}")
        return super().__new__(cls)

    def __post_init__(self) -> None:
        checked = {
            "version": whole(self.version, "version", least=1),
            "epsilon": within(self.epsilon, "epsilon", -1, 1),
            "alpha": within(self.alpha, "alpha", 0, 1),
            "frames": whole(self.frames, "frames", least=2),
            "time_step": as_time_step(self.time_step),
            **{key: positive(getattr(self, key), key) for key in ("eta", "dx", "t_end")},
            **{key: finite(getattr(self, key), key) for key in ("x_min", "x_max")},
            **{key: one_of(getattr(self, key), key, names) for key, names in CHOICES.items()},
            **{key: _tidy_formula(getattr(self, key), key) for key in FORMULA_KEYS},
        }
        for key, value in checked.items():
            object.__setattr__(self, key, value)
        profile, model = profile_of(self), general_model(self)
        _require_finite(model.v1, model.v2, profile)
        if self.compare == "same-v1":
            _require_finite(model.v1, identity, profile)

    def solve(self, *, progress: Progress | None = None) -> Solution:
        """Run it. `progress` is called now and then with the fraction done."""
        return Plan(self).run(progress)

    def replace(self, /, **changes: Any) -> Self:
        """A copy with some keys changed."""
        return type(self)(**{**self.to_dict(), **changes})

    def to_dict(self) -> dict[str, Any]:
        """Every key and its value; `Scenario(**values)` is the inverse."""
        return {key: getattr(self, key) for key in KEYS}

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a TOML file, or JSON if the name ends in .json."""
        save_keys(self.to_dict(), path)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Read a TOML or JSON file."""
        return cls(**load_keys(path))

    def to_link(self, base: str = "http://127.0.0.1:8050/") -> str:
        """The address at which the dashboard served at `base` shows this scenario."""
        return base + encode_link(changed_keys(self))

    @classmethod
    def from_link(cls, link: str) -> Self:
        """The scenario in a dashboard's link."""
        return cls(**decode_link(link))


class Plan:
    """A run that the limits allow, with its cost known before it starts."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self._problem = scenario, problem_of(scenario)
        self._solver = plan(self._problem, scenario.method)
        self.work = self._solver.cost.work + self._problem.road.cells * scenario.frames

    def run(self, progress: Progress | None = None) -> Solution:
        run = run_solver(self._problem, self._solver, progress)
        return dataclasses.replace(run, scenario=self.scenario)


DEFAULTS: Mapping[str, Any] = {field.name: field.default for field in dataclasses.fields(Scenario)}
KEYS = tuple(DEFAULTS)


def changed_keys(scenario: Scenario) -> dict[str, Any]:
    return {key: value for key, value in scenario.to_dict().items() if value != DEFAULTS[key]}


def formulas_of(scenario: Scenario) -> dict[str, Formula]:
    """The scenario's formulas by key; a table of points has none."""
    return {key: _formula(scenario, key) for key in FORMULA_KEYS if _is_formula(scenario, key)}


def used_parameters(scenario: Scenario) -> set[str]:
    """The sliders that have an effect: η and Δx always, the others if a formula names them."""
    return {"eta", "dx"}.union(*(formula.parameters for formula in formulas_of(scenario).values()))


def general_model(scenario: Scenario) -> Model:
    """V1, V2 and γ as typed, whichever special case the scenario asks for."""
    shape = scenario.kernel if scenario.kernel in NAMED_KERNELS else None
    kernel = Kernel(shape or _typed_shape(_program(scenario, "kernel")), eta=scenario.eta)
    return Model(v1=_program(scenario, "v1"), v2=_program(scenario, "v2"), kernel=kernel)


def problem_of(scenario: Scenario) -> Problem:
    model, profile, road = _model(scenario), profile_of(scenario), _road(scenario)
    return pose(model, profile, road, scenario.t_end, scenario.frames, scenario.time_step)


def _model(scenario: Scenario) -> Model:
    general = general_model(scenario)
    law = general.v1 if scenario.compare == "same-v1" else Composed(general.v1, general.v2)
    match scenario.model:
        case "velocity":
            return Model(v1=identity, v2=law, kernel=general.kernel)
        case "density":
            return Model(v1=law, v2=identity, kernel=general.kernel)
        case "local":
            return dataclasses.replace(general, kernel=None)
    return general


@lru_cache(maxsize=16)  # the three models of one screen share their laws
def _require_finite(v1: Function, v2: Function, profile: Profile) -> None:
    Laws(Model(v1=v1, v2=v2, kernel=None), profile.low, profile.high).require_finite()


def _tidy_formula(value: object, key: str) -> str | Points:
    if isinstance(value, Real) and not isinstance(value, bool):
        return repr(finite(value, key))
    if not isinstance(value, str):
        if key == "initial":
            return as_points(value)
        raise InputError(f"{quoted(value)} is not a formula. Give it as text.", key)
    text = value.strip()
    if key == "kernel" and text.isascii() and text.isalpha() and len(text) > 3:
        return text if text in PARAMETERS else one_of(text, key, NAMED_KERNELS)
    parse(value, key)  # as typed, so that an error's position is right
    return text


def _is_formula(scenario: Scenario, key: str) -> bool:
    return isinstance(getattr(scenario, key), str)


def _formula(scenario: Scenario, key: str) -> Formula:
    text = getattr(scenario, key)
    return parse(NAMED_KERNELS[text][0] if key == "kernel" and text in NAMED_KERNELS else text, key)


def _program(scenario: Scenario, key: str) -> Program:
    return _formula(scenario, key).bind({name: getattr(scenario, name) for name in PARAMETERS})


def _road(scenario: Scenario) -> Road:
    ring = scenario.road == "ring"
    return Road(x_min=scenario.x_min, x_max=scenario.x_max, dx=scenario.dx, ring=ring)


def profile_of(scenario: Scenario) -> Profile:
    road = _road(scenario)
    if isinstance(scenario.initial, str):
        return _typed_profile(_program(scenario, "initial"), road.x_min, road.x_max)
    return table_profile(scenario.initial, road.x_min, road.x_max)


@lru_cache(maxsize=16)
def _typed_profile(program: Program, x_min: float, x_max: float) -> Profile:
    return Profile(program, program.breaks(x_min, x_max), x_min, x_max)


@lru_cache(maxsize=16)
def _typed_shape(program: Program) -> Shape:
    return Shape(program, program.breaks(0.0, 1.0))
