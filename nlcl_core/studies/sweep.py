"""One parameter, formula or choice over a list of values."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from nlcl_core.base import Array, Progress, Summarised, dataset, merged_warnings, warning_rows
from nlcl_core.formula import PARAMETERS
from nlcl_core.scenario import (
    Scenario,
    objects_of,
    place_on,
    solve_all,
    used_parameters,
)
from nlcl_core.solvers import Solution
from nlcl_core.studies.measures import SolveAll, is_cut, jam_centre
from nlcl_core.studies.road_totals import ROAD_MEASURES, road_measures
from nlcl_core.studies.varying import as_varied, sweep_cases

if TYPE_CHECKING:
    import xarray


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Sweep(Summarised):
    """`peak`, `centre`, `cut` and `passed` have shape (values, frames), with NaN after a blow-up.

    `cut` is true where the jam reaches beyond the window, so that only part of it is measured.
    `passed` is the mass that has crossed x = `counter`; both are None without a counter.

    `delay`, `delay_per_vehicle`, `longest_queue` and `travel_time` have that shape too, and count
    all up to each frame. They are None on a road with no light, zone or ramp. `spilled` is true
    once the queue has reached the upstream end, beyond which nobody is counted.
    """

    parameter: str
    values: NDArray[Any]  # the model's numbers, or the texts of formulas and choices
    labels: tuple[str, ...]
    runs: tuple[Solution, ...]
    peak: Array
    centre: Array
    cut: NDArray[np.bool_]
    counter: float | None
    passed: Array | None
    warnings: tuple[str, ...]

    @property
    def delay(self) -> Array | None:
        return self._on_the_road.get("delay")

    @property
    def delay_per_vehicle(self) -> Array | None:
        return self._on_the_road.get("delay_per_vehicle")

    @property
    def longest_queue(self) -> Array | None:
        return self._on_the_road.get("longest_queue")

    @property
    def travel_time(self) -> Array | None:
        return self._on_the_road.get("travel_time")

    @property
    def spilled(self) -> NDArray[np.bool_] | None:
        return self._on_the_road["spilled"] == 1 if self._on_the_road else None

    @cached_property
    def _on_the_road(self) -> dict[str, Array]:
        """Worked out when first asked for, since they cost as much as the runs."""
        measures = [road_measures(run) for run in self.runs]
        return {name: _gathered(measures, name, self.peak.shape[1]) for name in measures[0]}

    def _measures(self) -> dict[str, Array]:
        by_name = {
            name: getattr(self, name) for name in ("peak", "centre", "passed", *ROAD_MEASURES)
        }
        return {name: values for name, values in by_name.items() if values is not None}

    def _summary(self) -> dict[str, object]:
        last = {f"{name}[:, -1]": values[:, -1] for name, values in self._measures().items()}
        rows = {"parameter": self.parameter, "values": self.values, "counter": self.counter}
        return {**rows, **last, **warning_rows(self.warnings)}

    def to_xarray(self) -> "xarray.Dataset":
        """The measures over (the parameter, "t"). Each of `runs` has its own `to_xarray`."""
        measures = {**self._measures(), "cut": self.cut}
        axis = "value" if self.parameter in measures else self.parameter
        scenario = self.runs[0].scenario
        assert scenario is not None
        return dataset(
            {name: ((axis, "t"), values) for name, values in measures.items()},
            {axis: self.values, "t": np.linspace(0, scenario.t_end, scenario.frames)},
            counter=self.counter,
            warnings=self.warnings,
        )


def sweep(
    scenario: Scenario,
    parameter: str,
    values: Iterable[Any],
    *,
    counter: float | str | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """Solve for each value, and measure the jam, the delay, the queue and the travel time.

    `parameter` is epsilon, alpha, eta, dx, one of the scenario's own parameters, a number of a
    road object such as "lights.0.green", or a key that holds a formula or a choice. The values
    may be quantities. `counter` is where passing traffic is counted: if left out, at the end of
    the last light, zone or ramp in any of the runs.
    """
    return run_sweep(scenario, parameter, values, partial(solve_all, progress=progress), counter)


def run_sweep(
    scenario: Scenario,
    parameter: str,
    values: Iterable[object],
    solve_all: SolveAll,
    counter: float | str | None = None,
) -> Sweep:
    parameter = as_varied(scenario, parameter)
    cases, shown, labels = sweep_cases(scenario, parameter, values)
    place = counting_place(cases, counter)
    runs = tuple(solve_all(cases))
    measures = [sweep_measures(run, place) for run in runs]
    gathered = partial(_gathered, measures, frames=scenario.frames)
    said = [(*run.warnings, *found["warnings"]) for run, found in zip(runs, measures, strict=True)]
    warnings = merged_warnings(labels, said, "; ")
    if parameter in (*PARAMETERS, *scenario.parameters) and parameter not in used_parameters(
        scenario
    ):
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
    place = counting_place([run.scenario], counter)
    return {
        "peak": run.density.max(axis=1),
        "centre": jam_centre(run),
        "cut": cut,
        "counter": place,
        "passed": None if place is None else run.passed(place),
        "warnings": warnings,
    }


def counting_place(cases: Sequence[Scenario], counter: object) -> float | None:
    """One place for all runs. If none is given, it is where the last object of any run ends."""
    first = cases[0]
    if counter is not None and counter != "":
        return place_on(first, counter, "counter")
    return max((x for case in cases for x in objects_of(case).places), default=None)


def _gathered(measures: Sequence[Mapping[str, Any]], name: str, frames: int) -> Array:
    rows = np.full((len(measures), frames), np.nan)
    for row, measured in zip(rows, measures, strict=True):
        row[: len(measured[name])] = measured[name]
    return rows
