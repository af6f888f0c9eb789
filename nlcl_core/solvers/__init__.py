"""Choosing and running a solver, the solution, and the exact Riemann solution."""

from nlcl_core.solvers.caveats import FRAMES_KEPT, TOO_COARSE
from nlcl_core.solvers.characteristics import Cells, Trail
from nlcl_core.solvers.grid import HEUN, Batch, GridPlan, Scheme, SpeedBounds, speed_bounds
from nlcl_core.solvers.journeys import is_queued, travel_time, trips
from nlcl_core.solvers.methods import (
    DEFAULT_METHOD,
    METHODS,
    Method,
    by_sharpness,
    methods_that_take,
)
from nlcl_core.solvers.riemann import riemann_solution
from nlcl_core.solvers.schemes.local import LocalMuscl
from nlcl_core.solvers.schemes.muscl import Muscl
from nlcl_core.solvers.solution import (
    Context,
    Solution,
    averages,
    context_of,
    density_range,
    nearest_frame,
    red_lines_in,
    speeds,
)
from nlcl_core.solvers.solver import (
    SOLVER_VERSION,
    outcomes_of,
    plan,
    pose,
    solution_of,
    solve,
    work_of,
)

__all__ = [
    "DEFAULT_METHOD",
    "FRAMES_KEPT",
    "HEUN",
    "METHODS",
    "SOLVER_VERSION",
    "TOO_COARSE",
    "Batch",
    "Cells",
    "Context",
    "GridPlan",
    "LocalMuscl",
    "Method",
    "Muscl",
    "Scheme",
    "Solution",
    "SpeedBounds",
    "Trail",
    "averages",
    "by_sharpness",
    "context_of",
    "density_range",
    "is_queued",
    "methods_that_take",
    "nearest_frame",
    "outcomes_of",
    "plan",
    "pose",
    "red_lines_in",
    "riemann_solution",
    "solution_of",
    "solve",
    "speed_bounds",
    "speeds",
    "travel_time",
    "trips",
    "work_of",
]
