"""L1 errors of the methods: on the default scenario, on hard data and on a published problem."""

import json
from collections.abc import Iterator

import numpy as np

from benchmarks.tables import print_table
from harness.servers import ROOT
from nlcl_app.styles import STYLES
from nlcl_core import Scenario, convergence
from nlcl_core.problem import NAMED_KERNELS
from nlcl_core.solvers import METHODS
from nlcl_core.studies.measures import fitted_order, l1_distance

_REFERENCE = json.loads((ROOT / "tests/data/reference.json").read_text())
PUBLISHED, _SATURATION = _REFERENCE["published"], _REFERENCE["published_saturation"]
_HARD: dict[str, dict[str, object]] = {
    "The default scenario": {},
    "The constant kernel": {"kernel": "constant"},
    "The kernel `1 + cos(pi s)`": {"kernel": "1 + cos(pi s)"},
    "A table with ramps narrower than a cell": {
        "initial": [[-0.5004, 0.25], [-0.5002, 0.75], [0.5001, 0.75], [0.5004, 0.25]]
    },
    "`0.5 + x/4` on a ring, constant kernel": {
        "initial": "0.5 + x/4",
        "road": "ring",
        "kernel": "constant",
    },
    "η = 0.01, up to t = 0.03": {"eta": 0.01, "t_end": 0.03},
    "The triangular law, up to t = 0.2": {"v1": "(1/max(w, 0.25) - 1)/3", "t_end": 0.2},
}
_FINER = 5  # odd, so that a fine cell's centre lies on each coarse one's


def _default_scenario() -> Iterator[list[object]]:
    for kernel in NAMED_KERNELS:
        study = convergence(Scenario(kernel=kernel), [0.008, 0.004, 0.002, 0.001], METHODS)
        cells = [f"{study.error[m][-1]:.1e} ({study.order[m]:.2f})" for m in METHODS]
        yield [kernel, *cells, f"{study.reference_error:.0e}"]


def _characteristics() -> Iterator[list[object]]:
    for name, changes in _HARD.items():
        case = Scenario(method="characteristics", frames=2).replace(**changes)
        pad = 0 if case.road == "ring" else case.dx * (_FINER // 2) / _FINER
        run = case.solve()
        fine = case.replace(
            dx=case.dx / _FINER, x_min=case.x_min - pad, x_max=case.x_max + pad
        ).solve()
        speed = np.abs(run.speed[-1] - fine.speed[-1, _FINER // 2 :: _FINER]).max()
        yield [name, run.steps, f"{l1_distance(run, fine):.1e}", f"{speed:.1e}"]


def _published_problem() -> Iterator[list[object]]:
    problem = Scenario.load(ROOT / "examples/published-table.toml")
    grids = np.array(PUBLISHED["dx"])
    for kernel in ("constant", "linear", "concave"):
        fine = problem.replace(kernel=kernel, dx=grids[-1] / 16).solve()
        errors = {
            "published Runge–Kutta": np.array(PUBLISHED[kernel]["second_order"]),
            "published MUSCL–Hancock": np.array(PUBLISHED["muscl_hancock"][kernel]),
        }
        for method in ("muscl", "characteristics"):
            runs = (problem.replace(kernel=kernel, dx=dx, method=method).solve() for dx in grids)
            errors[method] = np.array([l1_distance(run, fine) for run in runs])
        for name, row in errors.items():
            order = fitted_order(grids, row, 0)
            yield [kernel, name, *(f"{error:.1e}" for error in row), f"{order:.2f}"]


def _published_saturation() -> Iterator[list[object]]:
    keys = {"saturation": "q", "v1": "w", "v2": "1 - q^2", "method": "muscl"}
    problem = Scenario.load(ROOT / "examples/published-table.toml").replace(**keys)
    for kernel in ("constant", "linear", "concave"):
        fine, *runs = (
            problem.replace(
                kernel=kernel, dx=dx, time_step=dx / (2 + PUBLISHED[kernel]["c"] * dx)
            ).solve()
            for dx in (PUBLISHED["dx"][-1] / 16, *PUBLISHED["dx"])
        )
        errors = {name: _SATURATION[name][kernel] for name in ("runge_kutta", "muscl_hancock")}
        for name, row in {**errors, "muscl": [l1_distance(run, fine) for run in runs]}.items():
            yield [kernel, name, *(f"{error:.2e}" for error in row)]


def report() -> None:
    headings = ["Kernel", *(STYLES[m].label for m in METHODS), "Doubt in the reference"]
    print_table(headings, _default_scenario())
    print_table(["Characteristics on", "Steps", "L1 error", "Error of speed"], _characteristics())
    print_table(["Kernel", "Scheme", *map(str, PUBLISHED["dx"]), "Order"], _published_problem())
    print_table(
        ["With a saturation", "Scheme", *map(str, PUBLISHED["dx"])], _published_saturation()
    )
