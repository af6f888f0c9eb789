"""One frozen, validated description of a run: the Python entry point, the file and the link."""

import dataclasses
import os
import reprlib
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from numbers import Real
from typing import TYPE_CHECKING, Any, ClassVar, Self

from nlcl_core.base import (
    InputError,
    Progress,
    Summarised,
    finite,
    one_of,
    positive,
    quoted,
    split_quantity,
    suggestion,
    whole,
    within,
)
from nlcl_core.formula import PARAMETERS
from nlcl_core.problem import MEMORIES, NAMED_KERNELS, Points, as_time_step
from nlcl_core.scenario.frozen import FrozenDict, FrozenList, thawed
from nlcl_core.scenario.links import decode_link, encode_link
from nlcl_core.scenario.parameters import as_parameters, kinds_of_parameters
from nlcl_core.scenario.posing import FORMULA_KEYS, Plan, require_solvable
from nlcl_core.scenario.quantities import Quantities, in_numbers, number_for
from nlcl_core.scenario.road_keys import END_KEYS, OBJECT_KEYS, as_end, as_objects
from nlcl_core.scenario.scenario_files import load_keys, save_keys
from nlcl_core.scenario.tables import as_table_of_points, is_flow, is_points_text, points_of
from nlcl_core.scenario.units import as_units, units_in
from nlcl_core.solvers import METHODS, Solution

FORMAT_VERSION = 1
NONLOCAL_MODELS = ("velocity", "general", "density")
CHOICES: Mapping[str, Collection[str]] = {
    "road": ("open", "ring", "section"),
    "model": (*NONLOCAL_MODELS, "local"),
    "compare": ("same-law", "same-v1"),
    "method": METHODS,
    "memory": MEMORIES,
}
_HEADLINE_KEYS = ("v1", "v2", "kernel", "eta", "initial", "road", "t_end", "dx")
_SHORT = reprlib.Repr()  # which cuts long tables and formulas
_SHORT.maxstring, _SHORT.maxdict = 200, 8
WIDER_SLIDERS = ("reaction_time", "look_behind")
_NUMBERS: Mapping[str, Callable[[object, str], float]] = {
    "eta": positive,
    "dx": positive,
    "t_end": positive,
    "x_min": finite,
    "x_max": finite,
    **dict.fromkeys(WIDER_SLIDERS, partial(within, low=0, high=1e12)),
}
_PLAIN_NUMBERS: Mapping[str, Callable[[object, str], float]] = {  # which take no quantity
    "version": partial(whole, least=1),
    "epsilon": partial(within, low=-1, high=1),
    "alpha": partial(within, low=0, high=1),
    "frames": partial(whole, least=2),
}
_READ_FIRST = ("parameters", "units")  # the other keys depend on them
# An own parameter of an earlier release may bear one of these names. It goes on working.
_LATER_KEYS = ("saturation", "reaction_time", "memory", "look_behind")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Scenario(Summarised):
    """A model, a road and a grid. Every key is described in docs/scenarios.md.

    Files and links leave defaults out, so a default never changes within a format version.

    With `units`, a number may be a quantity such as "30 m". The attribute then holds the model's
    number, while `to_dict`, `replace`, files and links keep what was typed.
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
    saturation: str = "1"
    reaction_time: float = 0.0
    memory: str = "exponential"
    look_behind: float = 0.0

    if TYPE_CHECKING:  # each scenario has its own, and they are not keys
        _typed: ClassVar[FrozenDict]
        _quantities: ClassVar[Quantities]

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
        units = as_units(self.units)
        own = as_parameters(self.parameters, {*KEYS} - {*_LATER_KEYS}, Quantities(units_in(units)))
        quantities = Quantities(units_in(units), kinds_of_parameters(own))
        given = {key: getattr(self, key) for key in KEYS if key not in _READ_FIRST}
        self._settle(given, {"parameters": own, "units": units}, quantities)

    def _settle(
        self, given: Mapping[str, Any], checked: Mapping[str, Any], quantities: Quantities
    ) -> None:
        """Take the keys that are `checked` as they are, and check those that are `given`."""
        new = {key: _checked(key, value, quantities) for key, value in given.items()}
        typed = FrozenDict({**checked, **new})
        vars(self).update({key: _attribute(key, value) for key, value in typed.items()})
        vars(self).update(_typed=typed, _quantities=quantities)
        require_solvable(self)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scenario) and self._typed == other._typed

    def __hash__(self) -> int:
        return hash(self._typed)

    def __repr__(self) -> str:
        keys = (f"{key}={_SHORT.repr(value)}" for key, value in changed_keys(self).items())
        return f"Scenario({', '.join(keys)})"

    def _summary(self) -> dict[str, object]:
        changed = changed_keys(self)
        keys = (key for key in KEYS if key in changed or key in _HEADLINE_KEYS)
        return {key: _SHORT.repr(changed.get(key, DEFAULTS[key])) for key in keys}

    def solve(self, *, progress: Progress | None = None) -> Solution:
        """Run it. `progress` is called now and then with the fraction done."""
        return Plan(self).run(progress)

    def replace(self, /, **changes: Any) -> Self:
        """A copy with some keys changed."""
        if not changes.keys() <= {*KEYS} - {"version", *_READ_FIRST}:
            return type(self)(**{**self.to_dict(), **changes})
        copy = object.__new__(type(self))  # the other keys mean what they did, and need no check
        copy._settle(changes, self._typed, self._quantities)
        return copy

    def number(self, quantity: float | str, key: str = "quantity") -> float:
        """The model's number for a quantity: `run.queue / scenario.number("1 m")` is in metres.

        With a `key`, the quantity must be of the kind that this key takes.
        """
        return number_for(self, quantity, key)

    def to_dict(self) -> dict[str, Any]:
        """Every key and its value; `Scenario(**values)` is the inverse."""
        return {key: thawed(self._typed[key]) for key in KEYS}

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


def model_keys(scenario: Scenario) -> dict[str, Any]:
    """Every key, with the model's number in place of each quantity."""
    return {key: thawed(getattr(scenario, key)) for key in KEYS}


def _checked(key: str, value: Any, quantities: Quantities) -> Any:
    if key in _NUMBERS:
        return quantities.number(value, key, _NUMBERS[key])
    if key in CHOICES:
        return one_of(value, key, CHOICES[key])
    if key in FORMULA_KEYS:
        return _tidy_formula(value, key, quantities)
    if key in END_KEYS:
        return as_end(value, key, quantities)
    if key in OBJECT_KEYS:
        return as_objects(value, key, quantities)
    if key == "time_step":
        return _as_time_step(value, quantities)
    return _PLAIN_NUMBERS[key](value, key)


def _attribute(key: str, typed: Any) -> Any:
    """The model's numbers. A flow stays as typed: its density depends on the model."""
    is_table = key in ("initial", *END_KEYS) and isinstance(typed, FrozenList)
    if key == "upstream" and is_table and any(is_flow(level) for _, level in typed):
        return tuple(map(tuple, thawed(typed)))
    if key == "upstream" and is_flow(typed):
        return thawed(typed)
    return points_of(typed) if is_table else in_numbers(typed)


def _as_time_step(value: object, quantities: Quantities) -> object:
    if split_quantity(value):
        return quantities.number(value, "time_step", positive)
    return as_time_step(value)


def _tidy_formula(value: object, key: str, quantities: Quantities) -> object:
    if isinstance(value, Real) and not isinstance(value, bool):
        return "1" if key == "saturation" and value == 1 else repr(finite(value, key))
    if key == "initial" and (is_points_text(value) or not isinstance(value, str)):
        return as_table_of_points(value, key, quantities)
    if not isinstance(value, str):
        raise InputError(f"{quoted(value)} is not a formula. Give it as text.", key)
    text = value.strip()
    is_word = text.isascii() and text.isalpha() and len(text) > 3
    is_own = text in (*PARAMETERS, *quantities.parameters)
    if key == "kernel" and (is_word or text in NAMED_KERNELS) and not is_own:
        return one_of(text, key, NAMED_KERNELS)
    quantities.formula(value, key)  # as typed, so that an error's position is right
    return text
