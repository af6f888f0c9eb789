"""The studies' lists, as a link holds them. The page asks the server what they hold."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from nlcl_app.page.views.usual_values import usual_values
from nlcl_app.settings import MOST_STUDY_VALUES
from nlcl_app.styles import WIDER_SYMBOLS
from nlcl_core import Scenario
from nlcl_core.base import UNITS, InputError, Unit, finite, split_quantity
from nlcl_core.scenario import kind_in, number_for, objects_of, unit_of_parameter, units_of
from nlcl_core.studies import (
    as_varied,
    counting_place,
    is_text_key,
    shown_values,
    sweep_cases,
    varied_name,
)

LIST_KEYS = {"sweep": "values", "convergence": "grids", "limit": "etas"}
_KEYS_OF_STUDIES = {"convergence": "dx", "limit": "eta"}
_ENTRY = re.compile(r"[^\s,;]+(?:\s+[A-Za-z][^\s,;]*)?")  # a number, and perhaps its unit


def study_values(view: str, scenario: Scenario, screen: Mapping[str, str]) -> list[Any]:
    """The numbers, quantities or texts in a view's list; none for a view that is no study."""
    if view not in LIST_KEYS:
        return []
    key, varied = LIST_KEYS[view], _varied(view, scenario, screen)
    text = screen.get(key, "")
    typed: list[Any] = (
        _texts(text) if is_text_key(scenario, varied) else [*map(_number, _ENTRY.findall(text))]
    )
    if len(typed) > MOST_STUDY_VALUES:
        raise InputError(f"The list may hold at most {MOST_STUDY_VALUES} values.", key)
    values = typed or usual_values(view, scenario, varied)
    if is_text_key(scenario, varied):
        return list(dict.fromkeys(values))
    by_number = {_in_numbers(scenario, value, varied): value for value in values}
    return [by_number[number] for number in sorted(by_number)]


def describe_list(view: str, scenario: Scenario, screen: Mapping[str, str]) -> dict[str, Any]:
    """For assets/js/views/lists.js and sweep.js. `text` and `places` are in the box's `unit`."""
    varied, values = _varied(view, scenario, screen), study_values(view, scenario, screen)
    units, unit = units_of(scenario), _unit_of_list(scenario, varied)
    places = _places(scenario, varied, values, unit)
    if units and unit and varied in scenario.parameters:  # a bare number would lose its kind
        values = [f"{place:.15g} {unit.symbol}" for place in places or ()]
    return {
        "values": values,
        "name": "demand" if varied == "upstream" and places else _name(scenario, varied),
        "labels": shown_values(scenario, varied, values),
        "places": places,
        "counter": _counter(scenario, varied, values, screen) if view == "sweep" else None,
        "unit": unit.symbol if unit and places else "",
        "text": "; ".join(values) if places is None else ", ".join(f"{x:.6g}" for x in places),
    }


def _name(scenario: Scenario, varied: str) -> str:
    symbol = None if varied in scenario.parameters else WIDER_SYMBOLS.get(varied)
    return symbol or varied_name(varied)


def _counter(
    scenario: Scenario, varied: str, values: list[Any], screen: Mapping[str, str]
) -> float | None:
    cases = []
    for value in values if objects_of(scenario) else ():
        with suppress(InputError):  # its own run reports it
            cases += sweep_cases(scenario, varied, [value])[0]
    return counting_place(cases or [scenario], screen.get("counter"))


def _unit_of_list(scenario: Scenario, varied: str) -> Unit | None:
    units = units_of(scenario)
    kind = "flow" if varied == "upstream" else kind_in(scenario, varied)
    if not (units and kind):
        return None
    return unit_of_parameter(scenario, varied) or UNITS[units.scale(kind).label]


def _places(
    scenario: Scenario, varied: str, values: list[Any], unit: Unit | None
) -> list[float] | None:
    """The values in the list's unit. Formulas and choices have no place on an axis."""
    units = units_of(scenario)
    if is_text_key(scenario, varied):
        splits = [split_quantity(value) for value in values]
        if not (unit and all(split and split[1].kind == unit.kind for split in splits)):
            return None
    numbers = [_in_numbers(scenario, value, varied) for value in values]
    return [units.amount(number, unit) for number in numbers] if units and unit else numbers


def study_methods(screen: Mapping[str, str]) -> list[str] | None:
    return _words(screen.get("methods", "")) or None


def _varied(view: str, scenario: Scenario, screen: Mapping[str, str]) -> str:
    return _KEYS_OF_STUDIES.get(view) or as_varied(
        scenario, screen.get("sweep", "epsilon"), "sweep"
    )


def _number(word: str) -> float | str:
    try:
        return word if split_quantity(word) else finite(word, "values")
    except InputError:
        raise InputError(f"“{word[:40]}” in the list is not a number.") from None


def _in_numbers(scenario: Scenario, value: object, varied: str) -> float:
    try:
        return number_for(scenario, value, varied)
    except InputError as error:  # the fault is in the list, and not in the key's own box
        raise InputError(f"In the list, {error.reason}") from None


def _words(text: str) -> list[str]:
    return re.findall(r"[^\s,;]+", text)


def _texts(text: str) -> list[str]:
    """Split at semicolons, and at commas outside brackets."""
    parts, depth = [""], 0
    for character in text:
        depth += (character in "([{") - (character in ")]}")
        if character == ";" or (character == "," and depth <= 0):
            parts.append("")
        else:
            parts[-1] += character
    return [part.strip() for part in parts if part.strip()]
