"""The words on exports. They may hold a user's text, which each format must keep as text."""

import re
import unicodedata
from collections.abc import Iterable, Iterator

from nlcl_app.equations import speed_law
from nlcl_app.exports.units import Scales, number
from nlcl_app.styles import STYLES, WIDER_SYMBOLS
from nlcl_core import Scenario
from nlcl_core.formula import PARAMETERS, SYMBOLS
from nlcl_core.problem import Ramp
from nlcl_core.scenario import (
    DEFAULTS,
    formulas_of,
    model_keys,
    objects_of,
    own_parameters,
    used_parameters,
)
from nlcl_core.studies import varied_name

_NAMES = {
    **SYMBOLS,
    "v1": "V₁",
    "v2": "V₂",
    "initial": "start",
    "t_end": "final time",
    "time_step": "time step",
    "compare": "special cases",
    "zones": "speed limits",
}
_LONGEST_TEXT, _MOST_OBJECTS = 80, 6
# Italic and bold letters, as a formula copied from a PDF has them. Fonts seldom do.
_MATHEMATICAL_LETTERS = re.compile("[\U0001d400-\U0001d7ff]")


def model_title(scenario: Scenario, model: str) -> str:
    return f"{STYLES[model].label}:  {',  '.join(speed_law(scenario, model))}"


def key_name(key: str, scales: Scales) -> str:
    if key in WIDER_SYMBOLS and not scales.is_own(key):
        return WIDER_SYMBOLS[key]
    return _NAMES.get(key) or varied_name(key)


def one_line(text: str) -> str:
    plain = _MATHEMATICAL_LETTERS.sub(lambda found: unicodedata.normalize("NFKC", found[0]), text)
    plain = " ".join(plain.split())
    return plain if len(plain) <= _LONGEST_TEXT else plain[: _LONGEST_TEXT - 1] + "…"


def caption(scenario: Scenario, *, without: Iterable[str] = ()) -> list[str]:
    """The sliders that have an effect, the method if it is not the paper's, and the road."""
    scales, used = Scales(scenario), used_parameters(scenario) - set(without)
    items = [setting(key, getattr(scenario, key), scales) for key in PARAMETERS if key in used]
    items += _wider_terms(scenario, scales)
    own = own_parameters(scenario)
    items += [setting(name, own[name].value, scales) for name in own if own[name].used]
    if scenario.method != DEFAULTS["method"] and "method" not in without:
        items.append(STYLES[scenario.method].label)
    return [*items, *_road(scenario, scales), *_objects(scenario, scales)]


def setting(key: str, value: float | str, scales: Scales) -> str:
    """Such as "η = 50 m", "V₁ = 1 - w" or "kernel constant"."""
    if not isinstance(value, str):
        return f"{key_name(key, scales)} = {scales.text(scales.kind(key), value)}"
    is_law = key in ("v1", "v2", "saturation")
    return f"{key_name(key, scales)}{' =' * is_law} {one_line(value)}"


def pin_label(pinned: Scenario, shown: Scenario) -> str:
    """The pinned scenario's value of every key in which it differs."""
    scales, items = Scales(pinned), []
    present, typed = shown.to_dict(), pinned.to_dict()
    for key, value in model_keys(pinned).items():
        if typed[key] == present[key] or key == "model":  # every model is drawn
            continue
        if key == "parameters":
            now = {name: own.value for name, own in own_parameters(shown).items()}
            then = {name: own.value for name, own in own_parameters(pinned).items()}
            items += [
                setting(name, then[name], scales) for name in then if then[name] != now.get(name)
            ]
        elif isinstance(value, float | int | str):
            items.append(setting(key, value, scales))
        else:
            change = "no" if not value else "other" if present[key] else "with"
            items.append(f"{change} {key_name(key, scales)}")
    return ", ".join(["pinned", *(items or ["the same scenario"])])


def _wider_terms(scenario: Scenario, scales: Scales) -> Iterator[str]:
    if scenario.saturation != DEFAULTS["saturation"]:
        yield f"f = {one_line(scenario.saturation)}"
    if scenario.reaction_time:
        memory = "delay" if scenario.memory == "delay" else "exponential memory"
        yield f"τ = {scales.text('time', scenario.reaction_time)} ({memory})"
    if scenario.look_behind:
        yield f"ℓ = {scales.text('length', scenario.look_behind)}"


def _road(scenario: Scenario, scales: Scales) -> Iterator[str]:
    if scenario.road != "open":
        yield "ring road" if scenario.road == "ring" else "road section"
    for key in ("upstream", "downstream") if scenario.road == "section" else ():
        value = getattr(scenario, key)
        if isinstance(value, float):
            yield f"{key} q = {scales.text('density', value)}"
        elif not isinstance(value, str):
            yield f"{key} from a table"
        elif value != "initial" and formulas_of(scenario)[key].kinds:
            yield f"{key} {one_line(value)}"
        elif value != "initial":
            yield f"{key} q = {one_line(value)}" + " (model units)" * scales.real


def _objects(scenario: Scenario, scales: Scales) -> list[str]:
    objects, text = objects_of(scenario), scales.text

    def stretch(start: float, end: float) -> str:
        return f"from x = {text('length', start)} to {text('length', end)}"

    items = [
        f"light at x = {text('length', light.x)} (red {text('time', light.red)}, "
        f"green {text('time', light.green)}"
        + (f", offset {text('time', light.offset)})" if light.offset else ")")
        for light in objects.lights
    ]
    items += [
        f"speed limit {text('speed', zone.limit)} {stretch(zone.start, zone.end)}"
        for zone in objects.zones
    ]
    items += [f"{_ramp(ramp, scales)} {stretch(ramp.start, ramp.end)}" for ramp in objects.ramps]
    if len(items) <= _MOST_OBJECTS:
        return items
    counts = {"light": objects.lights, "speed limit": objects.zones, "ramp": objects.ramps}
    return [f"{len(some)} {name}{'s' * (len(some) > 1)}" for name, some in counts.items() if some]


def _ramp(ramp: Ramp, scales: Scales) -> str:
    """A rate gets no unit, since it is not the flow that the ramp carries."""
    if ramp.share:
        return f"exit for {number(100 * ramp.share, 4)}% of the traffic"
    name = "exit" if ramp.is_exit else "on-ramp"
    if ramp.flow:
        return f"{name} with a demand of {scales.text('flow', abs(ramp.flow))}"
    return f"{name} of rate {number(abs(ramp.rate))}" + " (model units)" * scales.real
