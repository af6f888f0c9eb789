"""Traffic in which drivers look ahead: ∂t q + ∂x(q V1(γ∗V2(q))) = 0.

The names below are the public interface. The modules beneath are private and may change.
"""

from nlcl_core.cars import CarPaths, car_paths
from nlcl_core.kernels import Kernel
from nlcl_core.model import Model
from nlcl_core.profile_files import read_profile
from nlcl_core.riemann import riemann_solution
from nlcl_core.road import Road
from nlcl_core.run_files import load_run
from nlcl_core.scenario import Scenario
from nlcl_core.size_limits import limits
from nlcl_core.solution import Solution
from nlcl_core.solver import solve
from nlcl_core.studies.convergence import Convergence, convergence
from nlcl_core.studies.local_limit import LocalLimit, local_limit
from nlcl_core.studies.sweep import Sweep, sweep
from nlcl_core.theorems import TheoremCheck, check_theorems

__all__ = [
    "CarPaths",
    "Convergence",
    "Kernel",
    "LocalLimit",
    "Model",
    "Road",
    "Scenario",
    "Solution",
    "Sweep",
    "TheoremCheck",
    "car_paths",
    "check_theorems",
    "convergence",
    "limits",
    "load_run",
    "local_limit",
    "read_profile",
    "riemann_solution",
    "solve",
    "sweep",
]
