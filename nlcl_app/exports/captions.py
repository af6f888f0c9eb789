"""The words on exported figures. They hold numbers and our own names, never a user's text."""

from nlcl_app.styles import SPEED_LAWS, STYLES
from nlcl_core import Scenario
from nlcl_core.formula import PARAMETERS, SYMBOLS
from nlcl_core.scenario import used_parameters


def model_title(scenario: Scenario, model: str) -> str:
    return f"{STYLES[model].label}:  v = {SPEED_LAWS[scenario.compare][model]}"


def parameter_line(scenario: Scenario, *, without: str = "") -> str:
    used = used_parameters(scenario)
    names = [name for name in SYMBOLS if name in used and name != without]
    return ",  ".join(f"{SYMBOLS[name]} = {number(getattr(scenario, name))}" for name in names)


def pin_label(pinned: Scenario, shown: Scenario) -> str:
    names = [name for name in PARAMETERS if getattr(pinned, name) != getattr(shown, name)]
    return ", ".join(["pinned", *(f"{SYMBOLS[n]} = {number(getattr(pinned, n))}" for n in names)])


def number(value: float) -> str:
    return f"{value:g}".replace("-", "−")
