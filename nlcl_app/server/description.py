"""What the screen says about a scenario and its runs, apart from the curves."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from nlcl_app.equations import conservation_law, speed_law
from nlcl_app.page.properties import scenario_properties
from nlcl_app.page.widgets import as_mathml
from nlcl_app.styles import STYLES
from nlcl_app.workbench import other_method, warnings_of
from nlcl_core import Scenario, Solution, check_theorems
from nlcl_core.base import Array, Function
from nlcl_core.formula import Formula
from nlcl_core.problem import Laws, shape_of
from nlcl_core.scenario import (
    NONLOCAL_MODELS,
    formulas_of,
    general_model,
    objects_of,
    own_parameters,
    problem_of,
    profile_of,
    used_parameters,
)
from nlcl_core.solvers import density_range

_typeset = lru_cache(maxsize=64)(Formula.mathml)  # a slider's previews share their formulas
_as_mathml = lru_cache(maxsize=64)(as_mathml)


def describe_scenario(scenario: Scenario) -> dict[str, Any]:
    model, profile, formulas = general_model(scenario), profile_of(scenario), formulas_of(scenario)
    laws = Laws(model, *_density_bounds(scenario))
    assert model.kernel is not None
    shape = shape_of(model.kernel)
    densest = max(profile.high, 1.0)
    readings = Laws(model, 0.0, densest).reading
    properties = scenario_properties(scenario)
    if not isinstance(scenario.initial, str):
        properties["scenario"]["initial"] = None  # the page has the points already
    return {
        "properties": properties,
        "otherMethod": other_method(scenario),
        "typeset": {key: _typeset(formula) for key, formula in formulas.items()},
        "equations": _equations(scenario),
        "kinds": {name: own.kind for name, own in own_parameters(scenario).items()},
        "used": sorted(used_parameters(scenario)),
        "sketches": {
            "v1": _sketch(model.v1, readings.low, readings.high),
            "v2": _sketch(model.v2, 0, densest),
            "kernel": _sketch(shape, 0, min(shape.reach, 5)),
            "flux": _sketch(lambda q: q * model.uniform_speed(q), 0, densest),
            "initial": _sketch(profile, scenario.x_min, scenario.x_max, points=121),
        },
        "coincidence": _coincidence(scenario, laws),
    }


def _equations(scenario: Scenario) -> dict[str, str]:
    laws = {model: speed_law(scenario, model) for model in NONLOCAL_MODELS}
    laws["header"] = conservation_law(scenario, "general")
    return {name: _as_mathml(tuple(texts)) for name, texts in laws.items()}


def _density_bounds(scenario: Scenario) -> tuple[float, float]:
    """A section's ends and what stands on the road bring densities that the start lacks."""
    profile = profile_of(scenario)
    if scenario.road != "section" and not objects_of(scenario):
        return profile.low, profile.high
    laws = problem_of(scenario).laws
    return laws.low, laws.high


def _sketch(function: Function, low: float, high: float, points: int = 49) -> dict[str, Any]:
    with np.errstate(all="ignore"):
        y: Array = np.round(function(np.linspace(low, high, points)), 6)
    return {"from": low, "to": high, "y": y}


def _coincidence(scenario: Scenario, laws: Laws) -> str:
    """Why some of the three curves are the same, if they are."""
    if laws.high - laws.low <= 1e-12:
        return "All three coincide: uniform traffic stays uniform."
    reads_truly = np.allclose(laws.reading.x, laws.reading.y, rtol=0, atol=1e-13)
    same_law = scenario.compare == "same-law" or reads_truly
    like_density, like_velocity = same_law and laws.reading.affine, same_law and laws.speed.affine
    if like_density and like_velocity:
        return "All three coincide: V1 and V2 are straight lines, which commute with averaging."
    if like_density:
        cause = "V2(q) = q" if reads_truly else "V2 is a straight line"
        return f"General and V2 ≡ Id coincide: here {cause}, so drivers average the true density."
    if like_velocity:
        return "General and V1 ≡ Id coincide: V1 is a straight line, which commutes with averaging."
    as_typed = (
        Laws(general_model(scenario.replace(v2="q")), laws.low, laws.high) if not same_law else None
    )
    if as_typed and as_typed.speed.affine:
        return (
            "V1 ≡ Id and V2 ≡ Id coincide: V1 is a straight line, and both read the road perfectly."
        )
    return ""


def describe_runs(runs: Mapping[str, Solution]) -> dict[str, Any]:
    """The status line, the theorem checks and the warnings, for runs by model."""
    checks = {model: check_theorems(run) for model, run in runs.items()}
    general_first = sorted(runs, key=lambda model: model != "general")
    return {
        "low": min(density_range(run)[0] for run in runs.values()),
        "high": max(density_range(run)[1] for run in runs.values()),
        "bounds_kept": all(theorems[0].observed for theorems in checks.values()),
        "mass_error": max(run.mass_error for run in runs.values()),
        "time_step": runs.get("general", next(iter(runs.values()))).time_step,
        "seconds": sum(run.seconds for run in runs.values()),
        "theorems": {
            model: [{**vars(check), "applies": check.applies} for check in theorems]
            for model, theorems in checks.items()
        },
        "warnings": warnings_of({STYLES[model].label: runs[model] for model in general_first}),
    }
