"""Tables and lists in a scenario: they read and compare as dicts and lists, and never change."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NoReturn

from nlcl_core.base import InputError, Unit, quoted
from nlcl_core.scenario.scenario_files import parse_json

_UNQUOTED_QUANTITY = re.compile(r'(?<=[\[,:])\s*([-+\d.][^\[\]{},:"]{0,60}[A-Za-z])(?=\s*[,\]}])')


@dataclass(frozen=True)
class Typed:
    """A quantity as it was typed, with the model's number for it."""

    text: str
    number: float
    unit: Unit


def _refuse(*_: object, **__: object) -> NoReturn:
    raise TypeError("A scenario cannot be changed. Make another with scenario.replace(…).")


class FrozenDict(dict[str, Any]):
    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)


class FrozenList(list[Any]):
    __setitem__ = __delitem__ = __iadd__ = __imul__ = _refuse
    append = clear = extend = insert = pop = remove = reverse = sort = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(tuple(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (list(self),)


def thawed(value: Any) -> Any:
    """A copy made of plain dicts and lists, with quantities as their text."""
    if isinstance(value, Typed):
        return value.text
    if isinstance(value, Mapping):
        return {key: thawed(item) for key, item in value.items()}
    return [thawed(item) for item in value] if isinstance(value, list) else value


def from_text(value: Any, key: str, example: object) -> Any:
    """A table or a list, which a link or a command line gives as JSON. Blank text is empty."""
    if not isinstance(value, str):
        return value
    try:
        return _parsed(value) if value.strip() else type(example)()
    except InputError as error:
        raise InputError(error.reason, key) from None
    except (ValueError, RecursionError):
        raise InputError(
            f"{quoted(value)} is not valid JSON. Write it as in {json.dumps(example)}.", key
        ) from None


def _parsed(text: str) -> Any:
    """People leave out the quotes, as in [[0 s, 20 veh/km], [60 s, 40 veh/km]]."""
    try:
        return parse_json(text)
    except json.JSONDecodeError:
        return parse_json(_UNQUOTED_QUANTITY.sub(r'"\1"', text))


def as_table(value: Any, key: str, example: Mapping[str, Any]) -> Mapping[Any, Any]:
    table = from_text(value, key, example)
    if not isinstance(table, Mapping):
        raise InputError(f"{quoted(value)} is not a table such as {json.dumps(example)}.", key)
    return table
