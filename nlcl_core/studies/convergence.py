"""The error of some methods against the cell width."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from nlcl_core.base import Array, InputError, Progress, Summarised, dataset, one_of, warning_rows
from nlcl_core.scenario import Plan, Scenario, sharpest_method
from nlcl_core.solvers import DEFAULT_METHOD, METHODS
from nlcl_core.studies.measures import (
    ROUNDING,
    WATCHED_FRAMES,
    Solve,
    as_sequence,
    as_values,
    copied,
    finished,
    fitted_order,
    l1_distance,
    length_in_words,
    loses_waves,
    run_study,
)
from nlcl_core.studies.stop_lines import fitting_widths, largest_shift

if TYPE_CHECKING:
    import xarray

DEFAULT_GRIDS = (0.032, 0.016, 0.008, 0.004, 0.002, 0.001)
REFERENCE_REFINEMENT = 4
_FEWEST_GRIDS = 3
_TRUSTED_ABOVE = 3  # times the reference's error
_NUMBER = re.compile(r"\d[\d.e+-]*")
_LEAVES = (
    "The jam, or a gap in the traffic, leaves the window, and the errors count only the part "
    "inside. Widen the window, or make t_end smaller."
)
_SMEARED_REFERENCE = (
    "Characteristics does not take this scenario, so the reference is MUSCL. It smears jumps too, "
    "which makes errors look smaller and orders higher than they are."
)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Convergence(Summarised):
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

    def _summary(self) -> dict[str, object]:
        errors = {f"error[{method!r}]": values for method, values in self.error.items()}
        return {"order": self.order, "dx": self.dx, **errors, **warning_rows(self.warnings)}

    def to_xarray(self) -> "xarray.Dataset":
        """`error`, `seconds` and `trusted` over ("method", "dx"), and `order` over "method"."""
        names = ("error", "seconds", "trusted")
        tables = {name: (("method", "dx"), list(getattr(self, name).values())) for name in names}
        return dataset(
            {**tables, "order": ("method", list(self.order.values()))},
            {"method": list(self.order), "dx": self.dx},
            reference_method=self.reference_method,
            reference_dx=self.reference_dx,
            reference_error=self.reference_error,
            warnings=self.warnings,
        )


def convergence(
    scenario: Scenario,
    dx: Iterable[float] = DEFAULT_GRIDS,
    methods: Iterable[str] | None = None,
    *,
    progress: Progress | None = None,
) -> Convergence:
    """Measure methods against characteristics on a quarter of the smallest dx.

    `methods` left out means Godunov and characteristics. Where characteristics refuses the
    scenario, MUSCL takes its place, there and as the reference. With lights, each dx moves to
    the nearest one that has a cell edge on every stop line.
    """
    return run_study(
        lambda solve: convergence_so_far(scenario, dx, solve, methods),
        lambda result: result.error,
        progress,
    )


def convergence_so_far(
    scenario: Scenario, dx: Iterable[object], solve: Solve, methods: Iterable[object] | None = None
) -> Iterator[Convergence]:
    if scenario.model == "local":
        raise InputError("The local model has only one method. Choose another model.", "model")
    asked = sorted(as_values(scenario, dx, "dx", least=2), reverse=True)
    sizes, (finest, second_finest), about_grids = _grids(scenario, asked)

    def on_grid(size: float, method: str) -> Scenario:
        step = scenario.time_step  # a fixed time step shrinks with the grid
        step = step if isinstance(step, str) else step * size / scenario.dx
        return scenario.replace(dx=size, method=method, frames=2, time_step=step)

    sharpest = sharpest_method(scenario)
    names = as_sequence(
        (DEFAULT_METHOD, sharpest) if methods is None else methods, "methods", least=1
    )
    chosen = list(dict.fromkeys(one_of(name, "methods", METHODS) for name in names))
    plan = [(row, m, on_grid(size, m)) for row, size in enumerate(sizes) for m in chosen]
    if "characteristics" in chosen and sharpest != "characteristics":
        solve(on_grid(finest, "characteristics"))  # its refusal, before any work is done
    reference, coarser = (
        finished(solve(_reference(scenario, size, frames)))
        for size, frames in ((finest, 2), (second_finest, WATCHED_FRAMES))
    )
    doubt = l1_distance(coarser, reference)
    floor = max(_TRUSTED_ABOVE * doubt, ROUNDING)
    said = {_NUMBER.sub("", warning): warning for warning in reference.warnings}
    about_study = [_LEAVES] if loses_waves(coarser) else []
    about_study += about_grids + ([] if sharpest == "characteristics" else [_SMEARED_REFERENCE])
    errors, seconds = ({m: np.full(len(sizes), np.nan) for m in chosen} for _ in range(2))
    for row, method, case in plan:
        run = finished(solve(case))
        errors[method][row], seconds[method][row] = l1_distance(run, reference), run.seconds
        for warning in run.warnings:  # once for each method, though its numbers differ by grid
            if (kind := _NUMBER.sub("", warning)) not in said:
                where = f"{METHODS[method].title} at Δx = {length_in_words(scenario, case.dx)}"
                said.setdefault(method + kind, f"{where}: {warning}")
        yield Convergence(
            dx=sizes,
            error=copied(errors),
            seconds=copied(seconds),
            order={m: fitted_order(sizes, errors[m], floor) for m in chosen},
            trusted={m: errors[m] > floor for m in chosen},
            reference_method=sharpest,
            reference_dx=finest,
            reference_error=doubt,
            warnings=(*said.values(), *about_study),
        )


def affordable_grids(scenario: Scenario) -> list[float]:
    """The default grids, without the finest ones if their reference would exceed the limits."""
    for count in range(len(DEFAULT_GRIDS), _FEWEST_GRIDS - 1, -1):
        grids = list(DEFAULT_GRIDS[:count])
        with suppress(InputError):  # the study itself reports what fewer grids do not mend
            _, (finest, _), _ = _grids(scenario, grids)
            Plan(_reference(scenario, finest, frames=2))
            return grids
    return list(DEFAULT_GRIDS)


def _reference(scenario: Scenario, dx: float, frames: int) -> Scenario:
    """A step that suits the methods under test need not suit the reference."""
    method = sharpest_method(scenario)
    return scenario.replace(dx=dx, method=method, frames=frames, time_step="published")


def _grids(scenario: Scenario, asked: list[float]) -> tuple[Array, list[float], list[str]]:
    """The widths under test, those of the reference and its check, and any warning about them."""
    finest = asked[-1] / REFERENCE_REFINEMENT
    references = [finest, 2 * finest]
    if not (shift := largest_shift(scenario, asked + references)):
        return np.array(asked), references, []
    if not (fitting := fitting_widths(scenario, asked + references)):
        warning = (
            "A stop line lies on the nearest cell edge, so it moves from grid to grid, by up to "
            f"{length_in_words(scenario, shift)}. That adds to the errors, and distorts the "
            "orders. Put each light where all the grids have an edge, on a section or a ring."
        )
        return np.array(asked), references, [warning]
    widths = ", ".join(length_in_words(scenario, dx) for dx in fitting[:-2])
    note = f"So that every stop line lies on a cell edge, the grids were changed to Δx = {widths}."
    return np.array(fitting[:-2]), fitting[-2:], [] if fitting[:-2] == asked else [note]
