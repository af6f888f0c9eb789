"""Scenario keys in a link. assets/js/data/link.js reads and writes the same format."""

import json
from collections.abc import Callable, Mapping
from typing import Any
from urllib.parse import parse_qsl, quote, urlencode, urlsplit

from nlcl_core.base import InputError, finite, split_quantity

# What a link says about the screen rather than the scenario, with the defaults.
SCREEN_KEYS = {
    "view": "compare",
    "t": "",
    "zoom": "",
    "show": "density",
    "overlay": "0",
    "cars": "1",
    "car": "",
    "local": "0",
    "both": "0",
    "hide": "",
    "counter": "",
    "pin": "",  # the pinned scenario, as JSON
    "sweep": "epsilon",
    "values": "",
    "grids": "",
    "methods": "",
    "etas": "",
    "place": "",
    "free_speed": "",
    "jam": "",
    "vary": "",
    "hold_out": "0.5",
    "width": "full",
    "speed": "1",
    "loop": "1",
    "lesson": "",
    "step": "1",
    "present": "0",
    "embed": "0",
}
# Mail programs and social sites add these to any link.
TRACKING_KEYS = ("utm_", "fbclid", "gclid")
LONGEST_QUERY = 1800  # servers refuse long request lines, but never see the fragment


def encode_link(values: Mapping[str, Any]) -> str:
    """The query and fragment of a link."""
    plain = {
        key: json.dumps(value, separators=(",", ":"))
        if isinstance(value, dict | list | tuple)
        else value
        for key, value in values.items()
        if key != "initial" or isinstance(value, str)
    }
    query, fragment = urlencode(plain), []
    if len(query) > LONGEST_QUERY:
        query, fragment = "", [query]
    if "initial" in values and "initial" not in plain:
        rows = (f"{_written(x)},{_written(q)}" for x, q in values["initial"])
        fragment.append("points=" + ";".join(rows))
    return (f"?{query}" if query else "") + ("#" + "&".join(fragment) if fragment else "")


def _written(part: float | str) -> str:
    return quote(part) if isinstance(part, str) else repr(part)


def _read(part: str) -> float | str:
    """A quantity, or a number, in which a space was an exponent's plus sign."""
    return part if split_quantity(part) else finite(part.replace("e ", "e+"), "initial")


def _pairs(link: str) -> list[tuple[str, str]]:
    try:
        parts = urlsplit(link.strip())
    except ValueError as error:
        raise InputError(f"This is not a link: {error}.") from None
    pairs = parse_qsl(parts.query, keep_blank_values=True)
    return pairs + parse_qsl(parts.fragment, keep_blank_values=True)


def screen_of_link(link: str) -> dict[str, str]:
    """The screen keys that a link holds."""
    return {key: value for key, value in _pairs(link) if key in SCREEN_KEYS}


def _unknown_step(screen: Mapping[str, str]) -> Mapping[str, Any]:
    raise InputError(
        f"The link stands for a step of the lesson {screen['lesson'][:40]!r}, and only the "
        "dashboard knows the lessons. Open it there and copy its link, which then spells the "
        "scenario out, or save it with `nlcl run LINK -o step.toml` and use Scenario.load.",
        "lesson",
    )


def decode_link(
    link: str, keys_of_step: Callable[[Mapping[str, str]], Mapping[str, Any]] = _unknown_step
) -> dict[str, Any]:
    """A lesson's link without a version stands for its step, which the screen's keys name."""
    values: dict[str, Any] = {
        key: value
        for key, value in _pairs(link)
        if key not in SCREEN_KEYS and not key.startswith(TRACKING_KEYS)
    }
    if "version" not in values and (screen := screen_of_link(link)).get("lesson"):
        values = {**keys_of_step(screen), **values}
    if "points" in values:
        values["initial"] = [
            [_read(part) for part in point.split(",")] for point in values.pop("points").split(";")
        ]
    return values
