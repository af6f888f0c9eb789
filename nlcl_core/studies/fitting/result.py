"""What a fit found, and how far it can be trusted, in numbers and in words."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from nlcl_core.base import Array, Summarised, warning_rows
from nlcl_core.measured import MIRRORED, Traffic, after_holes, find_undercount
from nlcl_core.scenario import Scenario
from nlcl_core.studies.fitting.descent import FAILED
from nlcl_core.studies.fitting.parts import Part
from nlcl_core.studies.fitting.unknowns import UNITS, Unknown, Values
from nlcl_core.studies.fitting.valleys import AS_GOOD, as_good_range, is_loose
from nlcl_core.studies.fitting.verdict import RIVALS, failure_of, verdict_of

if TYPE_CHECKING:
    import xarray

_NEAR_A_BOUND = 0.01  # shares
_CELLS_IN_ETA = 3
_DENSEST_JAM = 2000.0  # vehicles a km: ten lanes


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Summarised):
    """A fitted model beside its baselines. Printing it gives the whole report."""

    values: dict[str, float]  # η in m, the speed in km/h, the jam density in vehicles a km
    error: dict[str, float]  # on the held-out part, by contender
    training_error: dict[str, float]
    verdict: str
    failed: bool  # the verdict and the first warning then say why
    warnings: tuple[str, ...]
    ranges: dict[str, tuple[float, float]]  # the values that fit about as well
    baselines: dict[str, dict[str, float]]  # the values of "local", "triangular" and "diffusion"
    clipped: float  # the fraction of the input that exceeded the jam density
    held_out_from: float  # in s
    curves: dict[str, Array]  # rows of a value and its training error
    predicted: Array
    traffic: Traffic
    scenario: Scenario

    def _summary(self) -> dict[str, object]:
        values = {name: amount(name, value) for name, value in self.values.items()}
        found = {"verdict": self.verdict, "values": values, "error": self.error}
        return {**found, **warning_rows(self.warnings)}

    def to_xarray(self) -> "xarray.Dataset":
        """`density` and `predicted` over ("t", "x"), and both errors over "contender"."""
        data = self.traffic.to_xarray().assign_coords(contender=list(self.error))
        data["predicted"] = data["density"].copy(data=self.predicted.copy())
        data["error"] = "contender", list(self.error.values())
        data["training_error"] = "contender", list(self.training_error.values())
        facts = {"verdict": self.verdict, "warnings": "\n".join(self.warnings)}
        return data.assign_attrs(self.values, held_out_from=self.held_out_from, **facts)

    def __str__(self) -> str:
        width = max(map(len, [*self.values, *RIVALS])) + 2
        lines = [self.verdict, ""] if self.failed else []
        lines += [f"{'Found':<{width}}{'value':<14}within {AS_GOOD:.0%} of the least error"]
        for name, value in self.values.items():
            low, high = self.ranges[name]
            lines.append(f"{name:<{width}}{amount(name, value):<14}{low:.3g} to {high:.3g}")
        lines += ["", "Error on the fitted part along each value"]
        for name, curve in self.curves.items():
            lines.append(f"{name:<{width}}" + "".join(f"{v:<9.3g}" for v in curve[:, 0]))
            lines.append(" " * width + "".join(f"{error:<9.4f}" for error in curve[:, 1]))
        lines += ["", f"{'Error':<{width}}fitted  held out"]
        for name, error in self.error.items():
            found = [f"{k} {amount(k, v)}" for k, v in self.baselines.get(name, {}).items()]
            unit = " m²/s" if name == "diffusion" else ""
            errors = f"{self.training_error[name]:<8.3f}{error:<10.3f}"
            lines.append(f"{name:<{width}}{errors}{', '.join(found)}{unit}")
        notes = self.warnings[1:] if self.failed else self.warnings
        lines += ["", *(f"Note: {warning}" for warning in notes), self.verdict]
        return "\n".join(line.rstrip() for line in lines)


class Baseline(NamedTuple):
    values: dict[str, float]
    training_error: float
    squares: Array  # of the held-out error, by period


def amount(name: str, value: float) -> str:
    return f"{float(f'{value:.3g}'):g} {UNITS.get(name, '')}".strip()


def conclude(
    traffic: Traffic,
    parts: tuple[Part, Part],
    scenario: Scenario,
    cells: int,
    found: dict[str, float],
    predicted: list[Array],
    baselines: Mapping[str, Baseline],
    curves: Mapping[Unknown, Array],
    against_direction: tuple[float, float] | None,
) -> Fit:
    """`against_direction` has the mirrored road's error and ours, if it is far lower."""
    fitted, held_out = parts

    def judged(values: dict[str, float], pair: list[Array]) -> Baseline:
        return Baseline(values, fitted.error(pair[0]), held_out.squares(pair[1]))

    straight = judged({}, [part.interpolated() for part in parts])
    contenders = {"model": judged(found, predicted), **baselines, "interpolation": straight}
    squares = {name: each.squares for name, each in contenders.items()}
    ranges = {each.name: as_good_range(curve, found[each.name]) for each, curve in curves.items()}
    clipped = clipped_share(parts, scenario.units["density"])
    absurdities = [_on_bound(each, found) for each in curves if _is_absurd(each, found)]
    doubts = cautions(traffic, parts, scenario, cells)
    if against_direction:
        absurdities.insert(0, "the cars seem to drive in the other direction")
        doubts.insert(0, _other_direction(traffic, *against_direction))
    doubts += [_doubt(each, found, *ranges[each.name]) for each in curves]
    failure = failure_of(squares, absurdities)
    if "eta" not in found and scenario.model != "local":
        doubts.append(f"eta was held at {amount('eta', scenario.eta * scenario.units['length'])}.")
    return Fit(
        values=found,
        error={name: float(np.sqrt(each.sum())) for name, each in squares.items()},
        training_error={
            name: each.training_error if each.training_error < FAILED else np.nan
            for name, each in contenders.items()
        },
        verdict=failure or verdict_of(squares, looks_ahead=scenario.model != "local"),
        failed=bool(failure),
        warnings=tuple(filter(None, [failure, *doubts])),
        ranges=ranges,
        baselines={name: each.values for name, each in baselines.items()},
        clipped=clipped,
        held_out_from=float(parts[1].t[0]),
        curves={each.name: curve[curve[:, 1] < FAILED] for each, curve in curves.items()},
        predicted=np.concatenate(predicted),
        traffic=traffic,
        scenario=scenario,
    )


def clipped_share(parts: tuple[Part, Part], jam_density: float) -> float:
    return float(np.mean(np.concatenate([part.inputs() for part in parts]) > jam_density))


def cautions(
    traffic: Traffic, parts: tuple[Part, Part], scenario: Scenario, cells: int
) -> list[str]:
    """What a replay by this scenario did to its input, or could not resolve."""
    notes = [undercount.warning] if (undercount := find_undercount(traffic)) else []
    if holes := after_holes(traffic):
        notes.append(
            f"The recording has a hole before {traffic.t[holes[0]]:,.0f} s. The replay starts "
            "afresh after each hole, and its scenario ends at the first."
        )
    if clipped := clipped_share(parts, scenario.units["density"]):
        notes.append(
            f"{float(f'{100 * clipped:.2g}'):g}% of the densities given to the replay exceed the "
            "jam density, and were clipped."
        )
    ends = np.concatenate([part.density[:, [0, -1]] for part in parts])
    if missing := np.isnan(ends).mean():
        notes.append(
            f"{100 * missing:.2g}% of the densities at the two ends are missing, and were "
            "interpolated in time."
        )
    cell = float(np.ptp(parts[0].x)) / cells
    if scenario.model != "local" and scenario.eta * scenario.units["length"] < _CELLS_IN_ETA * cell:
        notes.append(
            f"eta spans fewer than {_CELLS_IN_ETA} cells of {cell:.3g} m, so the grid's own "
            "smoothing could pass for it."
        )
    return notes


def _other_direction(traffic: Traffic, mirrored: float, own: float) -> str:
    remedy = (
        'Read the file without direction="decreasing"'
        if MIRRORED in traffic.notes
        else 'If cars drive towards lower positions, read the file with direction="decreasing"'
    )
    return (
        f"The mirrored road fits far better, with an error of {mirrored:.3f} against {own:.3f} on "
        f"a coarse grid, so the direction of travel seems wrong. {remedy}."
    )


def _on_bound(unknown: Unknown, found: Values) -> str:
    """A clause that says so, if the value sits on one."""
    name, share = unknown.name, unknown.share(found[unknown.name])
    side, bound = ("lower", unknown.low) if share < 0.5 else ("upper", unknown.high)
    is_near = min(share, 1 - share) < _NEAR_A_BOUND
    return f"{name} sits on its {side} bound, {amount(name, bound)}" if is_near else ""


def _is_absurd(unknown: Unknown, found: Values) -> bool:
    """A tiny η only says that nobody looks ahead, and light traffic leaves the jam density open."""
    name, is_high = unknown.name, unknown.share(found[unknown.name]) > 0.5
    if name == "jam_density":
        return bool(_on_bound(unknown, found)) and (not is_high or found[name] > _DENSEST_JAM)
    return bool(_on_bound(unknown, found)) and (name == "speed" or (name == "eta" and is_high))


def _doubt(unknown: Unknown, found: Values, low: float, high: float) -> str:
    name, on_bound = unknown.name, _on_bound(unknown, found)
    doubts = [f"{on_bound}."] if on_bound and not _is_absurd(unknown, found) else []
    if is_loose(unknown, low, high):
        doubts.append(
            f"{name} is not fixed by the data: every value tried from {amount(name, low)} to "
            f"{amount(name, high)} fits within {AS_GOOD:.0%} of the least error."
        )
    return " ".join(doubts)
