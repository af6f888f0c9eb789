"""Scenario keys as TOML or JSON."""

import json
import os
import re
import textwrap
import tomllib
from collections.abc import Mapping
from typing import Any

from nlcl_core.base import InputError, decode, quoted, read_bytes, replacing, require_file_size

# What word processors and web pages put in place of quotes and spaces.
_PLAIN = str.maketrans({"“": '"', "”": '"', "„": '"', "‘": "'", "’": "'", "\xa0": " ", "−": "-"})
# Comment lines, and a comma before a closing bracket.
_JSON_SLIPS = re.compile(r"^[ \t]*(?://|#).*$|,(?=\s*[}\]])", re.MULTILINE)


def to_toml(values: Mapping[str, Any]) -> str:
    lines = ["# An nlcl scenario. A key left out has its default."]
    for key, value in values.items():
        if value and isinstance(value, tuple | list):
            lines += [f"{key} = [", *(f"  {_inline(item)}," for item in value), "]"]
        else:
            lines.append(f"{key} = {_inline(value)}")
    return "\n".join(lines) + "\n"


def _inline(value: object) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{name} = {_inline(part)}" for name, part in value.items()) + "}"
    return json.dumps(value, ensure_ascii=False)  # TOML spells numbers, strings and lists alike


def to_json(values: Mapping[str, Any]) -> str:
    lines = [f'  "{key}": {json.dumps(value, ensure_ascii=False)}' for key, value in values.items()]
    return "{\n" + ",\n".join(lines) + "\n}\n"


def save_keys(values: Mapping[str, Any], path: str | os.PathLike[str]) -> None:
    write = to_json if os.fspath(path).lower().endswith(".json") else to_toml
    with replacing(path) as file:
        file.write(write(values).encode())


def load_keys(path: str | os.PathLike[str]) -> dict[str, Any]:
    return parse_keys(read_bytes(path))


def parse_keys(data: bytes) -> dict[str, Any]:
    """The keys in a TOML or JSON file, told apart by their content."""
    require_file_size(len(data))
    text = decode(data)
    if not text.strip():
        raise InputError('The file is empty. A scenario file has lines such as "epsilon = 0.5".')
    content = (line for line in text.split("\n") if not line.lstrip().startswith(("#", "//")))
    is_json = "".join(content).lstrip().startswith("{")
    try:
        try:
            return _parse(text, is_json=is_json)
        except (json.JSONDecodeError, tomllib.TOMLDecodeError):
            text = text.translate(_PLAIN)
            return _parse(_JSON_SLIPS.sub("", text) if is_json else text, is_json=is_json)
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        cause = textwrap.shorten(str(error), 160)
        hint = "" if is_json else ' Formulas and names need quotes, as in v1 = "1 - w".'
        kind = "JSON" if is_json else "TOML"
        raise InputError(f"The file is not valid {kind}: {cause}.{hint}") from None


def _parse(text: str, *, is_json: bool) -> dict[str, Any]:
    values: dict[str, Any]
    values = parse_json(text) if is_json else tomllib.loads(text)
    return values


def parse_json(text: str) -> Any:
    return json.loads(text, object_pairs_hook=_once_each)


def _once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    values = {}
    for key, value in pairs:
        if key in values:
            raise InputError(f"{quoted(key)} is given twice. Remove one of them.")
        values[key] = value
    return values
