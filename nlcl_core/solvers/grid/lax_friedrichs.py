"""The Lax–Friedrichs scheme, after Blandin and Goatin, Numer. Math. 132 (2016).

f_j = q_j V1( Σ_k γ_k V2(q_{j+k}) )
F_{j+½} = [ f_j + f_{j+1} + (S + C)(q_j − q_{j+1}) ] / 2
Δt ≤ Δx / (S + 2C),      S = sup|V1|,  C = γ_0 sup|V1'| sup|V2'| sup q

         γ_0    F_{j+½}   γ_1       γ_2
────┼───────────┼───────────┼───────────┼──▶ x
         q_j       q_{j+1}     q_{j+2}
"""

from collections.abc import Sequence

import numpy as np

from nlcl_core.base import Array
from nlcl_core.problem import Kernel, Laws, Problem
from nlcl_core.solvers.grid.scheme import LookingScheme


class LaxFriedrichs(LookingScheme):
    def __init__(self, problem: Problem, kernel: Kernel) -> None:
        super().__init__(problem, kernel)
        self.signal_speed = self._viscosity = problem.laws.speed.size + self._coupling(problem.laws)
        self.relative_cost += 0.5

    def cfl_step(self, laws: Laws) -> float:
        return self._step_at(laws.speed.size + 2 * self._coupling(laws))

    def arrange(self, laws: Laws, first: int, cells: int, red: Sequence[int]) -> None:
        super().arrange(laws, first, cells, red)
        self._viscosity = laws.speed.size + self._coupling(laws)

    def fluxes(self, q: Array) -> Array:
        speed = self._speeds(q)  # a cell's speed is that at its left edge
        self._reverses(speed)
        f = np.empty_like(q)
        np.multiply(q[1:], speed, out=f[1:])
        f[0] = f[-2] if self._road.ring else q[0] * speed[0]
        flux = q[:-1] - q[1:]
        flux *= self._viscosity
        flux += f[:-1]
        flux += f[1:]
        flux *= 0.5
        if self._road.section:  # cars enter and leave at their speed; none diffuses through an end
            flux[0] = speed[0] * (q[0] if speed[0] >= 0 else q[1])
            flux[-1] = speed[-1] * (q[-2] if speed[-1] >= 0 else q[-1])
        return flux
