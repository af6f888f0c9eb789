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
from nlcl_core.problem import Kernel, Laws, Problem
from nlcl_core.solvers.grid.scheme import LookingScheme

# On short roads, converting Python numbers costs as much as the arithmetic.
_ZERO, _QUARTER = np.array(0.0), np.array(0.25)


class Muscl(LookingScheme):
    stages = 2
    reach_back = 4

    def __init__(self, problem: Problem, kernel: Kernel) -> None:
        super().__init__(problem, kernel)
        self.relative_cost = 2 * (self.relative_cost + 0.7)

    def cfl_step(self, laws: Laws) -> float:
        return self._step_at(2 * laws.speed.size + self._coupling(laws))

    def fluxes(self, q: Array) -> Array:
        rise = np.empty_like(q)  # σ/2
        rise[1:-1] = half_slopes(q)
        rise[0], rise[-1] = (rise[-2], rise[1]) if self._road.ring else (0, 0)
        at_left_edge = q[1:] - rise[1:] if self.may_reverse else q[1:]  # only for reversing cars
        return self._carried(self._speeds(q), q[:-1] + rise[:-1], at_left_edge)


def half_slopes(q: Array) -> Array:
    """σ/2 = minmod(a, b, (a + b)/4) in all but the first and last cell, along the last axis."""
    change = q[..., 1:] - q[..., :-1]
    a, b = change[..., :-1], change[..., 1:]
    half = a + b
    half *= _QUARTER
    # Both bounds are 0 where a and b differ in sign.
    np.minimum(half, np.maximum(np.minimum(a, b), _ZERO), out=half)
    np.maximum(half, np.minimum(np.maximum(a, b), _ZERO), out=half)
    return half
