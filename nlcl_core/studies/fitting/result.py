"""What a fit found, and how far it can be trusted, in numbers and in words."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from nlcl_core.base import Array, Summarised, warning_rows
from nlcl_core.measured import Traffic, listed
from nlcl_core.scenario import Scenario
from nlcl_core.studies.fitting.descent import FAILED
from nlcl_core.studies.fitting.parts import Part
from nlcl_core.studies.fitting.unknowns import UNITS, Unknown, Values
from nlcl_core.studies.fitting.valleys import AS_GOOD, as_good_range, is_loose

if TYPE_CHECKING:
    import xarray

CONTENDERS = {
    "model": "the model",
    "local": "the same laws without it",
    "triangular": "the triangular law",
    "interpolation": "a straight line between the two ends",
}
_LEAST_GAIN, _LEAST_DIFFERENCE = 0.05, 0.001  # as a fraction of the rival's error, and outright
_LARGE_GAIN = 0.15  # a few jams may hold all of it, so it need not be steady
_NEAR_A_BOUND = 0.01  # shares
_CELLS_IN_ETA = 3


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Summarised):
    """A fitted model beside its baselines. Printing it gives the whole report."""

    values: dict[str, float]  # η in m, the speed in km/h, the jam density in vehicles a km
    error: dict[str, float]  # on the held-out part, by contender
    training_error: dict[str, float]
    verdict: str
    warnings: tuple[str, ...]
    ranges: dict[str, tuple[float, float]]  # the values that fit about as well
    baselines: dict[str, dict[str, float]]  # the values of "local" and "triangular"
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
        width = max(map(len, [*self.values, *CONTENDERS])) + 2
        lines = [f"{'Found':<{width}}{'value':<14}within {AS_GOOD:.0%} of the least error"]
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
            errors = f"{self.training_error[name]:<8.3f}{error:<10.3f}"
            lines.append(f"{name:<{width}}{errors}{', '.join(found)}")
        lines += ["", *(f"Note: {warning}" for warning in self.warnings), self.verdict]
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
) -> Fit:
    fitted, held_out = parts

    def judged(values: dict[str, float], pair: list[Array]) -> Baseline:
        return Baseline(values, fitted.error(pair[0]), held_out.squares(pair[1]))

    straight = judged({}, [part.interpolated() for part in parts])
    contenders = {"model": judged(found, predicted), **baselines, "interpolation": straight}
    squares = {name: each.squares for name, each in contenders.items()}
    ranges = {each.name: as_good_range(curve, found[each.name]) for each, curve in curves.items()}
    clipped = clipped_share(parts, scenario.units["density"])
    doubts = [_doubt(each, found, *ranges[each.name]) for each in curves]
    doubts += cautions(parts, scenario, cells)
    if "eta" not in found and scenario.model != "local":
        doubts.append(f"eta was held at {amount('eta', scenario.eta * scenario.units['length'])}.")
    return Fit(
        values=found,
        error={name: float(np.sqrt(each.sum())) for name, each in squares.items()},
        training_error={
            name: each.training_error if each.training_error < FAILED else np.nan
            for name, each in contenders.items()
        },
        verdict=_verdict(squares, looks_ahead=scenario.model != "local"),
        warnings=tuple(filter(None, doubts)),
        ranges=ranges,
        baselines={name: each.values for name, each in baselines.items()},
        clipped=clipped,
        held_out_from=float(parts[1].section.t[0]),
        curves={each.name: curve[curve[:, 1] < FAILED] for each, curve in curves.items()},
        predicted=np.concatenate(predicted),
        traffic=traffic,
        scenario=scenario,
    )


def clipped_share(parts: tuple[Part, Part], jam_density: float) -> float:
    return float(np.mean(np.concatenate([part.inputs() for part in parts]) > jam_density))


def cautions(parts: tuple[Part, Part], scenario: Scenario, cells: int) -> list[str]:
    """What a replay by this scenario did to its input, or could not resolve."""
    notes = []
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
    cell = float(np.ptp(parts[0].section.x)) / cells
    if scenario.model != "local" and scenario.eta * scenario.units["length"] < _CELLS_IN_ETA * cell:
        notes.append(
            f"eta spans fewer than {_CELLS_IN_ETA} cells of {cell:.3g} m, so the grid's own "
            "smoothing could pass for it."
        )
    return notes


def _doubt(unknown: Unknown, found: Values, low: float, high: float) -> str:
    name, share = unknown.name, unknown.share(found[unknown.name])
    doubts = []
    if min(share, 1 - share) < _NEAR_A_BOUND:
        side, bound = ("lower", unknown.low) if share < 0.5 else ("upper", unknown.high)
        doubts.append(f"{name} sits on its {side} bound, {amount(name, bound)}.")
    if is_loose(unknown, low, high):
        doubts.append(
            f"{name} is not fixed by the data: every value tried from {amount(name, low)} to "
            f"{amount(name, high)} fits within {AS_GOOD:.0%} of the least error."
        )
    return " ".join(doubts)


def _verdict(squares: Mapping[str, Array], *, looks_ahead: bool) -> str:
    if not np.isfinite(squares["model"]).all():
        return "The fitted model breaks down on the held-out part, so it cannot be trusted."
    ranks: dict[int, list[str]] = {1: [], 0: [], -1: []}
    for name, title in CONTENDERS.items():
        is_rival = name != "model" and (looks_ahead or name != "local")
        if is_rival and np.isfinite(squares[name]).all():
            ranks[compared(squares["model"], squares[name])].append(title)
    words = {1: "better here than", 0: "no better here than", -1: "worse here than"}
    clauses = [f"{words[rank]} {listed(rivals)}" for rank, rivals in ranks.items() if rivals]
    sentence = (", but " if ranks[1] else ", and ").join(clauses[:2])
    sentence = ", and ".join([sentence, *clauses[2:]])
    return f"{'Looking ahead' if looks_ahead else 'This local model'} does {sentence}."


def compared(model: Array, rival: Array) -> int:
    """1 or −1 for a gain or a loss that is large, or sizeable and steady in time, and else 0."""
    ours, theirs = np.sqrt(model.sum()), np.sqrt(rival.sum())
    if abs(ours - theirs) < max(_LEAST_GAIN * max(ours, theirs), _LEAST_DIFFERENCE):
        return 0
    gains = np.sqrt(rival) - np.sqrt(model)
    is_large = abs(ours - theirs) >= _LARGE_GAIN * max(ours, theirs)
    is_steady = abs(gains.mean()) > 2 * gains.std(ddof=1) / np.sqrt(len(gains))
    return int(np.sign(theirs - ours)) if is_steady or is_large else 0
