"""One frozen, validated description of a run: the Python entry point, the file and the link."""

import dataclasses
import os
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any, Self

from nlcl_core.base import (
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
from nlcl_core.formula import PARAMETERS, parse
from nlcl_core.problem import NAMED_KERNELS, Points, as_points, as_time_step
from nlcl_core.scenario.frozen import FrozenDict, FrozenList, from_text, thawed
from nlcl_core.scenario.links import decode_link, encode_link
from nlcl_core.scenario.parameters import as_parameters
from nlcl_core.scenario.posing import FORMULA_KEYS, Plan, require_solvable
from nlcl_core.scenario.road_keys import END_KEYS, OBJECT_KEYS, as_end, as_objects, is_points_text
from nlcl_core.scenario.scenario_files import load_keys, save_keys
from nlcl_core.scenario.units import Units, as_units
from nlcl_core.solvers import METHODS, Solution

FORMAT_VERSION = 1
NONLOCAL_MODELS = ("velocity", "general", "density")
CHOICES = {
    "road": ("open", "ring", "section"),
    "model": (*NONLOCAL_MODELS, "local"),
    "compare": ("same-law", "same-v1"),
    "method": METHODS,
}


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
    parameters: Mapping[str, Any] = FrozenDict()
    upstream: str | float | Points = "initial"
    downstream: str | float | Points = "initial"
    lights: Sequence[Mapping[str, float | str]] = FrozenList()
    zones: Sequence[Mapping[str, float | str]] = FrozenList()
    ramps: Sequence[Mapping[str, float | str]] = FrozenList()
    units: Mapping[str, Any] = FrozenDict()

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
        own = as_parameters(self.parameters, KEYS)
        checked = {
            "version": whole(self.version, "version", least=1),
            "epsilon": within(self.epsilon, "epsilon", -1, 1),
            "alpha": within(self.alpha, "alpha", 0, 1),
            "frames": whole(self.frames, "frames", least=2),
            "time_step": as_time_step(self.time_step),
            **{key: positive(getattr(self, key), key) for key in ("eta", "dx", "t_end")},
            **{key: finite(getattr(self, key), key) for key in ("x_min", "x_max")},
            **{key: one_of(getattr(self, key), key, names) for key, names in CHOICES.items()},
            **{key: _tidy_formula(getattr(self, key), key, own) for key in FORMULA_KEYS},
            **{key: as_end(getattr(self, key), key, own) for key in END_KEYS},
            **{key: as_objects(getattr(self, key), key, own) for key in OBJECT_KEYS},
            "parameters": own,
            "units": as_units(self.units),
        }
        for key, value in checked.items():
            object.__setattr__(self, key, value)
        require_solvable(self)

    def solve(self, *, progress: Progress | None = None) -> Solution:
        """Run it. `progress` is called now and then with the fraction done."""
        return Plan(self).run(progress)

    def replace(self, /, **changes: Any) -> Self:
        """A copy with some keys changed."""
        return type(self)(**{**self.to_dict(), **changes})

    def to_dict(self) -> dict[str, Any]:
        """Every key and its value; `Scenario(**values)` is the inverse."""
        return {key: thawed(getattr(self, key)) for key in KEYS}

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


DEFAULTS: Mapping[str, Any] = {
    key.name: thawed(key.default) for key in dataclasses.fields(Scenario)
}
KEYS = tuple(DEFAULTS)


def changed_keys(scenario: Scenario) -> dict[str, Any]:
    return {key: value for key, value in scenario.to_dict().items() if value != DEFAULTS[key]}


def units_of(scenario: Scenario) -> Units | None:
    return Units.of(scenario.units) if scenario.units else None


def _tidy_formula(value: object, key: str, own: Collection[str]) -> str | Points:
    if isinstance(value, Real) and not isinstance(value, bool):
        return repr(finite(value, key))
    if key == "initial" and is_points_text(value):
        value = from_text(value, key, [[0, 0.2], [1, 0.4]])
    if not isinstance(value, str):
        if key == "initial":
            return as_points(value)
        raise InputError(f"{quoted(value)} is not a formula. Give it as text.", key)
    text = value.strip()
    is_word = text.isascii() and text.isalpha() and len(text) > 3
    if key == "kernel" and is_word and text not in (*PARAMETERS, *own):
        return one_of(text, key, NAMED_KERNELS)
    parse(value, key, parameters=own)  # as typed, so that an error's position is right
    return text
