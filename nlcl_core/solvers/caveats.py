"""What a run must tell its user, though its solver has done nothing wrong."""

from collections.abc import Iterator

from nlcl_core.base import Array, spoken
from nlcl_core.problem import (
    ABOVE_CFL,
    SATURATION_VANISHES,
    Outcome,
    Problem,
    Ramp,
    Zone,
    firm_saturation,
    jam_density,
    saturates_in_time,
)
from nlcl_core.solvers.grid import GridPlan, speed_bounds

TOO_COARSE = "The grid is too coarse"  # opens the warnings that a draft may drop
FRAMES_KEPT = "The frames up to then are kept."  # ends the warning of a run that stopped
_NOTABLE_LEAK = 0.25  # of what a zone's limit lets through


def caveats(problem: Problem, outcome: Outcome, plan: GridPlan | None) -> tuple[str, ...]:
    warnings = list(_wider_model(problem, outcome))
    conditions = dict(problem.laws.conditions)
    conditions.pop(SATURATION_VANISHES, None)  # which has a warning of its own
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
    warnings += _full_entrances(problem, outcome)
    if plan and problem.laws.kernel:
        warnings += _coarse_grid(plan, outcome)
    if plan and not plan.is_stable:
        step, bound = (spoken(time, "time", 4) for time in (plan.time_step, plan.cfl_step))
        warnings.append(
            f"The time step {step} is {ABOVE_CFL} {bound}, so the run may oscillate or blow up."
        )
    warnings += outcome.warnings
    if outcome.stopped_at is not None:
        warnings.append(
            f"The run {outcome.stopped_because} at t = {spoken(outcome.stopped_at, 'time', 4)}. "
            f"{FRAMES_KEPT}"
        )
    return tuple(warnings)


def _wider_model(problem: Problem, outcome: Outcome) -> Iterator[str]:
    model = problem.laws.model
    if model.lags_or_looks_behind and not saturates_in_time(model):
        cause = "react late" if model.lags else "look behind"
        jam, densest = jam_density(model), outcome.record.density[: outcome.record.frames].max()
        found = "The density may pass the jam density"
        if densest > (jam or 1) * (1 + 1e-9):
            found = f"The density reached {spoken(densest, 'density', 4)}, above the jam density"
        yield (
            f"{found}: drivers who {cause} have no maximum principle. A saturation that vanishes "
            f"there, such as {firm_saturation(jam)}, prevents that."
        )
    if model.lags and model.memory == "delay":
        yield (
            "With a pure delay short waves grow for almost any reaction time, and a grid hides the "
            "shortest. So this picture depends on Δx: compare a finer grid, or use the exponential "
            "memory."
        )


def _full_entrances(problem: Problem, outcome: Outcome) -> Iterator[str]:
    if not problem.slowing or problem.slowing.jam:
        return
    for number, ramp in enumerate(problem.objects.ramps, 1):
        if ramp.is_entrance and _density_in(ramp, problem, outcome).max(initial=0) >= 1:
            yield (
                f"Ramp {number} adds nothing where the density reaches {spoken(1, 'density')}: "
                "these drivers never stop, so that counts as a full road."
            )


def _coarse_grid(plan: GridPlan, outcome: Outcome) -> Iterator[str]:
    problem, dx = plan.problem, spoken(plan.dx, "length")
    if problem.weights[0] > 1 - 1e-9 and not problem.look_behind_cells:
        yield (
            f"{TOO_COARSE} for this look-ahead: it lies within one cell of {dx}, so every shorter "
            "η gives this same run. Make dx smaller."
        )
    bounds = speed_bounds(problem, problem.laws)
    if not problem.slowing or plan.scheme.signal_speed(bounds) <= bounds.transport:
        return
    # A central scheme's viscosity carries cars down a slope of density, however slow they are.
    diffusion = plan.scheme.signal_speed(bounds) * plan.dx / 2
    for number, zone in enumerate(problem.objects.zones, 1):
        # Drivers see past a zone that is shorter than their look-ahead, and so exceed its limit.
        is_obeyed = problem.laws.kernel and zone.end - zone.start >= problem.laws.kernel.eta
        if not (is_obeyed and zone.limit and (inside := _density_in(zone, problem, outcome)).size):
            continue
        leaked = diffusion * (inside[:, 0] - inside[:, -1]).sum() / (zone.end - zone.start)
        if leaked > _NOTABLE_LEAK * zone.limit * inside.mean(axis=1).sum():
            yield (
                f"{TOO_COARSE} for speed limit {number}: this method's diffusion carries cars "
                "through it faster than its limit allows. Make dx smaller, or use muscl."
            )


def _density_in(stretch: Zone | Ramp, problem: Problem, outcome: Outcome) -> Array:
    record, x = outcome.record, problem.road.centres
    return record.density[: record.frames, (stretch.start <= x) & (x <= stretch.end)]
