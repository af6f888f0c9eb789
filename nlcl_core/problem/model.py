"""The model: its laws and its kernel."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from nlcl_core.base import Array, InputError, Summarised, one_of, within
from nlcl_core.problem.kernels import Kernel
from nlcl_core.problem.steepness import is_typed

MEMORIES = ("exponential", "delay")


@dataclass(frozen=True, kw_only=True)
class Model(Summarised):
    """∂t q + ∂x(q V1(w)) = 0, with w(x) = ∫ γ(y) V2(q(x + y)) dy over y > 0.

    With `kernel=None` it is the local model, w = V2(q). The model is from Friedrich, Göttlich,
    Keimer and Pflug, "Conservation laws with nonlocality in density and velocity and their
    applicability in traffic flow modelling".

    Three terms go beyond that paper. A `saturation` f makes the flux q f(q) V1(w). With a
    `reaction_time` τ, w follows the average a with a lag: ∂t w = (a − w)/τ if `memory` is
    "exponential", and w(t) = a(t − τ) if it is "delay". The local model has no lag.
    """

    v1: Callable[[Any], Any]
    v2: Callable[[Any], Any]
    kernel: Kernel | None
    saturation: Callable[[Any], Any] | None = None
    reaction_time: float = 0.0
    memory: str = "exponential"

    def __post_init__(self) -> None:
        reaction_time = within(self.reaction_time, "reaction_time", 0, 1e12)
        object.__setattr__(self, "reaction_time", reaction_time)
        object.__setattr__(self, "memory", one_of(self.memory, "memory", MEMORIES))
        if self.saturation is not None and not callable(self.saturation):
            raise InputError("must be a function of the density, or None.", "saturation")

    @property
    def lags(self) -> bool:
        return bool(self.kernel and self.reaction_time)

    @property
    def looks_behind(self) -> bool:
        return bool(self.kernel and self.kernel.look_behind)

    @property
    def lags_or_looks_behind(self) -> bool:
        """Such drivers may run into a jam, so the initial range does not bound the density."""
        return self.lags or self.looks_behind

    @property
    def is_typed(self) -> bool:
        return all(is_typed(law) for law in (self.v1, self.v2, self.saturation) if law)

    def uniform_speed(self, q: Array) -> Array:
        """f(q) V1(V2(q)), for laws that take arrays."""
        speed: Array = self.v1(self.v2(q))
        return speed * self.saturation(q) if self.saturation else speed
