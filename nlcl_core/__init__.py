"""Traffic in which drivers look ahead: ∂t q + ∂x(q V1(γ∗V2(q))) = 0.

The names below are the public interface. The modules beneath are private and may change.
"""

from nlcl_core.base import limits
from nlcl_core.measured import Traffic, read_profile, read_traffic
from nlcl_core.problem import Kernel, Model, Road
from nlcl_core.scenario import Scenario, load_run
from nlcl_core.solvers import Solution, riemann_solution, solve
from nlcl_core.studies import (
    CarPaths,
    Convergence,
    Fit,
    LocalLimit,
    Stability,
    Sweep,
    TheoremCheck,
    car_paths,
    check_theorems,
    convergence,
    fit,
    local_limit,
    stability,
    sweep,
)

__all__ = [
    "CarPaths",
    "Convergence",
    "Fit",
    "Kernel",
    "LocalLimit",
    "Model",
    "Road",
    "Scenario",
    "Solution",
    "Stability",
    "Sweep",
    "TheoremCheck",
    "Traffic",
    "car_paths",
    "check_theorems",
    "convergence",
    "fit",
    "limits",
    "load_run",
    "local_limit",
    "read_profile",
    "read_traffic",
    "riemann_solution",
    "solve",
    "stability",
    "sweep",
]
