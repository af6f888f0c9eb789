"""The model, and what its two laws do over a range of densities."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from nlcl_core.base import (
    Array,
    Composed,
    Function,
    Summarised,
    Tabulated,
    evaluate,
    on_arrays,
    with_limits,
)
from nlcl_core.problem.course import INTERVALS, Course, course_of
from nlcl_core.problem.diagram import Diagram
from nlcl_core.problem.kernels import Kernel, shape_of, tabulated_kernel
from nlcl_core.problem.stopping import critical_density, jam_density


@dataclass(frozen=True, kw_only=True)
class Model(Summarised):
    """∂t q + ∂x(q V1(w)) = 0, with w(x) = ∫ γ(y) V2(q(x + y)) dy over y > 0.

    With `kernel=None` it is the local model, w = V2(q). The model is from Friedrich, Göttlich,
    Keimer and Pflug, "Conservation laws with nonlocality in density and velocity and their
    applicability in traffic flow modelling".
    """

    v1: Callable[[Any], Any]
    v2: Callable[[Any], Any]
    kernel: Kernel | None


class FreeFlow(NamedTuple):
    speed: float  # v0, on an empty road
    critical_density: float  # at which the flux is highest


class Laws:
    """V2 over the densities I = [low, high], and V1 over the averages J = V2(I)."""

    def __init__(self, model: Model, low: float, high: float) -> None:
        self.kernel, self.low, self.high = model.kernel, low, high
        self._v2 = on_arrays(model.v2, low)
        self.reading = course_of(self._v2, low, high)
        self._v1 = on_arrays(model.v1, self.reading.low)
        with np.errstate(all="ignore"):
            self.speed = course_of(self._v1, self.reading.low, self.reading.high)

    def require_finite(self) -> None:
        evaluate(self.reading.function, np.linspace(self.low, self.high, INTERVALS + 1), "v2")
        evaluate(
            self.speed.function,
            np.linspace(self.reading.low, self.reading.high, INTERVALS + 1),
            "v1",
        )

    def widened(self, low: float, high: float) -> "Laws":
        """The same laws over a range that holds [low, high] with room to grow."""
        room = 0.02 * (max(high, self.high) - min(low, self.low))
        low = max(low - room, 0.0) if low < self.low else self.low
        high = high + room if high > self.high else self.high
        return Laws(Model(v1=self._v1, v2=self._v2, kernel=self.kernel), low, high)

    def tabulated(self, densities: Array, averages: Array) -> "Laws":
        """The same laws and findings as plain numbers, over their ranges and those of a run."""

        def table(law: Function, low: float, high: float, met: Array) -> Tabulated:
            known = met[np.isfinite(met)]
            return Tabulated(law, known.min(initial=low), known.max(initial=high))

        v2 = table(self.v2, self.low, self.high, densities)
        v1 = table(self.v1, self.reading.low, self.reading.high, averages)
        kernel = self.kernel and tabulated_kernel(self.kernel)
        laws = Laws(Model(v1=v1, v2=v2, kernel=kernel), self.low, self.high)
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
        return {
            "V1 and V2 are Lipschitz": False not in both and (all(both) or None),
            "γ never rises": shape_of(self.kernel).never_rises,
            "V2 is monotone on the initial range": reading.never_falls or reading.never_rises,
            "V1 is monotone the opposite way": (speed.never_rises and not reading.never_rises)
            or (speed.never_falls and not reading.never_falls)
            or (reading.never_falls and reading.never_rises),
        }

    @property
    def keep_bounds(self) -> bool:
        return all(self.conditions.values())

    @cached_property
    def v1(self) -> Function:
        return self._shielded(self.speed, self.reading.low, self.reading.high)

    @cached_property
    def v2(self) -> Function:
        return self._shielded(self.reading, self.low, self.high)

    def flux(self, q: Array) -> Array:
        """The flux of uniform traffic."""
        return q * self.v1(self.v2(q))

    @cached_property
    def diagram(self) -> Diagram:
        """The fundamental diagram: that flux over the range I."""
        return Diagram(self.flux, self.low, self.high)

    @cached_property
    def free_flow(self) -> FreeFlow:
        """Over all densities, not only those of the range I. NaN where the laws have no value."""
        try:
            speed = with_limits(Composed(self._v1, self._v2), 0.0, 1.0)
            with np.errstate(all="ignore"):
                free = speed(np.zeros(1)).item()
            critical = critical_density(speed, jam_density(self._v1, self._v2))
        except (ValueError, ArithmeticError, LookupError):  # a Python function, meant for I alone
            return FreeFlow(math.nan, math.nan)
        return FreeFlow(free if 0 < free < math.inf else math.nan, critical)

    def _shielded(self, course: Course, low: float, high: float) -> Function:
        """Keep rounding from pushing a law such as sqrt(w) or min(1, 1/w) out of its domain."""
        law, margin = course.function, course.margin
        if course.is_tame_beyond:
            return law
        keep_bounds = self.keep_bounds

        def shielded(values: Array) -> Array:
            inside = np.clip(values, low, high) + 0.0  # 1/−0 is −∞
            if not keep_bounds:
                inside = np.where(np.abs(values - inside) <= margin, inside, values)
            with np.errstate(divide="ignore"):
                return law(inside)

        return shielded
