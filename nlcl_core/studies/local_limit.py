"""The distance from the local model as η → 0. The limit is an open problem; this is evidence."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from nlcl_core.base import Array, TooLargeError
from nlcl_core.scenario import NONLOCAL_MODELS, Scenario, formulas_of, objects_of, units_of
from nlcl_core.solvers import METHODS
from nlcl_core.studies.measures import (
    Solve,
    as_values,
    departed,
    finished,
    fitted_order,
    l1_distance,
    takes_markers,
    total_variation,
)

DEFAULT_ETAS = (0.64, 0.32, 0.16, 0.08, 0.04, 0.02)
_HIDDEN_SHARE = 0.1  # of the total variation; a grid that loses more is said to hide it
_LEFT_SHARE = 0.02  # of the jam's mass
_LEAVES = (
    "The jam leaves the window, and distances and variations count only the part inside. "
    "Widen the window, or make t_end smaller."
)
_LOCAL_REFINEMENT = 3  # odd, so that the fine cells nest in the coarse ones


@dataclass(frozen=True, kw_only=True, eq=False)
class LocalLimit:
    """L1 distances at t_end, total variations and fitted rates, each by model, as η falls.

    The rates are fitted only where `resolved` says that the grid resolves η.
    """

    eta: Array
    resolved: NDArray[np.bool_]
    distance: Mapping[str, Array]
    total_variation: Mapping[str, Array]
    rate: Mapping[str, float]
    local_total_variation: float
    warnings: tuple[str, ...]


def local_limit(scenario: Scenario, eta: Iterable[float] = DEFAULT_ETAS) -> LocalLimit:
    """Measure the three nonlocal models against the local one, solved on a third of dx."""
    *_, result = local_limit_so_far(scenario, eta, Scenario.solve)
    return result


def local_limit_so_far(
    scenario: Scenario, eta: Iterable[object], solve: Solve
) -> Iterator[LocalLimit]:
    etas = np.array(sorted(as_values(scenario, eta, "eta", least=2), reverse=True))
    cases = [scenario.replace(eta=value, frames=2) for value in etas]
    needed = METHODS[scenario.method].cells_to_resolve
    resolved = etas >= needed * scenario.dx * (1 - 1e-9)
    can_follow = scenario.method != "characteristics" and takes_markers(scenario)
    warnings = []
    if not resolved.all():
        other = " or use characteristics" if can_follow else ""
        warnings.append(
            f"The grid does not resolve η ≤ {_length(scenario, etas[~resolved][0])}: fewer than "
            f"{needed} cells lie within it, so smearing can fake convergence. "
            f"Make Δx smaller{other}."
        )
    solve_local = cache(solve)
    distance, variation = (
        {model: np.full(len(etas), np.nan) for model in NONLOCAL_MODELS} for _ in range(2)
    )
    for row, case in enumerate(cases):
        for model in NONLOCAL_MODELS:
            run = finished(solve(case.replace(model=model)))
            local = finished(solve_local(_limit_of(case, model)))
            distance[model][row] = l1_distance(run, local)
            variation[model][row] = total_variation(run)
            said = [*run.warnings, *[_LEAVES] * bool(departed(run)[-1] > _LEFT_SHARE)]
            warnings += [warning for warning in said if warning not in warnings]
        if can_follow and resolved[row]:
            hidden = _hidden_variation(case, variation["general"][row], solve)
            warnings += hidden
            can_follow = not hidden
        yield LocalLimit(
            eta=etas,
            resolved=resolved,
            distance=distance,
            total_variation=variation,
            rate={m: fitted_order(etas[resolved], d[resolved], 0) for m, d in distance.items()},
            local_total_variation=total_variation(solve_local(_limit_of(case, "general"))),
            warnings=tuple(warnings),
        )


def _hidden_variation(case: Scenario, shown: float, solve: Solve) -> list[str]:
    """A warning if markers find much more variation in the general model than a grid has shown."""
    try:
        run = solve(case.replace(model="general", method="characteristics"))
    except TooLargeError:
        return []
    if run.stopped_at is not None or shown >= (1 - _HIDDEN_SHARE) * total_variation(run) - 1e-9:
        return []
    return [
        f"The grid hides thin spikes: at η = {_length(case, case.eta)} it shows only "
        f"{shown / total_variation(run):.0%} of the total variation that characteristics finds in "
        "the general model. Use characteristics."
    ]


def _length(scenario: Scenario, length: float) -> str:
    units = units_of(scenario)
    return f"{length * units.length.factor:.4g} {units.length.label}" if units else f"{length:g}"


def _limit_of(case: Scenario, model: str) -> Scenario:
    """The local model that this one should tend to."""
    used = (formula.parameters for key, formula in formulas_of(case).items() if key != "kernel")
    needs_eta = objects_of(case) or any("eta" in names for names in used)
    return case.replace(
        model="local",
        method="godunov",
        dx=case.dx / _LOCAL_REFINEMENT,
        time_step="published",
        kernel="linear",
        eta=case.eta if needs_eta else 1.0,
        # Under same-v1 the special cases read the road perfectly, so their flux is q V1(q).
        v2="q" if case.compare == "same-v1" and model != "general" else case.v2,
    )
