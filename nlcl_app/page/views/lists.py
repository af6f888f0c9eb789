"""The studies' lists, as a link holds them. The page asks the server what they hold."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from nlcl_app.page.presets import FORMULAS, SWEEP_VALUES
from nlcl_app.settings import MOST_STUDY_VALUES
from nlcl_core import Scenario
from nlcl_core.base import InputError, finite
from nlcl_core.scenario import CHOICES, methods_for, own_parameters
from nlcl_core.studies import DEFAULT_ETAS, DEFAULT_GRIDS, TEXT_KEYS

LIST_KEYS = {"sweep": "values", "convergence": "grids", "limit": "etas"}
USUAL_TEXTS: Mapping[str, Collection[str]] = {
    **{key: list(formulas.values()) for key, formulas in FORMULAS.items()},
    **CHOICES,
    "road": ("open", "ring"),
    "upstream": ("0.1", "0.3", "0.5"),
    "downstream": ("0", "0.5", "0.9"),
    "time_step": ("published", "cfl"),
}
_USUAL_STEPS = 5  # across an own parameter's range


def study_values(view: str, scenario: Scenario, screen: Mapping[str, str]) -> list[Any]:
    """The numbers or texts in a view's list; none for a view that is no study."""
    if view not in LIST_KEYS:
        return []
    key, varied = LIST_KEYS[view], _varied(view, screen)
    text = screen.get(key, "")
    values: list[Any]
    if varied in TEXT_KEYS:
        values = _texts(text) or list(
            methods_for(scenario) if varied == "method" else USUAL_TEXTS[varied]
        )
    else:
        numbers = [_number(word) for word in _words(text)]
        values = sorted(numbers or _usual_numbers(scenario, varied))
    if len(values) > MOST_STUDY_VALUES:
        raise InputError(f"The list may hold at most {MOST_STUDY_VALUES} values.", key)
    return list(dict.fromkeys(values))


def describe_list(view: str, scenario: Scenario, screen: Mapping[str, str]) -> dict[str, Any]:
    """For assets/js/views/lists.js: the values, and those that an empty list stands for."""
    return {
        "values": study_values(view, scenario, screen),
        "usual": study_values(view, scenario, {**screen, LIST_KEYS[view]: ""}),
        "isText": _varied(view, screen) in TEXT_KEYS,
    }


def study_methods(screen: Mapping[str, str]) -> list[str] | None:
    return _words(screen.get("methods", "")) or None


def _varied(view: str, screen: Mapping[str, str]) -> str:
    return screen.get("sweep", "epsilon") if view == "sweep" else view


def _number(word: str) -> float:
    try:
        return finite(word, "values")
    except InputError:
        raise InputError(f"“{word[:40]}” in the list is not a number.") from None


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


def _usual_numbers(scenario: Scenario, varied: str) -> Sequence[float]:
    if own := own_parameters(scenario).get(varied):
        return [float(f"{value:.12g}") for value in np.linspace(own.low, own.high, _USUAL_STEPS)]
    usual: dict[str, Sequence[float]] = {"convergence": DEFAULT_GRIDS, "limit": DEFAULT_ETAS}
    return {**SWEEP_VALUES, **usual}.get(varied, ())
