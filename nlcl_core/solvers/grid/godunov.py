"""The Godunov-type scheme of Friedrich, Göttlich, Keimer and Pflug.

    V_j = V1( Σ_k γ_k V2(q_{j+k+1}) )
    q_j ← q_j − (Δt/Δx) (q_j V_j − q_{j−1} V_{j−1})
    Δt/Δx ≤ 1 / ( γ_0 sup|V1'| sup|V2'| sup q + sup|V1| )

         V_{j−1}     V_j      γ_0       γ_1       γ_2
    ────────┼─────────┼─────────┼─────────┼─────────┼──▶ x
    q_{j−1}     q_j     q_{j+1}   q_{j+2}   q_{j+3}

The update itself is in marching.py, the sum in lookahead.py.
"""

import math

import numpy as np

from nlcl_core.base import Array, aligned_zeros, for_a_loop
from nlcl_core.problem import Kernel, Laws, Problem
from nlcl_core.solvers.grid.lookahead import LookAhead


class Godunov:
    def __init__(self, problem: Problem, kernel: Kernel) -> None:
        laws, self._dx = problem.laws, problem.road.cell_width
        weights = kernel.weights(self._dx)
        self._first_weight = float(weights[0] if laws.keep_bounds else weights.max())
        self._v1, self._v2 = for_a_loop(laws.v1), for_a_loop(laws.v2)
        self._look_ahead = LookAhead(weights, ring=problem.road.ring)
        self._flux = aligned_zeros(0)
        self.reach = len(weights)
        self.published_step = self._dx / (3 * weights[0] + 1)
        self.signal_speed = laws.speed.size
        self.relative_cost = self._look_ahead.relative_cost
        self.may_reverse = laws.speed.low < 0
        self.cars_reversed = False

    def cfl_step(self, laws: Laws) -> float:
        coupling = self._first_weight * laws.speed.slope * laws.reading.slope * laws.high
        rate = coupling + laws.speed.size
        return self._dx / rate if rate else math.inf

    def fluxes(self, q: Array) -> Array:
        speed = self._v1(self._look_ahead(self._v2(q[1:-1])))
        if self.may_reverse and (slowest := speed.min()) < 0:
            self.cars_reversed |= bool(slowest < -1e-12)
            return speed * np.where(speed >= 0, q[:-1], q[1:])
        if len(self._flux) != len(speed):
            self._flux = aligned_zeros(len(speed))
        return np.multiply(speed, q[:-1], self._flux)
