"""What a sweep may vary, and the scenario and the name for each of its values."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from nlcl_core.base import one_of, split_quantity
from nlcl_core.formula import PARAMETERS, SYMBOLS
from nlcl_core.problem import object_name
from nlcl_core.scenario import (
    CHOICES,
    WIDER_SLIDERS,
    Scenario,
    kind_in,
    number_for,
    object_numbers,
    parameter_values,
    units_of,
    with_value,
)
from nlcl_core.studies.measures import as_sequence

TEXT_KEYS = (
    "v1",
    "v2",
    "kernel",
    "saturation",
    "initial",
    "upstream",
    "downstream",
    *CHOICES,
    "time_step",
)
_WORDS = {"x": "position", "flow": "demand", "limit": ""}


def as_varied(scenario: Scenario, name: object, key: str = "parameter") -> str:
    """A slider, an own parameter, a key of text, or an object's number such as lights.0.green."""
    if isinstance(name, str) and name in scenario.parameters:
        return name
    path = re.sub(r"\[(\d+)\]", r".\1", name) if isinstance(name, str) else name
    known = (
        *PARAMETERS,
        *WIDER_SLIDERS,
        *scenario.parameters,
        *object_numbers(scenario),
        *TEXT_KEYS,
    )
    return one_of(path, key, known)


def is_text_key(scenario: Scenario, varied: str) -> bool:
    """Whether its values are formulas or choices. An own parameter of that name goes first."""
    return varied in TEXT_KEYS and varied not in scenario.parameters


def varied_name(varied: str) -> str:
    """Such as "η" or "Light 1 green"."""
    if "." not in varied:
        return SYMBOLS.get(varied, varied)
    objects, index, part = varied.split(".")
    return f"{object_name(objects, int(index))} {_WORDS.get(part, part)}".strip()


def sweep_cases(
    scenario: Scenario, varied: str, values: Iterable[object]
) -> tuple[list[Scenario], list[Any], list[str]]:
    """For each distinct value: its scenario, its text or the model's number, and its label."""
    listed = as_sequence(values, varied, least=1)
    if is_text_key(scenario, varied):
        cases = list(dict.fromkeys(scenario.replace(**{varied: value}) for value in listed))
        texts = [_text(case.to_dict()[varied], row) for row, case in enumerate(cases)]
        return cases, texts, texts
    by_number: dict[float, object] = {}
    for value in listed:
        by_number.setdefault(number_for(scenario, value, varied), value)
    typed = [value if split_quantity(value) else number for number, value in by_number.items()]
    cases = [with_value(scenario, varied, value) for value in typed]
    numbers = [_numbers_of(case)[varied] for case in cases]
    return cases, numbers, [f"{varied_name(varied)} = {_as_typed(value)}" for value in typed]


def shown_values(scenario: Scenario, varied: str, values: Sequence[object]) -> list[str]:
    """Each value as the screen names it: a bare number gets the unit that it stands for."""
    units, kind = units_of(scenario), kind_in(scenario, varied)
    if is_text_key(scenario, varied) or not (units and kind):
        return [_as_typed(value) for value in values]
    return [units.text(kind, v, 6) if isinstance(v, int | float) else str(v) for v in values]


def _numbers_of(scenario: Scenario) -> dict[str, float]:
    wider = {key: getattr(scenario, key) for key in WIDER_SLIDERS}
    return wider | parameter_values(scenario) | object_numbers(scenario)


def _as_typed(value: object) -> str:
    return f"{value:.12g}" if isinstance(value, int | float) else str(value).strip()


def _text(value: object, row: int) -> str:
    return f"table {row + 1}" if isinstance(value, tuple | list) else str(value)
