"""Runs solved together give the numbers of the same runs solved alone."""

import pytest

from nlcl_core import Scenario
from nlcl_core.scenario import SharedPlan, problem_of
from nlcl_core.solvers.grid.rows import fits_a_row
from tests.support import MODELS, assert_close


def assert_as_alone(scenarios, tolerance):
    runs = SharedPlan.run_all([SharedPlan(scenario) for scenario in scenarios], lambda _: None)
    for scenario, run in zip(scenarios, runs, strict=True):
        alone = scenario.solve()
        assert (run.scenario, run.warnings) == (scenario, alone.warnings)
        for name in ("t", "density", "inflow", "outflow", "speed"):
            assert_close(getattr(run, name), getattr(alone, name), tolerance)


@pytest.mark.parametrize(("road", "tolerance"), [("ring", 1e-12), ("open", 1e-6)])
@pytest.mark.parametrize("t_end", [0.01, 2.5])
def test_rows_with_their_own_laws_kernels_data_and_steps(road, tolerance, t_end):
    variants = [
        {"epsilon": 1, "eta": 0.01},
        {"kernel": "exponential", "eta": 1},
        {"kernel": "constant", "eta": 4, "time_step": "cfl"},
        {"initial": "0.9(x > 1.3)", "v1": "sqrt(1 - w)"},
        {"initial": "if(x < -1.4, 0.8, 0)", "v1": "min(1, 0.25(1/w - 1))", "v2": "q"},
        {"initial": "0.3"},
    ]
    scenarios = [
        Scenario(**keys, model=model, road=road, dx=0.03, t_end=t_end, frames=4)
        for keys in variants
        for model in MODELS
    ]
    assert all(fits_a_row(problem_of(scenario)) for scenario in scenarios)
    assert_as_alone(scenarios, tolerance)


def test_runs_that_fit_no_row_are_solved_alone():
    variants = [
        {"model": "local"},
        {"method": "characteristics"},
        {"method": "muscl"},
        {"v1": "0.5 - w"},
        {"kernel": "s"},
        {"time_step": 0.08},
        {"road": "section", "upstream": 0.6},
        {"lights": [{"x": 0, "red": 0.2, "green": 0.2}]},
    ]
    assert_as_alone([Scenario(**keys, dx=0.05, frames=3) for keys in variants * 4], 0)
