"""One parameter over a list of values."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from nlcl_core.base import Array, one_of
from nlcl_core.formula import PARAMETERS
from nlcl_core.scenario import Scenario
from nlcl_core.solvers import Solution
from nlcl_core.studies.measures import Solve, as_values, jam_centre


@dataclass(frozen=True, kw_only=True, eq=False)
class Sweep:
    """`peak` and `centre` have shape (values, frames), with NaN after a blow-up."""

    parameter: str
    values: Array
    runs: tuple[Solution, ...]
    peak: Array
    centre: Array


def sweep(scenario: Scenario, parameter: str, values: Iterable[float]) -> Sweep:
    """Solve for each value of epsilon, alpha, eta or dx, and measure the jam's peak and centre."""
    return run_sweep(scenario, parameter, values, Scenario.solve)


def run_sweep(scenario: Scenario, parameter: str, values: Iterable[object], solve: Solve) -> Sweep:
    parameter = one_of(parameter, "parameter", PARAMETERS)
    numbers = as_values(values, parameter, least=1)
    scenarios = [scenario.replace(**{parameter: number}) for number in numbers]
    runs = tuple(map(solve, scenarios))
    peak, centre = np.full((2, len(runs), scenario.frames), np.nan)
    for row, run in enumerate(runs):
        peak[row, : len(run.t)], centre[row, : len(run.t)] = run.density.max(1), jam_centre(run)
    return Sweep(parameter=parameter, values=np.array(numbers), runs=runs, peak=peak, centre=centre)
