"""What the engine asks of a scheme: a numerical flux, a CFL bound and a time integrator."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from nlcl_core.base import Array
from nlcl_core.solvers.grid.integrators import EULER, Integrator

if TYPE_CHECKING:
    from nlcl_core.solvers.grid.batch import Batch


@dataclass(frozen=True)
class SpeedBounds:
    """The speeds from which one run's time step is made. If γ_k may rise, its largest counts."""

    transport: float  # S = sup|V1|, times sup|g'| with a saturation; locally sup|f'|
    coupling: float  # C = γ_0 sup|V1'| sup|V2'| sup q, or sup|g|; in the local model, 0
    first_weight: float  # γ_0


class Scheme(ABC):
    """An instance serves one batch, whose rows it may treat as one long road."""

    integrator: ClassVar[Integrator] = EULER
    stencil_upstream: ClassVar[int] = 1  # from how many cells upstream a stage draws; at most 2
    extra_cost: ClassVar[float] = 0.0  # of a stage, beyond Godunov's 1

    def __init__(self, batch: "Batch") -> None:
        self.batch = batch

    @abstractmethod
    def fluxes(self, q: Array) -> Array:
        """A new array with F_{j+½} for each pair of neighbours, so one shorter than q."""

    @staticmethod
    @abstractmethod
    def cfl_speed(bounds: SpeedBounds) -> float:
        """The CFL bound is Δt ≤ Δx / this."""

    @classmethod
    def published_speed(cls, bounds: SpeedBounds) -> float:
        """Likewise for the step that the scheme's paper takes, if that is shorter."""
        return cls.cfl_speed(bounds)

    @staticmethod
    def signal_speed(bounds: SpeedBounds) -> float:
        """The fastest that anything travels downstream, numerical diffusion included."""
        return bounds.transport
