"""What a model's laws do over a range of densities."""

import math
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from nlcl_core.base import (
    Array,
    Function,
    InputError,
    Tabulated,
    evaluate,
    on_arrays,
    spoken,
    with_limits,
)
from nlcl_core.problem.diagram import Diagram
from nlcl_core.problem.kernels import shape_of, tabulated_kernel
from nlcl_core.problem.model import Model
from nlcl_core.problem.sampled_law import INTERVALS, SampledLaw, sampled
from nlcl_core.problem.stopping import critical_density, jam_density, saturation_jam

SATURATION_VANISHES = "A saturation vanishes at some density"


class FreeFlow(NamedTuple):
    speed: float  # v0, on an empty road
    critical_density: float  # at which the flux is highest


class Laws:
    """V2 over the densities I = [low, high], and V1 over the averages J = V2(I)."""

    def __init__(self, model: Model, low: float, high: float) -> None:
        self.kernel, self.low, self.high = model.kernel, low, high
        v2 = on_arrays(model.v2, low)
        self.reading = sampled(v2, low, high)
        v1 = on_arrays(model.v1, self.reading.low)
        with np.errstate(all="ignore"):
            self.speed = sampled(v1, self.reading.low, self.reading.high)
        f = model.saturation and on_arrays(model.saturation, low)
        self.model = replace(model, v1=v1, v2=v2, saturation=f)  # its laws take arrays
        self.saturation_jam = saturation_jam(self.model)
        self.fullest = min(high, self.saturation_jam or high)  # a zone's reading may widen I
        self.saturation = sampled(f, low, self.fullest) if f else None

    def require_finite(self) -> None:
        evaluate(self.reading.function, np.linspace(self.low, self.high, INTERVALS + 1), "v2")
        evaluate(
            self.speed.function,
            np.linspace(self.reading.low, self.reading.high, INTERVALS + 1),
            "v1",
        )
        if self.saturation:
            q = np.linspace(self.low, self.fullest, INTERVALS + 1)
            if (f := evaluate(self.saturation.function, q, "saturation")).min() < -1e-12:
                raise InputError(
                    f"is negative at q = {spoken(q[f.argmin()], 'density')}. It must be 0 or "
                    "more at every density on the road; max(0, …) cuts it off.",
                    "saturation",
                )

    def widened(self, low: float, high: float) -> "Laws":
        """The same laws over a range that holds [low, high] with room to grow."""
        # A wave that grows from a small bump would otherwise ask again and again.
        room = (0.3 if self.model.lags_or_looks_behind else 0.02) * (
            max(high, self.high) - min(low, self.low)
        )
        low = max(low - room, 0.0) if low < self.low else self.low
        high = high + room if high > self.high else self.high
        return Laws(self.model, low, high)

    def tabulated(self, densities: Array, averages: Array) -> "Laws":
        """The same laws and findings as plain numbers, over their ranges and those of a run."""

        def table(law: Function, low: float, high: float, met: Array) -> Tabulated:
            known = met[np.isfinite(met)]
            return Tabulated(law, known.min(initial=low), known.max(initial=high))

        v2 = table(self.v2, self.low, self.high, densities)
        v1 = table(self.v1, self.reading.low, self.reading.high, averages)
        kernel = self.kernel and tabulated_kernel(self.kernel)
        f = table(self.f, self.low, self.fullest, densities) if self.saturation else None
        model = replace(self.model, v1=v1, v2=v2, kernel=kernel, saturation=f)
        laws = Laws(model, self.low, self.high)
        laws.reading, laws.speed = self.reading.told_by(v2), self.speed.told_by(v1)
        laws.v1, laws.v2, laws.conditions = v1, v2, self.conditions
        laws.free_flow = self.free_flow
        return laws

    def covers(self, low: float, high: float) -> bool:
        slack = 1e-9 * self.high
        return max(low, 0.0) >= self.low - slack and high <= self.high + slack

    @cached_property
    def conditions(self) -> dict[str, bool | None]:
        """Those of the maximum principle, None where undecided. The local model needs none."""
        if self.kernel is None:
            return {}
        reading, speed = self.reading, self.speed
        both = reading.lipschitz, speed.lipschitz
        conditions = {"V1 and V2 are Lipschitz": False not in both and (all(both) or None)}
        if self.saturation:
            conditions["The saturation is Lipschitz"] = self.saturation.lipschitz
        if (
            self.model.lags_or_looks_behind
        ):  # then only a saturation holds the density, within [0, jam]
            return conditions | {SATURATION_VANISHES: self.saturation_jam is not None}
        return conditions | {
            "γ never rises": shape_of(self.kernel).never_rises,
            "V2 is monotone on the initial range": reading.never_falls or reading.never_rises,
            "V1 is monotone the opposite way": (speed.never_rises and not reading.never_rises)
            or (speed.never_falls and not reading.never_falls)
            or (reading.never_falls and reading.never_rises),
        }

    @property
    def have_invariant_range(self) -> bool:
        """Whether the density is sure to stay in [low, high]."""
        return all(self.conditions.values())

    @cached_property
    def v1(self) -> Function:
        return self._shielded(self.speed, self.reading.low, self.reading.high)

    @cached_property
    def v2(self) -> Function:
        return self._shielded(self.reading, self.low, self.high)

    @cached_property
    def f(self) -> Function:
        """The saturation."""
        if not self.saturation:
            return np.ones_like
        return self._shielded(self.saturation, self.low, self.fullest)

    def g(self, q: Array) -> Array:
        """g(q) = q f(q), which V1(w) multiplies in the flux."""
        return q * self.f(q) if self.saturation else q

    def flux(self, q: Array) -> Array:
        """The flux of uniform traffic."""
        return self.g(q) * self.v1(self.v2(q))

    @cached_property
    def diagram(self) -> Diagram:
        """The fundamental diagram: that flux over the range I."""
        return Diagram(self.flux, self.low, self.fullest)

    @cached_property
    def g_diagram(self) -> Diagram:
        return Diagram(self.g, self.low, self.fullest)

    @cached_property
    def free_flow(self) -> FreeFlow:
        """Over all densities, not only those of the range I. NaN where the laws have no value."""
        try:
            speed = with_limits(self.model.uniform_speed, 0.0, 1.0)
            with np.errstate(all="ignore"):
                free = speed(np.zeros(1)).item()
            critical = critical_density(speed, jam_density(self.model))
        except (ValueError, ArithmeticError, LookupError):  # a Python function, meant for I alone
            return FreeFlow(math.nan, math.nan)
        return FreeFlow(free if 0 < free < math.inf else math.nan, critical)

    def _shielded(self, course: SampledLaw, low: float, high: float) -> Function:
        """Keep rounding from pushing a law such as sqrt(w) or min(1, 1/w) out of its domain."""
        law, margin = course.function, course.margin
        if course.is_tame_beyond:
            return law
        have_invariant_range = self.have_invariant_range

        def shielded(values: Array) -> Array:
            inside = np.clip(values, low, high) + 0.0  # 1/−0 is −∞
            if not have_invariant_range:
                inside = np.where(np.abs(values - inside) <= margin, inside, values)
            with np.errstate(divide="ignore"):
                return law(inside)

        return shielded
