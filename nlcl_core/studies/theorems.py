"""What the paper's theorems promise for a run, and whether the run bore it out."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from nlcl_core.base import Summarised
from nlcl_core.problem import ABOVE_CFL
from nlcl_core.solvers import Solution, context_of, density_range

_ROUNDING = 1e-9  # relative to the highest density


@dataclass(frozen=True, kw_only=True, repr=False)
class TheoremCheck(Summarised):
    """`observed` says whether the promise came true, promised or not; None if it says nothing.

    A condition is None where it could not be told.
    """

    name: str
    conditions: Mapping[str, bool | None]
    promise: str
    observed: bool | None
    evidence: str

    @property
    def applies(self) -> bool:
        return all(self.conditions.values())

    def _summary(self) -> dict[str, object]:
        names = ("name", "applies", "promise", "observed", "evidence")
        return {name: getattr(self, name) for name in names}


def check_theorems(run: Solution) -> tuple[TheoremCheck, ...]:
    """The maximum principle, then the preservation of monotone data."""
    bounds = _maximum_principle(run)
    monotone, context = _monotone_data(run, bounds), context_of(run)
    model, beyond = context.laws.model, {}
    if context.road.section or context.objects:
        beyond["The road is endless or a ring, with nothing on it"] = False
        evidence = "A road's ends and what stands on it make waves of their own."
        monotone = replace(monotone, observed=None, evidence=evidence)
    if model.saturation or model.lags_or_looks_behind:
        beyond["The model is the paper's: no saturation, reaction time or looking behind"] = False
    return (
        replace(bounds, conditions={**beyond, **bounds.conditions}),
        replace(monotone, conditions={**beyond, **monotone.conditions}),
    )


def _maximum_principle(run: Solution) -> TheoremCheck:
    laws = context_of(run).laws
    low, high = density_range(run)
    slack = _ROUNDING * laws.high
    evidence = f"The density stayed between {low:.6g} and {high:.6g}."
    if run.stopped_at is not None:
        evidence = f"The run blew up at t = {run.stopped_at:.4g}."
    too_long = any(ABOVE_CFL in warning for warning in run.warnings)
    return TheoremCheck(
        name="Maximum principle",
        conditions=laws.conditions
        | ({"The time step is within the CFL bound": False} if too_long else {}),
        promise=f"The solution exists for all time and stays in [{laws.low:.6g}, {laws.high:.6g}].",
        observed=run.stopped_at is None and laws.low - slack <= low and high <= laws.high + slack,
        evidence=evidence,
    )


def _monotone_data(run: Solution, bounds: TheoremCheck) -> TheoremCheck:
    context = context_of(run)
    laws, slack = context.laws, _ROUNDING * context.laws.high
    start = run.density[0]
    changes = np.diff(start, append=start[0] if context.road.ring else start[-1])
    rising, falling = bool(changes.min() >= -slack), bool(changes.max() <= slack)
    conditions: dict[str, bool | None] = {"The initial density is monotone": rising or falling}
    if laws.kernel is not None:
        conditions["The maximum principle applies"] = False not in bounds.conditions.values() and (
            bounds.applies or None
        )
        if rising and not falling:
            conditions["V1 is concave (V1″ ≤ 0)"] = laws.speed.concave
        if falling and not rising:
            conditions["V1 is convex (V1″ ≥ 0)"] = laws.speed.convex
    if not (rising or falling):
        promise = "Rising data stay rising if V1″ ≤ 0; falling data stay falling if V1″ ≥ 0."
        observed, evidence = None, "This initial density both rises and falls."
    else:
        word, signed = ("rising", run.density) if rising else ("falling", -run.density)
        setback = float((np.maximum.accumulate(signed, axis=1) - signed).max())
        promise, observed = f"The density stays {word} along the road.", setback <= slack
        evidence = f"It stayed {word}." if observed else f"It turned back by {setback:.3g}."
    return TheoremCheck(
        name="Monotone data",
        conditions=conditions,
        promise=promise,
        observed=observed,
        evidence=evidence,
    )
