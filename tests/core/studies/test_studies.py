"""Cars, sweeps, convergence and the local limit."""

import numpy as np
import pytest

from nlcl_core import Scenario, car_paths, convergence, local_limit, sweep
from tests.support import METHODS, MODELS, assert_close, l1


@pytest.mark.parametrize("road", ["open", "ring"])
@pytest.mark.parametrize(("method", "tolerance"), [("godunov", 2e-3), ("characteristics", 1e-4)])
def test_cars_move_with_the_computed_speed(method, tolerance, road):
    smooth = "0.5 + 0.3 sin(2 pi x/1.5)"
    cars = car_paths(Scenario(initial=smooth, method=method, road=road).solve(), cars=10)
    stays = np.isfinite(cars.x).all(axis=0)
    assert stays.sum() >= 8
    assert_close(
        (cars.x[-1] - cars.x[0])[stays], np.trapezoid(cars.speed, cars.t, axis=0)[stays], tolerance
    )
    assert_close(cars.speed[:, stays], 1 - cars.average[:, stays] ** 2, 1e-14)


def test_cars_enter_an_open_road_and_an_empty_one_has_none():
    x = car_paths(Scenario(dx=0.01, t_end=1).solve()).x
    assert np.isfinite(x[0]).sum() == 24 and np.isnan(x[0, 0]) and np.isfinite(x[-1, 1])
    assert car_paths(Scenario(initial="0", dx=0.01).solve()).x.shape == (101, 0)


def test_a_sweep_holds_each_run_with_its_peak_and_centre():
    study = sweep(Scenario(dx=0.01), "eta", [0.1, 0.4])
    run = Scenario(dx=0.01, eta=0.4).solve()
    extra = run.density[-1] - 0.25
    assert_close(study.runs[1].density, run.density, 0)
    assert_close(study.peak[1], run.density.max(axis=1), 0)
    assert_close(study.centre[1, [0, -1]], [0, extra @ run.x / extra.sum()], 1e-13)


def test_the_centre_of_a_jam_passes_a_ring_s_seam():
    jam = Scenario(road="ring", initial="0.2 + 0.5(1 < x < 1.4)", v1="1", t_end=0.5, dx=0.01)
    assert_close(sweep(jam, "eta", [0.5]).centre[0, [0, -1]], [1.2, -1.3], 1e-3)


def test_convergence_finds_the_known_errors_and_orders():
    study = convergence(Scenario(epsilon=0.5), [0.001, 0.004, 0.002, 0.0005])
    assert_close(study.dx, [0.004, 0.002, 0.001, 0.0005], 0)
    assert_close(study.error["godunov"], [5.8e-3, 3.9e-3, 2.6e-3, 1.8e-3], 1e-4)
    assert_close([study.order[method] for method in METHODS], [0.55, 2.6], 0.15)
    assert (
        study.reference_dx == 0.000125
        and study.reference_error < study.error["characteristics"][-1]
    )
    smooth = convergence(
        Scenario(road="ring", initial="0.5 + 0.3 sin(2 pi x/1.5)"), [0.01, 0.005, 0.0025]
    )
    assert_close([smooth.order[method] for method in METHODS], [1, 2.7], 0.1)


def test_the_local_limit():
    scenario = Scenario(dx=0.004)
    study = local_limit(scenario, [0.04, 0.32, 0.16, 0.08])
    assert study.resolved.tolist() == [True, True, True, False]
    assert "does not resolve η ≤ 0.04" in study.warnings[0]
    fine = scenario.replace(
        model="local", dx=0.004 / 3, x_min=-1.5 - 0.004 / 3, x_max=1.5 + 0.004 / 3
    ).solve()
    local = fine.density[-1].reshape(-1, 3).mean(axis=1)
    for model in MODELS:
        run = scenario.replace(model=model, eta=0.16).solve()
        assert_close(study.distance[model][1], l1(run, local), 1e-9)
        assert_close(study.total_variation[model][1], np.abs(np.diff(run.density[-1])).sum(), 1e-12)
        assert (np.diff(study.distance[model]) < 0).all() and 0.4 < study.rate[model] < 1.1


@pytest.mark.parametrize(
    ("study", "words"),
    [
        (lambda: sweep(Scenario(), "t_end", [1]), "parameter"),
        (lambda: sweep(Scenario(), "alpha", [0, 2]), "alpha: 2 is out of range"),
        (lambda: convergence(Scenario(), [0.01]), "2 or more"),
        (lambda: convergence(Scenario(model="local")), "only one method"),
        (lambda: local_limit(Scenario(dx=0.01, time_step=0.05)), "blew up"),
    ],
)
def test_a_study_that_cannot_be_done_says_why(study, words):
    with pytest.raises(ValueError, match=words):
        study()
