"""Finite volumes: one file a scheme, the stepping loop and the look-ahead sums."""

from nlcl_core.solvers.grid.godunov import Godunov
from nlcl_core.solvers.grid.lax_friedrichs import LaxFriedrichs
from nlcl_core.solvers.grid.local import LocalGodunov
from nlcl_core.solvers.grid.lookahead import LookAhead
from nlcl_core.solvers.grid.marching import Marching
from nlcl_core.solvers.grid.muscl import Muscl
from nlcl_core.solvers.grid.placing import Lights, ramps_of
from nlcl_core.solvers.grid.scheme import Scheme
from nlcl_core.solvers.grid.sight import Readings, Sight

__all__ = [
    "Godunov",
    "LaxFriedrichs",
    "Lights",
    "LocalGodunov",
    "LookAhead",
    "Marching",
    "Muscl",
    "Readings",
    "Scheme",
    "Sight",
    "ramps_of",
]
