"""The runs that a view shows, and the quantity that it reads from them."""

from collections.abc import Mapping, Sequence

from nlcl_core import Scenario, Solution
from nlcl_core.base import Array, merged_warnings
from nlcl_core.scenario import CHOICES, NONLOCAL_MODELS, sharpest_method
from nlcl_core.solvers import DEFAULT_METHOD, averages, speeds

# A series is a model; with this suffix it is solved by another method: the sharpest that takes
# the scenario's road, or Godunov if the scenario uses that one already.
OTHER_METHOD = "+"
SERIES = (*CHOICES["model"], *(model + OTHER_METHOD for model in NONLOCAL_MODELS))


def other_method(scenario: Scenario) -> str:
    sharpest = sharpest_method(scenario)
    return DEFAULT_METHOD if scenario.method == sharpest else sharpest


def series_scenario(scenario: Scenario, series: str) -> Scenario:
    model = series.removesuffix(OTHER_METHOD)
    method = scenario.method if series == model else other_method(scenario)
    return scenario.replace(model=model, method=method)


def quantity_in(run: Solution, show: str, frames: Sequence[int], average: Array | None) -> Array:
    """Density, speed or flux in the given frames. `average` is w there, if known already."""
    density = run.density if len(frames) == len(run.t) else run.density[list(frames)]
    if show == "density":
        return density
    speed = speeds(run, averages(run, frames) if average is None else average, density)
    return speed if show == "speed" else density * speed


def warnings_of(runs: Mapping[str, Solution]) -> list[str]:
    """The warnings of runs by name, the gravest first. A run lists its gravest last."""
    return merged_warnings(list(runs), (reversed(run.warnings) for run in runs.values()), ", ")
