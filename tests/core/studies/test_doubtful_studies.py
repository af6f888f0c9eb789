"""Studies whose numbers would mislead, and what they say of it."""

import pickle
from functools import partial

import numpy as np
import pytest

from nlcl_core import Scenario, convergence, local_limit, sweep
from nlcl_core.studies import convergence_so_far
from tests.support import assert_close

STREET = Scenario(
    road="section",
    x_min=0,
    x_max=1,
    initial=0.2,
    lights=[{"x": 0.6, "red": 0.75, "green": 0.75}],
    eta=0.1,
    t_end=2,
)


@pytest.mark.parametrize(
    "keys",
    [
        {"initial": "0.1*(abs(x)<=0.5)"},
        {"initial": "0.1*(abs(x)<=0.5)", "method": "characteristics"},
        {"kernel": "exp(-30 s)", "t_end": 0.3},
    ],
)
def test_no_rate_rests_on_the_grid_s_error(keys):
    study = local_limit(Scenario(dx=0.005, **keys), [0.4, 0.2, 0.1])
    assert not study.resolved.any() and np.isnan(study.rate["general"])
    assert "does not resolve η ≤ 0.4: there its own error is" in study.warnings[0]


def test_the_estimate_covers_the_grid_s_true_error():
    study = local_limit(Scenario(dx=0.004), [0.32, 0.08])
    sharp = local_limit(Scenario(dx=0.001, method="characteristics"), [0.32, 0.08])
    assert study.resolved.all() and not study.warnings
    for model, estimate in study.grid_error.items():
        error = np.abs(study.distance[model] - sharp.distance[model])
        assert (error < estimate).all() and (estimate < 4 * error).all()


def test_convergence_keeps_a_stop_line_in_its_place():
    study = convergence(STREET, [0.032, 0.016, 0.008])
    assert_close(0.6 / study.dx, [18, 39, 75], 1e-9)
    assert_close(study.order["godunov"], 1, 0.2)
    assert "every stop line lies on a cell edge" in study.warnings[0]
    assert len(convergence(STREET, [0.04, 0.02]).warnings) == 1  # of the reference alone
    between = STREET.replace(road="open", x_min=-1, lights=[{"x": 0, "red": 1, "green": 1}])
    warnings = convergence(between.replace(t_end=0.5), [0.04, 0.02]).warnings
    assert "moves from grid to grid, by up to 0.02" in warnings[0]


def test_convergence_passes_on_its_runs_warnings():
    scenario = Scenario(time_step=0.009, dx=0.01)
    (warning,) = convergence(scenario, [0.02, 0.01], ["muscl", "godunov"]).warnings
    assert warning.startswith("MUSCL at Δx = 0.02: The time step 0.018 is above the CFL bound")


@pytest.mark.parametrize(
    "initial",
    [Scenario().initial, "0.3 - 0.2(abs(x) < 0.2)", "0.2 + 0.1 sin(2 pi x)(abs(x) < 0.5)"],
)
def test_convergence_says_when_the_waves_have_left(initial):
    scenario = Scenario(initial=initial)
    assert "leaves the window" in convergence(scenario.replace(t_end=4), [0.04, 0.02]).warnings[0]
    assert not convergence(scenario, [0.04, 0.02]).warnings


def test_a_gap_that_leaves_the_window_cuts_no_jam():
    red = Scenario(initial=0.3, dx=0.02, x_min=-4, t_end=3, eta=0.2, frames=31)
    held = sweep(red.replace(lights=[{"x": 1, "red": 9, "green": 1}]), "eta", [0.2])
    assert held.runs[0].density[-1, -1] < 1e-3 and not held.cut.any() and not held.warnings
    released = sweep(red.replace(lights=[{"x": 1, "red": 1.5, "green": 9}]), "eta", [0.2])
    assert released.cut[0, -1] and not released.cut[0, :16].any()


def test_a_result_so_far_stays_as_it_was():
    first, *_ = convergence_so_far(Scenario(), [0.04, 0.02], Scenario.solve)
    assert np.isnan(first.error["godunov"]).tolist() == [False, True]


@pytest.mark.parametrize(
    ("study", "name", "shape"),
    [
        (partial(sweep, parameter="eta", values=[0.1, 0.2, 0.3]), "peak", {"eta": 3, "t": 101}),
        (partial(convergence, dx=[0.04, 0.02]), "error", {"method": 2, "dx": 2}),
        (partial(local_limit, eta=[0.8, 0.4]), "distance", {"model": 3, "eta": 2}),
    ],
)
def test_a_study_in_a_notebook(study, name, shape):
    done = []
    result = study(Scenario(dx=0.02, initial="0.25 + 0.5*(-1<x<0)"), progress=done.append)
    assert done == sorted(done) and done[-1] == 1
    copy = pickle.loads(pickle.dumps(result))
    assert repr(copy) == repr(result) and len(repr(result)) < 800
    assert result._repr_html_().count("<tr>") == repr(result).count("\n")
    assert copy.to_xarray().identical(result.to_xarray())
    assert dict(result.to_xarray()[name].sizes) == shape
