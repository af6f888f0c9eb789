"""The scenario and its keys; turning it into a problem; its files, links and runs."""

from nlcl_core.scenario.editing import assign, with_value
from nlcl_core.scenario.links import (
    LONGEST_QUERY,
    SCREEN_KEYS,
    TRACKING_KEYS,
    decode_link,
    screen_of_link,
)
from nlcl_core.scenario.parameters import Parameter
from nlcl_core.scenario.posing import (
    Plan,
    formulas_of,
    general_model,
    methods_for,
    model_of,
    objects_of,
    own_parameters,
    parameter_values,
    problem_of,
    profile_of,
    used_parameters,
)
from nlcl_core.scenario.quantities import (
    KINDS_OF_KEYS,
    has_quantities,
    kind_in,
    kind_of,
    number_for,
    units_of,
)
from nlcl_core.scenario.run_files import from_parts, load_run, to_parts, write_run
from nlcl_core.scenario.scenario import (
    CHOICES,
    DEFAULTS,
    NONLOCAL_MODELS,
    Scenario,
    changed_keys,
    model_keys,
)
from nlcl_core.scenario.scenario_files import load_keys, parse_keys, to_json, to_toml
from nlcl_core.scenario.together import SharedPlan

__all__ = [
    "CHOICES",
    "DEFAULTS",
    "KINDS_OF_KEYS",
    "LONGEST_QUERY",
    "NONLOCAL_MODELS",
    "SCREEN_KEYS",
    "TRACKING_KEYS",
    "Parameter",
    "Plan",
    "Scenario",
    "SharedPlan",
    "assign",
    "changed_keys",
    "decode_link",
    "formulas_of",
    "from_parts",
    "general_model",
    "has_quantities",
    "kind_in",
    "kind_of",
    "load_keys",
    "load_run",
    "methods_for",
    "model_keys",
    "model_of",
    "number_for",
    "objects_of",
    "own_parameters",
    "parameter_values",
    "parse_keys",
    "problem_of",
    "profile_of",
    "screen_of_link",
    "to_json",
    "to_parts",
    "to_toml",
    "units_of",
    "used_parameters",
    "with_value",
    "write_run",
]
