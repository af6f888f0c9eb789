"""Finite volumes: one file a scheme, the stepping loop and the look-ahead sums."""

from nlcl_core.solvers.grid.godunov import Godunov
from nlcl_core.solvers.grid.local import LocalGodunov
from nlcl_core.solvers.grid.lookahead import LookAhead
from nlcl_core.solvers.grid.marching import Marching

__all__ = ["Godunov", "LocalGodunov", "LookAhead", "Marching"]
