"""Time integrators. Each gives the mean flux F of a step, so that q ← q − (Δt/Δx) ΔF."""

from collections.abc import Callable
from dataclasses import dataclass

from nlcl_core.base import Array, Function


@dataclass(frozen=True)
class Integrator:
    """`mean_flux(flux, flux_after)` takes the flux at the step's start.

    `flux_after(F)` is the flux at the step's end, had F moved the cars during the step.
    """

    stages: int
    mean_flux: Callable[[Array, Function], Array]


def _euler(flux: Array, flux_after: Function) -> Array:
    return flux


def _heun(flux: Array, flux_after: Function) -> Array:
    mean = flux + flux_after(flux)
    mean *= 0.5
    return mean


EULER = Integrator(1, _euler)
HEUN = Integrator(2, _heun)
