"""The Godunov-type scheme of Friedrich, Göttlich, Keimer and Pflug.

    V_j = V1( Σ_k γ_k V2(q_{j+k+1}) )
    q_j ← q_j − (Δt/Δx) (q_j V_j − q_{j−1} V_{j−1})
    Δt/Δx ≤ 1 / ( γ_0 sup|V1'| sup|V2'| sup q + sup|V1| )

         V_{j−1}     V_j      γ_0       γ_1       γ_2
    ────────┼─────────┼─────────┼─────────┼─────────┼──▶ x
    q_{j−1}     q_j     q_{j+1}   q_{j+2}   q_{j+3}

The update itself is in marching.py, the sum in lookahead.py.
"""

from nlcl_core.base import Array
from nlcl_core.problem import Kernel, Laws, Problem
from nlcl_core.solvers.grid.scheme import LookingScheme


class Godunov(LookingScheme):
    def __init__(self, problem: Problem, kernel: Kernel) -> None:
        super().__init__(problem, kernel)
        self.published_step = self._dx / (3 * self._weights[0] + 1)

    def cfl_step(self, laws: Laws) -> float:
        return self._step_at(self._coupling(laws) + laws.speed.size)

    def fluxes(self, q: Array) -> Array:
        return self._carried(self._speeds(q), q[:-1], q[1:])
