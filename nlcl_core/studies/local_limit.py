"""The distance from the local model as η → 0. The limit is an open problem; this is evidence."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from nlcl_core.base import (
    Array,
    InputError,
    Progress,
    Summarised,
    TooLargeError,
    dataset,
    warning_rows,
)
from nlcl_core.scenario import NONLOCAL_MODELS, Scenario, formulas_of, objects_of
from nlcl_core.solvers import METHODS, Solution
from nlcl_core.studies.measures import (
    ROUNDING,
    WATCHED_FRAMES,
    Solve,
    as_values,
    copied,
    finished,
    fitted_order,
    l1_distance,
    length_in_words,
    loses_waves,
    run_study,
    takes_markers,
    total_variation,
)

if TYPE_CHECKING:
    import xarray

DEFAULT_ETAS = (0.64, 0.32, 0.16, 0.08, 0.04, 0.02)
_HIDDEN_SHARE = 0.1  # of the total variation; a grid that loses more is said to hide it
_MOST_GRID_ERROR = 0.15  # of a distance that counts as resolved
_LEAVES = (
    "The jam, or a gap in the traffic, leaves the window, and distances and variations count only "
    "the part inside. Widen the window, or make t_end smaller."
)
_LOCAL_REFINEMENT = 3  # odd, so that the fine cells nest in the coarse ones


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LocalLimit(Summarised):
    """L1 distances at t_end, total variations and fitted rates, each by model, as η falls.

    `grid_error` estimates how far each distance is off, from the same runs on coarser grids. The
    rates are fitted only where `resolved` says that it is small.
    """

    eta: Array
    resolved: NDArray[np.bool_]
    distance: Mapping[str, Array]
    grid_error: Mapping[str, Array]
    total_variation: Mapping[str, Array]
    rate: Mapping[str, float]
    local_total_variation: float
    warnings: tuple[str, ...]

    def _summary(self) -> dict[str, object]:
        distances = {f"distance[{model!r}]": values for model, values in self.distance.items()}
        rows = {"rate": self.rate, "eta": self.eta, "resolved": self.resolved, **distances}
        return {**rows, **warning_rows(self.warnings)}

    def to_xarray(self) -> "xarray.Dataset":
        """The measures over ("model", "eta"), `rate` over "model" and `resolved` over "eta"."""
        names = ("distance", "grid_error", "total_variation")
        tables = {name: (("model", "eta"), list(getattr(self, name).values())) for name in names}
        return dataset(
            {
                **tables,
                "rate": ("model", [*self.rate.values()]),
                "resolved": ("eta", self.resolved),
            },
            {"model": list(self.rate), "eta": self.eta},
            local_total_variation=self.local_total_variation,
            warnings=self.warnings,
        )


def local_limit(
    scenario: Scenario, eta: Iterable[float] = DEFAULT_ETAS, *, progress: Progress | None = None
) -> LocalLimit:
    """Measure the three nonlocal models against the local one, solved on a third of dx."""
    return run_study(
        lambda solve: local_limit_so_far(scenario, eta, solve),
        lambda result: result.distance,
        progress,
    )


def local_limit_so_far(
    scenario: Scenario, eta: Iterable[object], solve: Solve
) -> Iterator[LocalLimit]:
    etas = np.array(sorted(as_values(scenario, eta, "eta", least=2), reverse=True))
    cases = [scenario.replace(eta=value, frames=2) for value in etas]
    resolved = _spans_enough_cells(scenario, etas)
    has_markers = scenario.method != "characteristics" and takes_markers(scenario)
    seeks_spikes, solve_local, said = has_markers, cache(solve), list[str]()
    distance, grid_error, variation = (
        {model: np.full(len(etas), np.nan) for model in NONLOCAL_MODELS} for _ in range(3)
    )
    worst = np.zeros(len(etas))  # grid error, as a share of its distance
    for row, case in enumerate(cases):
        for model in NONLOCAL_MODELS:
            own, limit = case.replace(model=model), _limit_of(case, model)
            run, local = finished(solve(own)), finished(solve_local(limit))
            distance[model][row] = gap = l1_distance(run, local)
            variation[model][row] = total_variation(run)
            coarser = _coarser(own, solve)
            error = abs(l1_distance(coarser, local) - gap) if coarser else np.inf
            error += abs(l1_distance(run, solve_local(limit.replace(dx=case.dx))) - gap)
            grid_error[model][row] = error
            worst[row] = max(worst[row], error / max(gap, ROUNDING) if error > ROUNDING else 0)
            said += [*run.warnings, *([_LEAVES] if loses_waves(coarser or run) else [])]
        resolved = np.logical_and.accumulate(resolved & (worst <= _MOST_GRID_ERROR))
        if seeks_spikes and _spans_enough_cells(scenario, etas)[row]:
            hidden = _hidden_variation(case, variation["general"][row], solve)
            said += hidden
            seeks_spikes = not hidden
        unresolved = _unresolved(scenario, etas[~resolved], worst[~resolved], has_markers)
        yield LocalLimit(
            eta=etas,
            resolved=resolved,
            distance=copied(distance),
            grid_error=copied(grid_error),
            total_variation=copied(variation),
            rate={m: fitted_order(etas[resolved], d[resolved], 0) for m, d in distance.items()},
            local_total_variation=total_variation(solve_local(_limit_of(case, "general"))),
            warnings=(*unresolved, *dict.fromkeys(said)),
        )


def _spans_enough_cells(scenario: Scenario, etas: Array) -> NDArray[np.bool_]:
    return etas >= METHODS[scenario.method].cells_to_resolve * scenario.dx * (1 - 1e-9)


def _coarser(case: Scenario, solve: Solve) -> Solution | None:
    """The run on twice the dx, if there is one. At first order, that doubles the error."""
    step = case.time_step if isinstance(case.time_step, str) else 2 * case.time_step
    try:
        return finished(solve(case.replace(dx=2 * case.dx, time_step=step, frames=WATCHED_FRAMES)))
    except InputError:
        return None


def _unresolved(scenario: Scenario, etas: Array, errors: Array, has_markers: bool) -> list[str]:
    if not etas.size:
        return []
    if _MOST_GRID_ERROR < errors[0] < np.inf:
        share = f"about {errors[0]:.0%} of" if errors[0] < 1 else "larger than"
        cause = f"there its own error is {share} the distance, so no rate can rest on it"
    else:
        needed = METHODS[scenario.method].cells_to_resolve
        cause = f"fewer than {needed} cells lie within it, so smearing can fake convergence"
    return [
        f"The grid does not resolve η ≤ {length_in_words(scenario, etas[0])}: {cause}. "
        f"Make Δx smaller{' or use characteristics' if has_markers else ''}."
    ]


def _hidden_variation(case: Scenario, shown: float, solve: Solve) -> list[str]:
    """A warning if markers find much more variation in the general model than a grid has shown."""
    try:
        run = solve(case.replace(model="general", method="characteristics"))
    except TooLargeError:
        return []
    if run.stopped_at is not None or shown >= (1 - _HIDDEN_SHARE) * total_variation(run) - 1e-9:
        return []
    return [
        f"The grid hides thin spikes: at η = {length_in_words(case, case.eta)} it shows only "
        f"{shown / total_variation(run):.0%} of the total variation that characteristics finds in "
        "the general model. Use characteristics."
    ]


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
