"""Questions asked of runs: cars, theorems, sweeps, convergence, the local limit and fits.

A long study has a generator that yields the result so far after every run, which is how the
dashboard shows progress, and a plain function that returns the last one.
"""

from nlcl_core.studies.cars import CARS, CarPaths, car_labels, car_mass, car_paths, follow_cars
from nlcl_core.studies.convergence import (
    DEFAULT_GRIDS,
    Convergence,
    affordable_grids,
    convergence,
    convergence_so_far,
)
from nlcl_core.studies.fitting import (
    Fit,
    Fitting,
    Replay,
    amount,
    example_traffic,
    fit,
    real_values,
    replay,
)
from nlcl_core.studies.local_limit import DEFAULT_ETAS, LocalLimit, local_limit, local_limit_so_far
from nlcl_core.studies.road_totals import road_measures
from nlcl_core.studies.sweep import Sweep, counting_place, run_sweep, sweep, sweep_measures
from nlcl_core.studies.theorems import TheoremCheck, check_theorems
from nlcl_core.studies.varying import (
    TEXT_KEYS,
    as_varied,
    is_text_key,
    shown_values,
    sweep_cases,
    varied_name,
)
from nlcl_core.studies.waves import Stability, StabilityMap, stability, stability_map

__all__ = [
    "CARS",
    "DEFAULT_ETAS",
    "DEFAULT_GRIDS",
    "TEXT_KEYS",
    "CarPaths",
    "Convergence",
    "Fit",
    "Fitting",
    "LocalLimit",
    "Replay",
    "Stability",
    "StabilityMap",
    "Sweep",
    "TheoremCheck",
    "affordable_grids",
    "amount",
    "as_varied",
    "car_labels",
    "car_mass",
    "car_paths",
    "check_theorems",
    "convergence",
    "convergence_so_far",
    "counting_place",
    "example_traffic",
    "fit",
    "follow_cars",
    "is_text_key",
    "local_limit",
    "local_limit_so_far",
    "real_values",
    "replay",
    "road_measures",
    "run_sweep",
    "shown_values",
    "stability",
    "stability_map",
    "sweep",
    "sweep_cases",
    "sweep_measures",
    "varied_name",
]
