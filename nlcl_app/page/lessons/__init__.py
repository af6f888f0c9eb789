"""Lessons: TOML files, ours in this folder and a lecturer's in NLCL_LESSONS_DIR."""

import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeAlias

from nlcl_core import Scenario
from nlcl_core.base import InputError, one_of, quoted, suggestion
from nlcl_core.formula import PARAMETERS
from nlcl_core.scenario import (
    SCREEN_KEYS,
    WIDER_SLIDERS,
    changed_keys,
    decode_link,
    load_keys,
    screen_of_link,
)

Lesson: TypeAlias = dict[str, Any]

_TEXTS = ("title", "question", "text", "try", "answer")
_SLIDERS = (*PARAMETERS, *WIDER_SLIDERS)
_SCREEN_KEYS = [key for key in SCREEN_KEYS if key not in ("lesson", "step", "present", "embed")]


def load_lessons(extra: Path | None = None) -> list[Lesson]:
    """In the order of their file names. A lecturer's lesson replaces ours of the same name."""
    if extra is not None and not extra.is_dir():
        raise ValueError(f"NLCL_LESSONS_DIR is {extra}, which is not a folder.")
    lessons = {}
    for folder in (Path(__file__).parent, *([extra] if extra else [])):
        for path in sorted(folder.glob("[!.]*.toml"), key=_in_counting_order):
            name = re.sub(r"^\d+[-_ ]", "", path.stem)
            try:
                lessons[name] = {"name": name, **_lesson(load_keys(path))}
            except InputError as error:
                raise ValueError(f"The lesson {path} cannot be used. {error}") from None
    return list(lessons.values())


def read_link(link: str, lessons: list[Lesson]) -> tuple[dict[str, Any], dict[str, str]]:
    """The scenario's keys and the screen's. A bare link to a lesson gets those of its step."""
    screen, by_name = screen_of_link(link), {lesson["name"]: lesson for lesson in lessons}

    def keys_of_step(_: object) -> dict[str, Any]:
        if (name := screen["lesson"]) not in by_name:
            raise InputError(f"{quoted(name)} is not known. {suggestion(name, by_name)}", "lesson")
        steps = {str(number): step for number, step in enumerate(by_name[name]["steps"], 1)}
        step = steps[one_of(screen.get("step", "1"), "step", steps)]
        screen.update(step["screen"] | screen)
        return dict(step["scenario"])

    return decode_link(link, keys_of_step), screen


def _in_counting_order(path: Path) -> tuple[float, str]:
    number = re.match(r"[0-9]+", path.name)
    return (int(number[0]) if number else math.inf, path.name)


def _lesson(values: Mapping[str, Any]) -> dict[str, Any]:
    _require_known(values, [*_TEXTS, "sliders", "scenario", "screen", "steps"])
    steps, sliders = values.get("steps"), values.get("sliders", list(PARAMETERS))
    if not (isinstance(steps, list) and steps and all(isinstance(step, dict) for step in steps)):
        raise InputError("Give one or more [[steps]].", "steps")
    if not isinstance(sliders, list):
        raise InputError('Give a list, such as ["eta"].', "sliders")
    read = [_step(values, step, number) for number, step in enumerate(steps, 1)]
    own = [name for step in read for name in step["scenario"].get("parameters", ())]
    return {
        **{key: _text(values, key) for key in _TEXTS},
        "sliders": [
            slider if slider in own else one_of(slider, "sliders", _SLIDERS) for slider in sliders
        ],
        "steps": read,
    }


def _step(lesson: Mapping[str, Any], step: Mapping[str, Any], number: int) -> dict[str, Any]:
    try:
        _require_known(step, ["text", "scenario", "screen"])
        scenario, screen = (
            {**_table(lesson, k), **_table(step, k)} for k in ("scenario", "screen")
        )
        _require_known(screen, _SCREEN_KEYS)
        return {
            "text": _text(step, "text"),
            "scenario": changed_keys(Scenario(**scenario)),
            "screen": {key: _as_in_a_link(value) for key, value in screen.items()},
        }
    except InputError as error:
        raise InputError(f"Step {number}: {error}") from None


def _require_known(values: Mapping[str, Any], known: list[str]) -> None:
    for key in values:
        if key not in known:
            raise InputError(f"{quoted(key)} is not known here. {suggestion(key, known)}")


def _text(values: Mapping[str, Any], key: str) -> str:
    if not isinstance(text := values.get(key), str):
        raise InputError("is missing. Give it as text in quotes.", key)
    return " ".join(text.split())


def _table(values: Mapping[str, Any], key: str) -> dict[str, Any]:
    if not isinstance(table := values.get(key, {}), dict):
        raise InputError("must be a table, such as { eta = 0.2 }.", key)
    return table


def _as_in_a_link(value: object) -> str:
    if isinstance(value, list):
        return ",".join(map(str, value))
    return str(int(value) if isinstance(value, bool) else value)
