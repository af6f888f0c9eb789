"""The local model (LWR): ∂t q + ∂x f(q) = 0, with the fundamental diagram f(q) = q V1(V2(q)).

F_{j+½} = Godunov's flux of f between q_j and q_{j+1}
Δt ≤ Δx / sup|f'|

A zone caps the speed in f, so each cell has the diagram of the zones that it lies in.
"""

from functools import partial

import numpy as np

from nlcl_core.base import Array
from nlcl_core.problem import Diagram, Laws
from nlcl_core.solvers.grid import Batch, GodunovFlux, Scheme, SpeedBounds
from nlcl_core.solvers.schemes.muscl import Muscl


class LocalGodunov(Scheme):
    extra_cost = 0.5

    def __init__(self, batch: Batch) -> None:
        super().__init__(batch)
        self._flux = _local_flux(batch)

    def fluxes(self, q: Array) -> Array:
        return self._flux(q, q)

    @staticmethod
    def cfl_speed(bounds: SpeedBounds) -> float:
        return bounds.transport

    @classmethod
    def published_speed(cls, bounds: SpeedBounds) -> float:
        return bounds.transport / 0.9  # the paper has no step for this model


class LocalMuscl(Muscl):
    """The same flux between MUSCL's reconstructed values, for the baselines of a fit.

    A problem's `smoothing` flattens the slopes: at 1 the scheme is of first order in space.
    """

    def __init__(self, batch: Batch) -> None:
        super().__init__(batch)
        self._flux = _local_flux(batch)
        self._sharpness = batch.layout.spread(1 - each.smoothing for each in batch.layout.problems)

    def fluxes(self, q: Array) -> Array:
        half_slope = self.half_slopes(q) * self._sharpness
        return self._flux(q + half_slope, q - half_slope)


def _local_flux(batch: Batch) -> GodunovFlux:
    layout, layers = batch.layout, batch.speed_limits.layers
    # A cell's diagram is fixed by its row, and by the share and the limit of each zone over it.
    rows = layout.spread(range(layout.rows))
    marks = np.array([rows, *(part for share, _, limit in layers for part in (share, limit))])
    changes = np.flatnonzero((marks[:, 1:] != marks[:, :-1]).any(axis=0))
    diagrams = []
    for row, *zones in marks[:, [0, *(changes + 1)]].T.tolist():
        limits = [pair for pair in zip(zones[::2], zones[1::2], strict=True) if pair[0]]
        laws = batch.laws[int(row)]
        limited = partial(_limited_flux, laws, limits)
        diagrams.append(Diagram(limited, laws.low, laws.fullest) if limits else laws.diagram)
    which = changes.searchsorted(np.arange(len(rows)))
    joints = changes[rows[changes] == rows[changes + 1]].tolist()
    return GodunovFlux(batch.local_flux, diagrams, which, joints, within_range=batch.is_bounded)


def _limited_flux(laws: Laws, limits: list[tuple[float, float]], q: Array) -> Array:
    speed = laws.v1(laws.v2(q))
    return laws.g(q) * (
        speed - sum(share * np.maximum(speed - limit, 0) for share, limit in limits)
    )
