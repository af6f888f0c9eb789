"""L1 errors of both methods, on the default scenario and on a published test problem."""

import json
from collections.abc import Iterator

import numpy as np

from benchmarks.tables import print_table
from harness.servers import ROOT
from nlcl_core import Scenario, convergence
from nlcl_core.problem.kernels import NAMED_KERNELS
from nlcl_core.solvers.solver import METHODS
from nlcl_core.studies.measures import fitted_order, l1_distance

PUBLISHED = json.loads((ROOT / "tests/data/reference.json").read_text())["published"]


def _default_scenario() -> Iterator[list[object]]:
    for kernel in NAMED_KERNELS:
        study = convergence(Scenario(kernel=kernel), [0.008, 0.004, 0.002, 0.001, 0.0005])
        cells = [(f"{study.error[m][3]:.1e}", f"{study.order[m]:.2f}") for m in METHODS]
        yield [kernel, *cells[0], *cells[1], f"{study.reference_error:.0e}"]


def _published_problem() -> Iterator[list[object]]:
    problem = Scenario.load(ROOT / "examples/published-table.toml")
    grids = np.array(PUBLISHED["dx"])
    for kernel in ("constant", "linear", "concave"):
        fine = problem.replace(kernel=kernel, dx=grids[-1] / 16).solve()
        runs = (problem.replace(kernel=kernel, dx=dx).solve() for dx in grids)
        errors = {
            "published": np.array(PUBLISHED[kernel]["second_order"]),
            "characteristics": np.array([l1_distance(run, fine) for run in runs]),
        }
        for name, row in errors.items():
            order = fitted_order(grids, row, 0)
            yield [kernel, name, *(f"{error:.1e}" for error in row), f"{order:.2f}"]


def report() -> None:
    headings = ["Kernel", "Godunov", "Order", "Characteristics", "Order", "Doubt in the reference"]
    print_table(headings, _default_scenario())
    print_table(["Kernel", "Scheme", *map(str, PUBLISHED["dx"]), "Order"], _published_problem())
