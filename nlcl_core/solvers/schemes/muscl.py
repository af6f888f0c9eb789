"""A second-order scheme: Godunov's speeds, limited slopes (MUSCL) and Heun's step.

σ_j = minmod(2a, 2b, (a + b)/2),      a = q_j − q_{j−1},  b = q_{j+1} − q_j
F_{j+½} = (q_j + σ_j/2) V_j
Δt ≤ Δx / (2S + C),      S = sup|V1|,  C = γ_0 sup|V1'| sup|V2'| sup q

                   ╱● q_j + σ_j/2
              ╱ q_j
────┼───────────────┼──▶ x
                   V_j
"""

import numpy as np

from nlcl_core.base import Array
from nlcl_core.solvers.grid import HEUN, Batch, Scheme, SpeedBounds

_QUARTER = np.array(0.25)  # on short roads, converting a number costs as much as the arithmetic


class Muscl(Scheme):
    integrator = HEUN
    stencil_upstream = 2
    extra_cost = 0.7

    def __init__(self, batch: Batch) -> None:
        super().__init__(batch)
        self._half_slopes, changes = batch.layout.zeros(), batch.layout.zeros()[:-1]
        self._zeros = np.zeros(len(changes) - 1)
        self._buffers = changes, changes[:-1], changes[1:], self._half_slopes[1:-1]

    def fluxes(self, q: Array) -> Array:
        half_slope = self.half_slopes(q)
        at_left_edge = q - half_slope if self.batch.reads_both_sides else q
        return self.batch.upwind(self.batch.speeds(q)[1:], q + half_slope, at_left_edge)

    def half_slopes(self, q: Array) -> Array:
        """σ/2 = minmod(a, b, (a + b)/4). The next call overwrites the result."""
        changes, a, b, half = self._buffers
        np.subtract(q[1:], q[:-1], changes)
        np.add(a, b, half)
        half *= _QUARTER
        # Both bounds are 0 where a and b differ in sign.
        np.minimum(half, np.maximum(np.minimum(a, b), self._zeros), out=half)
        np.maximum(half, np.minimum(np.maximum(a, b), self._zeros), out=half)
        return self._half_slopes

    @staticmethod
    def cfl_speed(bounds: SpeedBounds) -> float:
        return 2 * bounds.transport + bounds.coupling
