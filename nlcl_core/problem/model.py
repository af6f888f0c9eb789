"""The model, and what its two laws do over a range of densities."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from nlcl_core.base import Array, Function, evaluate, on_arrays, with_limits
from nlcl_core.problem.kernels import Kernel, shape_of
from nlcl_core.problem.steepness import (
    closer_slopes,
    identity,
    lipschitz_by_formula,
    lipschitz_by_samples,
)

__all__ = ["Course", "Laws", "Model", "identity"]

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


class Course:
    """The course of a function over [low, high], judged from samples."""

    def __init__(self, function: Function, low: float, high: float) -> None:
        self.function = self._as_given = function
        self._range = low, high
        self._single = high - low <= 1e-9 * max(abs(low), abs(high), 1e-100)
        self.x = np.linspace(low, high, _INTERVALS + 1)
        with np.errstate(all="ignore"):
            y = function(self.x)
            if np.isfinite(y).any() and not np.isfinite(y).all():
                self.function = with_limits(function, low, high)
                y = self.function(self.x)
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

    @cached_property
    def lipschitz(self) -> bool | None:
        """None if it could not be told."""
        if self._single or not self.x.size:
            return True
        try:
            return lipschitz_by_formula(self._as_given, *self._range)
        except LookupError:
            pass
        # A root at an end of the range need not hold the steepest chord.
        chords = {0, self._steepest, len(self._changes) - 1} if self._changes.size else set()
        verdicts = {lipschitz_by_samples(list(self._slopes_round(chord))) for chord in chords}
        return False if False in verdicts else (None if None in verdicts else True)

    @cached_property
    def slope(self) -> float:
        """sup |f'|; where that may be infinite, the steepest sampled chord."""
        # Uniform traffic too needs a stable step, or rounding errors grow.
        if self._single and self.x.size:
            step = 1e-3 * (abs(self.x[0]) or 1)
            with np.errstate(all="ignore"):
                chords = np.abs(np.diff(self._beside(self.x[0] + np.array([-step, 0, step]))))
            return float(np.fmax.reduce(chords / step, initial=0.0))
        if not np.any(np.abs(self._changes) > self._noise):
            return 0.0
        slopes = self._slopes_round(self._steepest)
        first, second = next(slopes), next(slopes)
        if second <= 1.5 * first:
            return max(first, second)
        return max(second, *slopes) if self.lipschitz else first

    @property
    def _steepest(self) -> int:
        return int((np.abs(self._changes) / np.diff(self.x)).argmax())

    def _slopes_round(self, chord: int) -> Iterator[float]:
        yield float(abs(self._changes[chord]) / (self.x[chord + 1] - self.x[chord]))
        yield from closer_slopes(self.function, self.x, chord, self._noise / 100)

    def is_tame_beyond(self, margin: float) -> bool:
        """Whether it goes on gently just outside the range, as 1/w and sqrt(w) do not at 0."""
        low, high = self._range
        offsets = margin * np.array([0, 1e-12, 1e-6, 1])
        with np.errstate(all="ignore"):
            beyond = self._beside(np.concatenate([low - offsets, high + offsets])).reshape(2, -1)
        allowed = 4 * self.slope * offsets + 10 * self._noise + 1e-3 * offsets
        return bool((np.abs(beyond - beyond[:, :1]) <= allowed).all())

    def _beside(self, x: Array) -> Array:
        """Values just outside the range, with NaN where the function has none."""
        try:
            values = self.function(x)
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
        evaluate(self.reading.function, np.linspace(self.low, self.high, _INTERVALS + 1), "v2")
        evaluate(
            self.speed.function,
            np.linspace(self.reading.low, self.reading.high, _INTERVALS + 1),
            "v1",
        )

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

    def _shielded(self, course: Course, low: float, high: float) -> Function:
        """Keep rounding from pushing a law such as sqrt(w) or min(1, 1/w) out of its domain."""
        law, margin = course.function, 1e-6 * max(abs(low), abs(high), 1e-3)
        if course.is_tame_beyond(margin):
            return law
        keep_bounds = self.keep_bounds

        def shielded(values: Array) -> Array:
            inside = np.clip(values, low, high) + 0.0  # 1/−0 is −∞
            if not keep_bounds:
                inside = np.where(np.abs(values - inside) <= margin, inside, values)
            with np.errstate(divide="ignore"):
                return law(inside)

        return shielded
