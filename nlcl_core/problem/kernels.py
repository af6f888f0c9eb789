"""Kernels: how a driver weighs the road ahead."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, lru_cache, partial
from typing import Any

import numpy as np

from nlcl_core.base import (
    Array,
    Function,
    InputError,
    Summarised,
    brief,
    cell_means,
    find_jumps,
    on_arrays,
    one_of,
    positive,
    require,
    spoken,
    survey,
    with_limits,
    within,
)
from nlcl_core.formula import parse

# Each has mass 1, as a formula in s = y/η, and ends at the s beside it.
NAMED_KERNELS = {
    "constant": ("1", 1.0),
    "linear": ("2(1 - s)", 1.0),
    "concave": ("3(1 - s^2)/2", 1.0),
    "convex": ("3(1 - s)^2", 1.0),
    "exponential": ("exp(-s)", 28.0),  # the tail beyond holds 7e-13
}


class Shape:
    """A kernel in s = y/η on [0, reach], scaled to mass 1."""

    def __init__(self, function: Function, breaks: Array, reach: float = 1.0) -> None:
        function = with_limits(function, 0.0, reach)
        s, values = survey(function, 0.0, reach, breaks, "kernel")
        if values.min() < -1e-12 * np.abs(values).max():
            raise InputError(
                f"is negative at s = {s[values.argmin()]:.6g}. A kernel must be 0 or more on "
                "[0, 1]; max(0, …) cuts it off.",
                "kernel",
            )
        height = max(float(values.max()), 1e-300)
        ends = np.array([0.0, reach])
        mass = (
            height * reach * cell_means(lambda s: function(s) / height, ends, breaks, "kernel")[0]
        )
        if not mass > 1e-300:
            raise InputError("is zero on all of [0, 1]. Give it some weight.", "kernel")
        self._function, self._mass = function, float(mass)
        self.breaks, self.reach = breaks, reach
        self.peak = height / self._mass
        changes = np.diff(values, append=0) / self._mass
        self.never_rises = bool(changes.max() <= 1e-12 * self.peak)
        # Half the total variation, counting the rise from 0 at s = 0; the peak, if it never rises.
        self.steepness = float(-changes[changes < 0].sum())
        sudden = np.diff(s, append=reach) < 1e-10
        self.jumps = float(np.abs(changes[sudden]).sum())  # beyond s = 0

    def __call__(self, s: Array) -> Array:
        return self._function(s) / self._mass


@cache
def named_shape(name: str) -> Shape:
    text, reach = NAMED_KERNELS[name]
    return Shape(parse(text, "kernel").bind({}), np.empty(0), reach)


@dataclass(frozen=True, init=False, repr=False)
class Kernel(Summarised):
    """γ(y) = shape(y/η)/η, scaled to mass 1.

    `shape` is a name (constant, linear, concave, convex, exponential) or a function of s on [0, 1].
    With `look_behind`, from 0 to η, the kernel starts that far behind the driver.
    """

    _shape: Shape
    eta: float
    look_behind: float
    _given: str | Callable[[Any], Any] = field(compare=False)

    def __init__(
        self, shape: str | Callable[[Any], Any], *, eta: float, look_behind: float = 0.0
    ) -> None:
        object.__setattr__(self, "_given", shape)
        if isinstance(shape, str):
            shape = named_shape(one_of(shape, "kernel", NAMED_KERNELS))
        elif not isinstance(shape, Shape):
            function = on_arrays(shape, 0.5)
            shape = Shape(function, find_jumps(function, 0.0, 1.0, "kernel"))
        object.__setattr__(self, "_shape", shape)
        object.__setattr__(self, "eta", positive(eta, "eta"))
        behind = within(look_behind, "look_behind", 0, math.inf)
        if behind > self.eta * (1 + 1e-12):
            raise InputError(
                f"{spoken(behind, 'length')} is longer than the whole kernel, "
                f"η = {spoken(self.eta, 'length')}. Make it shorter, or eta longer.",
                "look_behind",
            )
        object.__setattr__(self, "look_behind", behind)

    def __repr__(self) -> str:
        shape = repr(self._given) if isinstance(self._given, str) else brief(self._given)
        behind = f", look_behind={self.look_behind!r}" if self.look_behind else ""
        return f"Kernel({shape}, eta={self.eta!r}{behind})"

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Kernel, eta=self.eta, look_behind=self.look_behind), (self._given,)

    def _summary(self) -> dict[str, object]:
        return {"shape": self._given, "eta": self.eta, "look_behind": self.look_behind}

    def weights(self, dx: float) -> Array:
        """The exact integrals of γ over [k dx, (k+1) dx], the last partial cell included.

        With `look_behind`, k starts at −ceil(look_behind/dx).
        """
        remedy = "Make eta smaller or dx larger."
        require("cells", self.eta / dx, key="eta", remedy=f"They lie within eta. {remedy}")
        unseen = max(look_behind_cells(self, dx) - self.look_behind / dx, 0)  # of the first cell
        count = max(1, math.ceil(self._shape.reach * self.eta / dx + unseen - 1e-9))
        require("values", count, key="eta", remedy=remedy)
        return _weights(self._shape, dx / self.eta, count, unseen)


def look_behind_cells(kernel: Kernel, dx: float) -> int:
    """How many of its weights lie behind the driver."""
    return math.ceil(kernel.look_behind / dx - 1e-9)


def shape_of(kernel: Kernel) -> Shape:
    """For the solvers; a Shape is no part of the public interface."""
    return kernel._shape


def tabulated_kernel(kernel: Kernel) -> Kernel:
    """A named kernel as it is, and any other as straight lines through its values."""
    if isinstance(kernel._given, str):
        return kernel
    s = np.linspace(0, 1, 4097)
    with np.errstate(all="ignore"):
        return Kernel(
            partial(np.interp, xp=s, fp=np.maximum(kernel._shape(s), 1e-300)),
            eta=kernel.eta,
            look_behind=kernel.look_behind,
        )


@lru_cache(maxsize=64)
def _weights(shape: Shape, spacing: float, count: int, unseen: float) -> Array:
    edges = np.append(np.maximum(np.arange(count) - unseen, 0) * spacing, shape.reach)
    weights: Array = cell_means(shape, edges, shape.breaks, "kernel") * np.diff(edges)
    weights /= weights.sum()
    weights.flags.writeable = False
    return weights
