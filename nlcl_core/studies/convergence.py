"""The error of some methods against the cell width."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from nlcl_core.base import Array, InputError, one_of
from nlcl_core.scenario import Scenario, sharpest_method
from nlcl_core.solvers import DEFAULT_METHOD, METHODS
from nlcl_core.studies.measures import (
    ROUNDING,
    Solve,
    as_sequence,
    as_values,
    finished,
    fitted_order,
    l1_distance,
)

DEFAULT_GRIDS = (0.032, 0.016, 0.008, 0.004, 0.002, 0.001)
REFERENCE_REFINEMENT = 4
_TRUSTED_ABOVE = 3  # times the reference's error


@dataclass(frozen=True, kw_only=True, eq=False)
class Convergence:
    """L1 errors at t_end, run times and fitted orders, each by method, from coarse to fine.

    `reference_error` is the distance between the reference and a run with twice its dx. Errors
    below three times that are not `trusted`, and are left out of the fit.
    """

    dx: Array
    error: Mapping[str, Array]
    seconds: Mapping[str, Array]
    order: Mapping[str, float]
    trusted: Mapping[str, NDArray[np.bool_]]
    reference_method: str
    reference_dx: float
    reference_error: float
    warnings: tuple[str, ...]


def convergence(
    scenario: Scenario, dx: Iterable[float] = DEFAULT_GRIDS, methods: Iterable[str] | None = None
) -> Convergence:
    """Measure methods against characteristics on a quarter of the smallest dx.

    `methods` left out means Godunov and characteristics. Where characteristics refuses the
    scenario, MUSCL takes its place, there and as the reference.
    """
    *_, result = convergence_so_far(scenario, dx, Scenario.solve, methods)
    return result


def convergence_so_far(
    scenario: Scenario, dx: Iterable[object], solve: Solve, methods: Iterable[object] | None = None
) -> Iterator[Convergence]:
    if scenario.model == "local":
        raise InputError("The local model has only one method. Choose another model.", "model")
    sizes = np.array(sorted(as_values(scenario, dx, "dx", least=2), reverse=True))

    def on_grid(size: float, method: str) -> Scenario:
        step = scenario.time_step  # a fixed time step shrinks with the grid
        step = step if isinstance(step, str) else step * size / scenario.dx
        return scenario.replace(dx=size, method=method, frames=2, time_step=step)

    finest = float(sizes[-1]) / REFERENCE_REFINEMENT
    sharpest = sharpest_method(scenario)
    names = as_sequence(
        (DEFAULT_METHOD, sharpest) if methods is None else methods, "methods", least=1
    )
    chosen = list(dict.fromkeys(one_of(name, "methods", METHODS) for name in names))
    plan = [(row, m, on_grid(size, m)) for row, size in enumerate(sizes) for m in chosen]
    if "characteristics" in chosen and sharpest != "characteristics":
        solve(on_grid(finest, "characteristics"))  # its refusal, before any work is done
    # A step that suits the methods under test need not suit the reference.
    reference, coarser = (
        finished(solve(on_grid(size, sharpest).replace(time_step="published")))
        for size in (finest, 2 * finest)
    )
    doubt = l1_distance(coarser, reference)
    floor = max(_TRUSTED_ABOVE * doubt, ROUNDING)
    warnings = dict.fromkeys(reference.warnings)
    if sharpest != "characteristics":
        warnings[
            "Characteristics does not take this scenario, so the reference is MUSCL. It smears "
            "jumps too, which makes errors look smaller and orders higher than they are."
        ] = None
    errors, seconds = ({m: np.full(len(sizes), np.nan) for m in chosen} for _ in range(2))
    for row, method, case in plan:
        run = finished(solve(case))
        errors[method][row], seconds[method][row] = l1_distance(run, reference), run.seconds
        yield Convergence(
            dx=sizes,
            error=errors,
            seconds=seconds,
            order={m: fitted_order(sizes, errors[m], floor) for m in chosen},
            trusted={m: errors[m] > floor for m in chosen},
            reference_method=sharpest,
            reference_dx=finest,
            reference_error=doubt,
            warnings=tuple(warnings),
        )
