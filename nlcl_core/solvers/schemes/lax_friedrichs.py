"""The Lax–Friedrichs scheme, after Blandin and Goatin, Numer. Math. 132 (2016).

f_j = q_j V1( Σ_k γ_k V2(q_{j+k}) )
F_{j+½} = [ f_j + f_{j+1} + (S + C)(q_j − q_{j+1}) ] / 2
Δt ≤ Δx / (S + 2C),      S = sup|V1|,  C = γ_0 sup|V1'| sup|V2'| sup q

         γ_0    F_{j+½}   γ_1       γ_2
────┼───────────┼───────────┼───────────┼──▶ x
         q_j       q_{j+1}     q_{j+2}
"""

import numpy as np

from nlcl_core.base import Array
from nlcl_core.solvers.grid import Batch, Scheme, SpeedBounds


class LaxFriedrichs(Scheme):
    extra_cost = 0.5

    def __init__(self, batch: Batch) -> None:
        super().__init__(batch)
        self._viscosity = batch.layout.spread(map(self.signal_speed, batch.speed_bounds))[:-1]
        if any(zone.limit == 0 for each in batch.layout.problems for zone in each.objects.zones):
            # Nothing may diffuse between cells in which even a lone car stands still.
            stands = np.abs(batch.speeds(batch.layout.zeros())) < 1e-12
            self._viscosity[stands[:-1] & stands[1:]] = 0

    def fluxes(self, q: Array) -> Array:
        speed = self.batch.speeds(q)
        f = q * speed
        flux = q[:-1] - q[1:]
        flux *= self._viscosity
        flux += f[:-1]
        flux += f[1:]
        flux *= 0.5
        self.batch.upwind_at_section_ends(flux, speed[1:], q)
        return flux

    @staticmethod
    def cfl_speed(bounds: SpeedBounds) -> float:
        return bounds.transport + 2 * bounds.coupling

    @staticmethod
    def signal_speed(bounds: SpeedBounds) -> float:
        return bounds.transport + bounds.coupling
