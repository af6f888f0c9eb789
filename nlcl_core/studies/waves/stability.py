"""Growth and speed by wavelength, and the reaction times at which uniform traffic breaks up."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from nlcl_core.base import Array, InputError, Summarised, dataset, require, spoken, warning_rows
from nlcl_core.problem import Model
from nlcl_core.scenario import Scenario, model_of, number_for, objects_of, profile_of, speaking_as
from nlcl_core.studies.measures import as_sequence
from nlcl_core.studies.waves.dispersion import Dispersion, StableRange
from nlcl_core.studies.waves.linearised import Linearised, linearised, sides_of

if TYPE_CHECKING:
    import xarray

# The values of kη that decide: from waves far longer than η to far shorter ones, and closest
# together where γ̂ has its first swings.
_DECIDING = np.concatenate(
    [
        np.geomspace(1e-4, 1, 120, endpoint=False),
        np.arange(1, 40, 0.05),
        np.geomspace(40, 1e8, 600),
    ]
)
_LONGEST, _SHORTEST, _SHOWN = 50.0, 0.2, 200  # the usual wavelengths, in η, and their number
_FEWEST_ON_A_RING = 12
_CELLS_A_WAVE = 12  # a grid damps a shorter wave more than the model makes it grow
_AT_ONCE = 1e-6  # of the time that a wave takes to cross η; a lower threshold is 0
_MAP_DENSITIES = 200


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Stability(Summarised):
    """A small wave on uniform traffic changes as e^{growth · t}, and travels at `wave_speed`.

    `stable` says that no wave grows, of any length that the road allows and not only of those
    listed. `critical_reaction_time` is the τ above which some wave does: 0 if one grows however
    soon drivers react, and infinite if none ever does.
    """

    wavelengths: Array
    growth: Array
    wave_speed: Array
    stable: bool
    critical_reaction_time: float
    density: float
    car_speed: float
    warnings: tuple[str, ...]
    scenario: Scenario

    def _summary(self) -> dict[str, object]:
        names = "stable density critical_reaction_time wavelengths growth wave_speed"
        return {name: getattr(self, name) for name in names.split()} | warning_rows(self.warnings)

    def to_xarray(self) -> "xarray.Dataset":
        """`growth` and `wave_speed` over "wavelength"."""
        return dataset(
            {name: ("wavelength", getattr(self, name)) for name in ("growth", "wave_speed")},
            {"wavelength": self.wavelengths},
            stable=int(self.stable),
            density=self.density,
            critical_reaction_time=self.critical_reaction_time,
            warnings=self.warnings,
        )


@dataclass(frozen=True, eq=False)
class StabilityMap:
    """At each density, traffic is stable for reaction times from `first` to `last`.

    Both are 0 where it is stable for none above 0, and NaN where the laws have no slope.
    """

    density: Array
    first: Array
    last: Array


def stability(
    scenario: Scenario,
    density: float | str | None = None,
    wavelengths: Iterable[float | str] | None = None,
) -> Stability:
    """Linear stability of uniform traffic, at the mean initial density unless one is given.

    `wavelengths` left out are a range round η; on a ring, they are waves that fit it.
    """
    if not isinstance(scenario, Scenario):
        raise TypeError(f"stability takes a Scenario, not a {type(scenario).__name__}.")
    with speaking_as(scenario):
        level, model = _density(scenario, density), model_of(scenario)
        given = None if wavelengths is None else _wavelengths(scenario, wavelengths)
        sides = sides_of(model, level)
        verdicts = [_Verdict(scenario, model, laws) for laws in sides]
        verdict = min(verdicts, key=lambda each: (each.is_stable, each.critical, each.laws.b))
        lengths = _usual_wavelengths(scenario, verdict.leading_wave) if given is None else given
        wavenumbers = 2 * np.pi / lengths
        rates = Dispersion(model, verdict.laws, wavenumbers).rates(verdict.reaction_time)[0]
        return Stability(
            wavelengths=lengths,
            growth=rates.real + 0.0,
            wave_speed=-rates.imag / wavenumbers + 0.0,
            stable=verdict.is_stable,
            critical_reaction_time=verdict.critical,
            density=level,
            car_speed=verdict.laws.car_speed.item(),
            warnings=tuple(_warnings(scenario, level, lengths, verdict, at_kink=len(sides) > 1)),
            scenario=scenario,
        )


def stability_map(scenario: Scenario, densest: float) -> StabilityMap:
    """For densities from 0 to `densest`."""
    model, densities = model_of(scenario), np.linspace(0, densest, _MAP_DENSITIES + 1)
    densities[[0, -1]] += np.array([1e-6, -1e-6]) * densest  # laws often end in a kink
    laws = linearised(model, densities)
    is_known = np.isfinite(laws).all(axis=0)
    laws = Linearised(*np.where(is_known, laws, 0.0))
    by_wave = Dispersion(model, laws, _deciding_wavenumbers(scenario)).stable_range()
    first, last = _for_all_waves(scenario, laws, by_wave)
    ends = np.where(first > last, 0.0, [first, last])
    return StabilityMap(densities, *np.where(is_known, ends, np.nan))


class _Verdict:
    """What all the waves that the road allows do at one density."""

    def __init__(self, scenario: Scenario, model: Model, laws: Linearised) -> None:
        self.laws = laws
        self.reaction_time = model.reaction_time if model.kernel else 0.0
        wavenumbers = _deciding_wavenumbers(scenario)
        first, last = Dispersion(model, laws, wavenumbers).stable_range()
        # A narrow band of waves may be the first to grow, so the likeliest get a closer look.
        around = np.add.outer([first.argmax(), *np.argsort(last[0])[:3]], [-1, 1])
        lower, upper = wavenumbers[around.clip(0, len(wavenumbers) - 1)].T
        closer = np.linspace(lower, upper, 201)
        wavenumbers = _fitting(scenario, np.append(wavenumbers, closer))
        waves = Dispersion(model, laws, wavenumbers)
        first, last = _for_all_waves(scenario, laws, waves.stable_range())
        self.is_stable = bool(first[0] <= self.reaction_time <= last[0])
        self.critical = float(last[0]) if first[0] <= last[0] else 0.0
        growth = waves.rates(self.reaction_time)[0].real
        self.longest_growing = self.leading_wave = None
        if not self.is_stable and growth.max() > 0:
            is_peak = np.diff(growth, append=-np.inf) <= 0
            leads = is_peak & (growth >= 0.5 * growth.max())
            self.longest_growing = 2 * np.pi / wavenumbers[(growth > 0).argmax()]
            self.leading_wave = 2 * np.pi / wavenumbers[leads.argmax()]


def _for_all_waves(scenario: Scenario, laws: Linearised, by_wave: StableRange) -> StableRange:
    first, last = by_wave.first.max(axis=1), by_wave.last.min(axis=1)
    if scenario.model == "local":  # it has no reaction time, and every wave is neutral
        return StableRange(np.zeros_like(first), np.full_like(last, np.inf))
    with np.errstate(invalid="ignore"):
        is_at_once = last * (np.abs(laws.c) + np.abs(laws.b)) < _AT_ONCE * scenario.eta
    return StableRange(first, np.where(is_at_once, 0.0, last))


def _deciding_wavenumbers(scenario: Scenario) -> Array:
    return _fitting(scenario, _DECIDING / scenario.eta)


def _fitting(scenario: Scenario, wavenumbers: Array) -> Array:
    """In rising order. On a ring each gives way to the nearest that fits, and the first all do."""
    if scenario.road != "ring":
        return np.unique(wavenumbers)
    lowest = 2 * np.pi / (scenario.x_max - scenario.x_min)
    counts = np.maximum(np.round(wavenumbers / lowest), 1)
    fitting = lowest * np.union1d(counts, np.arange(1, _FEWEST_ON_A_RING + 1))
    return np.asarray(fitting, np.float64)


def _usual_wavelengths(scenario: Scenario, growing: float | None) -> Array:
    """From long to short. If any wave grows, one of these does."""
    ring, extra = scenario.x_max - scenario.x_min, [growing] if growing else []
    longest = ring if scenario.road == "ring" else max([_LONGEST * scenario.eta, *extra])
    shortest = min([_SHORTEST * scenario.eta, *(length / 2 for length in extra)])
    lengths = np.append(np.geomspace(longest, shortest, _SHOWN), extra)
    if scenario.road == "ring":
        lengths = ring / np.round(_fitting(scenario, 2 * np.pi / lengths) * ring / (2 * np.pi))
    return np.unique(lengths)[::-1]


def _density(scenario: Scenario, given: object) -> float:
    if given is None:
        window = np.array([scenario.x_min, scenario.x_max])
        return float(f"{profile_of(scenario).means(window)[0]:.13g}")
    if (density := _number(scenario, given, "density", "density")) < 0:
        raise InputError(f"{spoken(density, 'density')} is negative. Give 0 or more.", "density")
    return density


def _wavelengths(scenario: Scenario, given: Iterable[object]) -> Array:
    listed = as_sequence(given, "wavelengths", least=1)
    require("points", len(listed), key="wavelengths", remedy="Give fewer.")
    lengths = np.array([_number(scenario, length, "eta", "wavelengths") for length in listed])
    if not lengths.min() > 1e-12 * scenario.eta:
        problem = f"{spoken(lengths.min(), 'length')} is too short for a wave."
        raise InputError(f"{problem} Give lengths above 0.", "wavelengths")
    return lengths


def _number(scenario: Scenario, value: object, like: str, key: str) -> float:
    try:
        return number_for(scenario, value, like)
    except InputError as error:
        raise InputError(error.reason, key) from None


def _warnings(
    scenario: Scenario, density: float, lengths: Array, verdict: _Verdict, *, at_kink: bool
) -> Iterator[str]:
    if at_kink:
        yield (
            f"A law has a kink or a jump at the density {spoken(density, 'density')}, so crests "
            "and troughs behave differently. These numbers are those of the less stable side."
        )
    if objects_of(scenario):
        yield "This is the stability of a plain road. It leaves out lights, zones and ramps."
    counts = (scenario.x_max - scenario.x_min) / lengths
    if scenario.road == "ring" and not np.allclose(counts, np.round(counts), 1e-6, 0):
        yield "Some of these waves do not fit the ring, so they do not count towards `stable`."
    if verdict.longest_growing and verdict.longest_growing < _CELLS_A_WAVE * scenario.dx:
        yield (
            f"Only waves of {spoken(verdict.longest_growing, 'length', 2)} or shorter grow. The "
            "grid smooths those away, so a run may look stable until Δx is smaller."
        )
