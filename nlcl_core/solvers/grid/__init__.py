"""The finite-volume engine. It steps a batch of runs as the rows of one array.

stepper.py has the time loop, and is the place to start reading. The schemes are in ../schemes.
"""

from nlcl_core.solvers.grid.batch import Batch
from nlcl_core.solvers.grid.godunov_flux import GodunovFlux
from nlcl_core.solvers.grid.integrators import EULER, HEUN
from nlcl_core.solvers.grid.layout import Layout
from nlcl_core.solvers.grid.lights import red_lines
from nlcl_core.solvers.grid.planning import GridPlan, batch_work, in_batches, speed_bounds
from nlcl_core.solvers.grid.scheme import Scheme, SpeedBounds
from nlcl_core.solvers.grid.stepper import solve_batch
from nlcl_core.solvers.grid.velocity import frame_averages

__all__ = [
    "EULER",
    "HEUN",
    "Batch",
    "GodunovFlux",
    "GridPlan",
    "Layout",
    "Scheme",
    "SpeedBounds",
    "batch_work",
    "frame_averages",
    "in_batches",
    "red_lines",
    "solve_batch",
    "speed_bounds",
]
