"""The error of both methods against the cell width."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from nlcl_core.base import Array, InputError
from nlcl_core.scenario import Scenario
from nlcl_core.solvers import METHODS
from nlcl_core.studies.measures import Solve, as_values, finished, fitted_order, l1_distance

DEFAULT_GRIDS = (0.032, 0.016, 0.008, 0.004, 0.002, 0.001)
REFERENCE_REFINEMENT = 4
_TRUSTED_ABOVE = 3  # times the reference's error


@dataclass(frozen=True, kw_only=True, eq=False)
class Convergence:
    """L1 errors at t_end, run times and fitted orders, each by method, from coarse to fine.

    `reference_error` is the distance between the reference and a run with twice its dx. Errors
    below three times that are left out of the fit.
    """

    dx: Array
    error: Mapping[str, Array]
    seconds: Mapping[str, Array]
    order: Mapping[str, float]
    reference_dx: float
    reference_error: float


def convergence(scenario: Scenario, dx: Iterable[float] = DEFAULT_GRIDS) -> Convergence:
    """Measure both methods against characteristics on a quarter of the smallest dx."""
    *_, result = convergence_so_far(scenario, dx, Scenario.solve)
    return result


def convergence_so_far(
    scenario: Scenario, dx: Iterable[object], solve: Solve
) -> Iterator[Convergence]:
    if scenario.model == "local":
        raise InputError("The local model has only one method. Choose another model.", "model")
    sizes = np.array(sorted(as_values(dx, "dx", least=2), reverse=True))

    def on_grid(size: float, method: str) -> Scenario:
        step = scenario.time_step  # a fixed time step shrinks with the grid
        step = step if isinstance(step, str) else step * size / scenario.dx
        return scenario.replace(dx=size, method=method, frames=2, time_step=step)

    plan = [
        (row, method, on_grid(size, method)) for row, size in enumerate(sizes) for method in METHODS
    ]
    finest = float(sizes[-1]) / REFERENCE_REFINEMENT
    reference = finished(solve(on_grid(finest, "characteristics")))
    doubt = l1_distance(finished(solve(on_grid(2 * finest, "characteristics"))), reference)
    errors, seconds = ({m: np.full(len(sizes), np.nan) for m in METHODS} for _ in range(2))
    for row, method, case in plan:
        run = finished(solve(case))
        errors[method][row], seconds[method][row] = l1_distance(run, reference), run.seconds
        yield Convergence(
            dx=sizes,
            error=errors,
            seconds=seconds,
            order={m: fitted_order(sizes, errors[m], _TRUSTED_ABOVE * doubt) for m in METHODS},
            reference_dx=finest,
            reference_error=doubt,
        )
