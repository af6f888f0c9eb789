"""The scenario and its keys; turning it into a problem; its files, links and runs."""

from nlcl_core.scenario.links import LONGEST_QUERY, SCREEN_KEYS, TRACKING_KEYS, decode_link
from nlcl_core.scenario.run_files import from_parts, load_run, to_parts, write_run
from nlcl_core.scenario.scenario import (
    CHOICES,
    DEFAULTS,
    NONLOCAL_MODELS,
    Plan,
    Scenario,
    changed_keys,
    formulas_of,
    general_model,
    problem_of,
    profile_of,
    used_parameters,
)
from nlcl_core.scenario.scenario_files import load_keys, parse_keys, to_json, to_toml

__all__ = [
    "CHOICES",
    "DEFAULTS",
    "LONGEST_QUERY",
    "NONLOCAL_MODELS",
    "SCREEN_KEYS",
    "TRACKING_KEYS",
    "Plan",
    "Scenario",
    "changed_keys",
    "decode_link",
    "formulas_of",
    "from_parts",
    "general_model",
    "load_keys",
    "load_run",
    "parse_keys",
    "problem_of",
    "profile_of",
    "to_json",
    "to_parts",
    "to_toml",
    "used_parameters",
    "write_run",
]
