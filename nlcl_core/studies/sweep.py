"""One parameter, formula or choice over a list of values."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nlcl_core.base import Array, one_of, within
from nlcl_core.formula import PARAMETERS, SYMBOLS
from nlcl_core.scenario import CHOICES, Scenario, objects_of, solve_all, used_parameters, with_value
from nlcl_core.solvers import Solution
from nlcl_core.studies.measures import SolveAll, as_sequence, as_values, is_cut, jam_centre

TEXT_KEYS = ("v1", "v2", "kernel", "initial", "upstream", "downstream", *CHOICES, "time_step")


@dataclass(frozen=True, kw_only=True, eq=False)
class Sweep:
    """`peak`, `centre`, `cut` and `passed` have shape (values, frames), with NaN after a blow-up.

    `cut` is true where the jam reaches beyond the window, so that only part of it is measured.
    `passed` is the mass that has crossed x = `counter`; both are None without a counter.
    """

    parameter: str
    values: NDArray[Any]  # numbers, or the texts of formulas and choices
    labels: tuple[str, ...]
    runs: tuple[Solution, ...]
    peak: Array
    centre: Array
    cut: NDArray[np.bool_]
    counter: float | None
    passed: Array | None
    warnings: tuple[str, ...]


def sweep(
    scenario: Scenario, parameter: str, values: Iterable[Any], *, counter: float | None = None
) -> Sweep:
    """Solve for each value, and measure the jam's peak and centre.

    `parameter` is epsilon, alpha, eta, dx, one of the scenario's own parameters, or a key that
    holds a formula or a choice. `counter` is where passing traffic is counted: if left out, at
    the end of the last light, zone or ramp.
    """
    return run_sweep(scenario, parameter, values, solve_all, counter)


def run_sweep(
    scenario: Scenario,
    parameter: str,
    values: Iterable[object],
    solve_all: SolveAll,
    counter: float | None = None,
) -> Sweep:
    own = scenario.parameters
    if not (isinstance(parameter, str) and parameter in own):
        parameter = one_of(parameter, "parameter", (*PARAMETERS, *own, *TEXT_KEYS))
    shown: list[Any]
    if parameter in TEXT_KEYS:
        cases = list(
            dict.fromkeys(
                scenario.replace(**{parameter: value})
                for value in as_sequence(values, parameter, least=1)
            )
        )
        shown = labels = [_text(getattr(case, parameter), row) for row, case in enumerate(cases)]
    else:
        shown = as_values(values, parameter, least=1)
        cases = [with_value(scenario, parameter, number) for number in shown]
        labels = [f"{SYMBOLS.get(parameter, parameter)} = {number:.12g}" for number in shown]
    runs = tuple(solve_all(cases))
    place = _place(cases[0], counter)  # one for all, even if the objects move
    measures = [sweep_measures(run, place) for run in runs]

    def gathered(name: str) -> Array:
        rows = np.full((len(runs), scenario.frames), np.nan)
        for row, measured in zip(rows, measures, strict=True):
            row[: len(measured[name])] = measured[name]
        return rows

    said = [(*run.warnings, *found["warnings"]) for run, found in zip(runs, measures, strict=True)]
    warnings = _by_label(labels, said)
    if parameter not in TEXT_KEYS and parameter not in used_parameters(scenario):
        warnings.append(f"No formula uses {parameter}, so the runs coincide.")
    return Sweep(
        parameter=parameter,
        values=np.array(shown),
        labels=tuple(labels),
        runs=runs,
        peak=gathered("peak"),
        centre=gathered("centre"),
        cut=gathered("cut") == 1,
        counter=place,
        passed=None if place is None else gathered("passed"),
        warnings=tuple(warnings),
    )


def sweep_measures(run: Solution, counter: object = None) -> dict[str, Any]:
    """What a sweep reads from one run, by frame."""
    cut = is_cut(run)
    warnings = []
    if cut.any():
        warnings.append(
            "The jam reaches beyond the window, so its peak and centre count only the part "
            "inside. Widen the window, or make t_end smaller."
        )
    assert run.scenario is not None
    place = _place(run.scenario, counter)
    return {
        "peak": run.density.max(axis=1),
        "centre": jam_centre(run),
        "cut": cut,
        "counter": place,
        "passed": None if place is None else run.passed(place),
        "warnings": warnings,
    }


def _place(scenario: Scenario, counter: object) -> float | None:
    if counter is not None and counter != "":
        return within(counter, "counter", scenario.x_min, scenario.x_max)
    objects = objects_of(scenario)
    ends = [light.x for light in objects.lights]
    ends += [zone.end for zone in objects.zones] + [ramp.end for ramp in objects.ramps]
    return max(ends, default=None)


def _text(value: object, row: int) -> str:
    return f"table {row + 1}" if isinstance(value, tuple) else str(value)


def _by_label(labels: list[str], said: list[tuple[str, ...]]) -> list[str]:
    """Each warning once, led by the runs that gave it unless all did."""
    owners: dict[str, list[str]] = {}
    for label, warnings in zip(labels, said, strict=True):
        for warning in warnings:
            owners.setdefault(warning, []).append(label)
    return [
        text if len(names) == len(labels) else f"{'; '.join(names)}: {text}"
        for text, names in owners.items()
    ]
