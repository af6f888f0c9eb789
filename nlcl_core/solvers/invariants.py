"""The check of a finished run: its bounds, its sign and its mass balance."""

import numpy as np

from nlcl_core.problem import ABOVE_CFL, Problem
from nlcl_core.solvers.solution import Solution, density_range

_ROUNDING = 1e-9  # relative to the highest density, or to the mass in play
_BROKEN = "Do not trust this run:"


def broken_invariants(run: Solution, problem: Problem) -> tuple[str, ...]:
    laws, (low, high) = problem.laws, density_range(run)
    if not np.isfinite([low, high]).all():
        return (f"{_BROKEN} some of its densities are not finite numbers.",)
    if any(ABOVE_CFL in warning for warning in run.warnings):
        return ()  # nothing was promised
    broken = []
    slack = _ROUNDING * max(laws.high, high if not laws.have_invariant_range else 0)
    remedy = "Try another method, or a smaller dx or time_step."
    if laws.have_invariant_range and not laws.low - slack <= low <= high <= laws.high + slack:
        broken.append(
            f"{_BROKEN} it broke its bounds. The density must stay in [{laws.low:.10g}, "
            f"{laws.high:.10g}], and it went from {low:.10g} to {high:.10g}. {remedy}"
        )
    elif low < -slack and run.stopped_at is None:
        broken.append(f"{_BROKEN} its density fell below 0, to {low:.3g}. {remedy}")
    mass = high * problem.road.length + np.abs([run.inflow, run.outflow]).max()
    if not run.mass_error <= _ROUNDING * mass + 1e-300:
        broken.append(f"{_BROKEN} its mass balance is off by {run.mass_error:.3g}. {remedy}")
    return tuple(broken)
