"""The Godunov-type scheme of Friedrich, Göttlich, Keimer and Pflug.

    V_j = V1( Σ_k γ_k V2(q_{j+k+1}) )
    F_{j+½} = q_j V_j
    Δt/Δx ≤ 1 / ( γ_0 sup|V1'| sup|V2'| sup q + sup|V1| )

         V_{j−1}     V_j      γ_0       γ_1       γ_2
    ────────┼─────────┼─────────┼─────────┼─────────┼──▶ x
    q_{j−1}     q_j     q_{j+1}   q_{j+2}   q_{j+3}

Where V_j is negative, which the paper excludes, the flux is q_{j+1} V_j.
"""

from nlcl_core.base import Array
from nlcl_core.solvers.grid import Scheme, SpeedBounds


class Godunov(Scheme):
    def fluxes(self, q: Array) -> Array:
        speed = self.batch.speeds(q)[1:]  # V_j, at the right edge of cell j
        return self.batch.upwind(speed, at_right_edge=q, at_left_edge=q)

    @staticmethod
    def cfl_speed(bounds: SpeedBounds) -> float:
        return bounds.coupling + bounds.transport

    @classmethod
    def published_speed(cls, bounds: SpeedBounds) -> float:
        return 3 * bounds.first_weight + 1
