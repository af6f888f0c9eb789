"""What is solved: laws, kernels, initial data, the road and what stands on it."""

from nlcl_core.problem.initial import (
    Points,
    Profile,
    as_points,
    as_profile,
    grid_means,
    table_profile,
)
from nlcl_core.problem.kernels import NAMED_KERNELS, Kernel, Shape, fold, named_shape, shape_of
from nlcl_core.problem.model import Course, Laws, Model, identity
from nlcl_core.problem.outcome import ABOVE_CFL, Cost, Outcome, Record, Solver
from nlcl_core.problem.problem import Problem, as_time_step
from nlcl_core.problem.road import Road

__all__ = [
    "ABOVE_CFL",
    "NAMED_KERNELS",
    "Cost",
    "Course",
    "Kernel",
    "Laws",
    "Model",
    "Outcome",
    "Points",
    "Problem",
    "Profile",
    "Record",
    "Road",
    "Shape",
    "Solver",
    "as_points",
    "as_profile",
    "as_time_step",
    "fold",
    "grid_means",
    "identity",
    "named_shape",
    "shape_of",
    "table_profile",
]
