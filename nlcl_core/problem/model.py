"""The model, and what its two laws do over a range of densities."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from nlcl_core.base import Array, Function, evaluate, on_arrays
from nlcl_core.problem.kernels import Kernel, shape_of

_INTERVALS = 1024


@dataclass(frozen=True, kw_only=True)
class Model:
    """∂t q + ∂x(q V1(w)) = 0, with w(x) = ∫ γ(y) V2(q(x + y)) dy over y > 0.

    With `kernel=None` it is the local model, w = V2(q). The model is from Friedrich, Göttlich,
    Keimer and Pflug, "Conservation laws with nonlocality in density and velocity and their
    applicability in traffic flow modelling".
    """

    v1: Callable[[Any], Any]
    v2: Callable[[Any], Any]
    kernel: Kernel | None


def identity(values: Array) -> Array:
    return values


class Course:
    """The course of a function over [low, high], judged from samples."""

    def __init__(self, function: Function, low: float, high: float) -> None:
        self._function = function
        self._single = high - low <= 1e-9 * max(abs(low), abs(high), 1e-100)
        self.x = np.linspace(low, high, _INTERVALS + 1)
        with np.errstate(all="ignore"):
            y = function(self.x)
        self.x, self.y = self.x[np.isfinite(y)], y[np.isfinite(y)]
        self.low, self.high = float(self.y.min(initial=np.inf)), float(self.y.max(initial=-np.inf))
        self.size = max(abs(self.low), abs(self.high))
        self._noise = 1e-13 * self.size
        self._changes = np.diff(self.y)
        self.never_falls = bool((self._changes >= -self._noise).all())
        self.never_rises = bool((self._changes <= self._noise).all())

    @property
    def convex(self) -> bool:
        return bool((np.diff(self._changes) >= -self._noise).all())

    @property
    def concave(self) -> bool:
        return bool((np.diff(self._changes) <= self._noise).all())

    @property
    def affine(self) -> bool:
        return self.convex and self.concave

    @property
    def lipschitz(self) -> bool:
        """Near a jump or a root singularity the slope keeps growing as the samples close in."""
        return self._slopes[1] <= 1.5 * self._slopes[0]

    @property
    def slope(self) -> float:
        """sup |f'|; for a function that is not Lipschitz, the steepest sampled chord."""
        return max(self._slopes) if self.lipschitz else self._slopes[0]

    @cached_property
    def _slopes(self) -> tuple[float, float]:
        if (
            self._single and self.x.size
        ):  # uniform traffic too needs a stable step, or rounding errors grow
            step = 1e-3 * (abs(self.x[0]) or 1)
            with np.errstate(all="ignore"):
                chords = np.abs(np.diff(self._beside(self.x[0] + np.array([-step, 0, step]))))
            return (float(np.fmax.reduce(chords / step, initial=0.0)),) * 2
        if not np.any(np.abs(self._changes) > self._noise):
            return 0.0, 0.0
        chords = np.abs(self._changes) / np.diff(self.x)
        steepest = int(chords.argmax())
        x = np.linspace(self.x[max(steepest - 1, 0)], self.x[: steepest + 3][-1], _INTERVALS + 1)
        with np.errstate(all="ignore"):
            close = (np.abs(np.diff(self._function(x))) - self._noise / 100) / (x[1] - x[0])
        return float(chords[steepest]), float(np.fmax.reduce(close, initial=0.0))

    def _beside(self, x: Array) -> Array:
        """Values just outside the range, with NaN where the function has none."""
        try:
            values = self._function(x)
        except (ValueError, ArithmeticError):
            return np.full(len(x), np.nan)
        return np.where(np.isfinite(values), values, np.nan)


class Laws:
    """V2 over the densities I = [low, high], and V1 over the averages J = V2(I)."""

    def __init__(self, model: Model, low: float, high: float) -> None:
        self.kernel, self.low, self.high = model.kernel, low, high
        self._v2 = on_arrays(model.v2, low)
        self.reading = Course(self._v2, low, high)
        self._v1 = on_arrays(model.v1, self.reading.low)
        with np.errstate(all="ignore"):
            self.speed = Course(self._v1, self.reading.low, self.reading.high)

    def require_finite(self) -> None:
        evaluate(self._v2, np.linspace(self.low, self.high, _INTERVALS + 1), "v2")
        evaluate(self._v1, np.linspace(self.reading.low, self.reading.high, _INTERVALS + 1), "v1")

    def widened(self, low: float, high: float) -> "Laws":
        """The same laws over a range that holds [low, high] with room to grow."""
        room = 0.02 * (max(high, self.high) - min(low, self.low))
        low = max(low - room, 0.0) if low < self.low else self.low
        high = high + room if high > self.high else self.high
        return Laws(Model(v1=self._v1, v2=self._v2, kernel=self.kernel), low, high)

    def covers(self, low: float, high: float) -> bool:
        slack = 1e-9 * self.high
        return max(low, 0.0) >= self.low - slack and high <= self.high + slack

    @cached_property
    def conditions(self) -> dict[str, bool]:
        """The conditions of the maximum principle. The local model needs none of them."""
        if self.kernel is None:
            return {}
        reading, speed = self.reading, self.speed
        return {
            "V1 and V2 are Lipschitz": reading.lipschitz and speed.lipschitz,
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
        return self._shielded(self._v1, self.reading.low, self.reading.high)

    @cached_property
    def v2(self) -> Function:
        return self._shielded(self._v2, self.low, self.high)

    def flux(self, q: Array) -> Array:
        """The flux of uniform traffic."""
        return q * self.v1(self.v2(q))

    def _shielded(self, law: Function, low: float, high: float) -> Function:
        """Keep rounding from pushing a law like sqrt(w) over the edge of its domain."""
        margin = 1e-6 * max(abs(low), abs(high), 1e-3)
        try:
            with np.errstate(all="ignore"):
                if np.isfinite(law(np.array([low - margin, high + margin]))).all():
                    return law
        except (ValueError, ArithmeticError):
            pass  # math.sqrt and its kin raise where numpy gives NaN
        tolerance = np.inf if self.keep_bounds else margin

        def shielded(values: Array) -> Array:
            inside = np.clip(values, low, high)
            return law(np.where(np.abs(values - inside) <= tolerance, inside, values))

        return shielded
