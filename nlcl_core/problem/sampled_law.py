"""A law over a range, judged from samples: its values, its monotony and its slope."""

import copy
from collections.abc import Iterator
from functools import cached_property, lru_cache

import numpy as np

from nlcl_core.base import Array, Function, with_limits
from nlcl_core.problem.steepness import (
    closer_slopes,
    is_typed,
    lipschitz_by_formula,
    lipschitz_by_samples,
)

INTERVALS = 1024


class SampledLaw:
    """A function over [low, high]."""

    def __init__(self, function: Function, low: float, high: float) -> None:
        self.function = self._as_given = function
        self._range = low, high
        self._single = high - low <= 1e-9 * max(abs(low), abs(high), 1e-100)
        self.x = np.linspace(low, high, INTERVALS + 1)
        with np.errstate(all="ignore"):
            y = function(self.x)
            if np.isfinite(y).any() and not np.isfinite(y).all():
                self.function = with_limits(function, low, high)
                y = self.function(self.x)
        self.x, self.y = self.x[np.isfinite(y)], y[np.isfinite(y)]
        self.low, self.high = float(self.y.min(initial=np.inf)), float(self.y.max(initial=-np.inf))
        self.sup_abs = max(abs(self.low), abs(self.high))
        self.noise = 1e-13 * self.sup_abs
        self._changes = np.diff(self.y)
        self.never_falls = bool((self._changes >= -self.noise).all())
        self.never_rises = bool((self._changes <= self.noise).all())

    def told_by(self, stand_in: Function) -> "SampledLaw":
        """The same findings, for a function that takes the place of this one."""
        course = copy.copy(self)
        course.lipschitz, course.slope = self.lipschitz, self.slope
        course.function = course._as_given = stand_in
        return course

    @property
    def convex(self) -> bool:
        return bool((np.diff(self._changes) >= -self.noise).all())

    @property
    def concave(self) -> bool:
        return bool((np.diff(self._changes) <= self.noise).all())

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
        if not np.any(np.abs(self._changes) > self.noise):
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
        yield from closer_slopes(self.function, self.x, chord, self.noise / 100)

    @property
    def margin(self) -> float:
        """How far rounding may carry an argument beyond the range."""
        return 1e-6 * max(*map(abs, self._range), 1e-3)

    @cached_property
    def is_tame_beyond(self) -> bool:
        """Whether it goes on gently just outside the range, as 1/w and sqrt(w) do not at 0."""
        low, high = self._range
        offsets = self.margin * np.array([0, 1e-12, 1e-6, 1])
        with np.errstate(all="ignore"):
            beyond = self._beside(np.concatenate([low - offsets, high + offsets])).reshape(2, -1)
        allowed = 4 * self.slope * offsets + 10 * self.noise + 1e-3 * offsets
        return bool((np.abs(beyond - beyond[:, :1]) <= allowed).all())

    def _beside(self, x: Array) -> Array:
        """Values just outside the range, with NaN where the function has none."""
        try:
            values = self.function(x)
        except (ValueError, ArithmeticError):
            return np.full(len(x), np.nan)
        return np.where(np.isfinite(values), values, np.nan)


def sampled(function: Function, low: float, high: float) -> SampledLaw:
    """Remembered for formulas, which the models of a screen and the drafts of a drag share."""
    return (_remembered if is_typed(function) else SampledLaw)(function, low, high)


_remembered = lru_cache(maxsize=128)(SampledLaw)
