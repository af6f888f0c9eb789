"""What a finished run must tell its user: theorems that do not apply, and broken invariants."""

import numpy as np

from nlcl_core.base import spoken
from nlcl_core.problem import ABOVE_CFL, Outcome, Problem
from nlcl_core.solvers.solution import Solution, density_range

_ROUNDING = 1e-9  # relative to the highest density, or to the mass in play
_BROKEN = "Do not trust this run:"


def caveats(problem: Problem, outcome: Outcome) -> tuple[str, ...]:
    warnings = []
    conditions = problem.laws.conditions
    if failed := [f"“{name}”" for name, holds in conditions.items() if holds is False]:
        kept = "the range from empty to jammed" if problem.objects else "its initial range"
        warnings.append(
            f"The maximum principle does not apply: {' and '.join(failed)} "
            f"{'fails' if len(failed) == 1 else 'fail'}. The density may leave {kept}."
        )
    elif unsure := [f"“{name}”" for name, holds in conditions.items() if holds is None]:
        warnings.append(
            f"We could not tell whether {' and '.join(unsure)}, so the maximum principle is not "
            "promised."
        )
    if outcome.cars_reversed:
        warnings.append("The speed is negative in places, so cars reverse there.")
    warnings += outcome.warnings
    if outcome.stopped_at is not None:
        warnings.append(
            f"The run {outcome.stopped_because} at t = {spoken(outcome.stopped_at, 'time', 4)}. "
            "The frames up to then are kept."
        )
    return tuple(warnings)


def broken_invariants(run: Solution, problem: Problem) -> tuple[str, ...]:
    laws, (low, high) = problem.laws, density_range(run)
    if not np.isfinite([low, high]).all():
        return (f"{_BROKEN} some of its densities are not finite numbers.",)
    if any(ABOVE_CFL in warning for warning in run.warnings):
        return ()  # nothing was promised
    broken = []
    slack = _ROUNDING * max(laws.high, high if not laws.keep_bounds else 0)
    remedy = "Try another method, or a smaller dx or time_step."
    if laws.keep_bounds and not laws.low - slack <= low <= high <= laws.high + slack:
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
