"""Choosing and running a solver, the solution, and the exact Riemann solution."""

from nlcl_core.solvers.characteristics import Cells, Trail
from nlcl_core.solvers.grid.replays import Candidate, Section, replay_together
from nlcl_core.solvers.riemann import riemann_solution
from nlcl_core.solvers.solution import (
    Context,
    Solution,
    averages,
    context_of,
    density_range,
    nearest_frame,
    speeds,
)
from nlcl_core.solvers.solver import METHODS, SOLVER_VERSION, plan, pose, run_solver, solve, takes

__all__ = [
    "METHODS",
    "SOLVER_VERSION",
    "Candidate",
    "Cells",
    "Context",
    "Section",
    "Solution",
    "Trail",
    "averages",
    "context_of",
    "density_range",
    "nearest_frame",
    "plan",
    "pose",
    "replay_together",
    "riemann_solution",
    "run_solver",
    "solve",
    "speeds",
    "takes",
]
