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
    assert_close(study.runs[1].density, run.density, 1e-15)
    assert_close(study.peak[1], run.density.max(axis=1), 0)
    assert_close(study.centre[1, [0, -1]], [0, extra @ run.x / extra.sum()], 1e-13)


def test_the_centre_of_a_jam_passes_a_ring_s_seam():
    jam = Scenario(road="ring", initial="0.2 + 0.5(1 < x < 1.4)", v1="1", t_end=0.5, dx=0.01)
    assert_close(sweep(jam, "eta", [0.5]).centre[0, [0, -1]], [1.2, -1.3], 1e-3)


def test_a_sweep_says_where_the_window_cuts_the_jam():
    scenario = Scenario(dx=0.01, t_end=3, frames=13)
    narrow, wide = (
        sweep(case, "epsilon", [-1]) for case in (scenario, scenario.replace(x_min=-4, x_max=5))
    )
    assert not wide.warnings and not wide.cut.any()
    assert_close(wide.centre[0, -1], 2.43, 0.01)
    assert "beyond the window" in narrow.warnings[0] and narrow.cut[0, -1]
    assert_close(narrow.centre[~narrow.cut], wide.centre[~narrow.cut], 3e-3)
    assert not narrow.cut[0, :3].any()
    endless = sweep(Scenario(dx=0.02, initial="if(x < 0, 0.2, 0.8)"), "eta", [0.2, 0.4])
    assert endless.cut.all() and len(endless.warnings) == 1


@pytest.mark.parametrize(
    ("key", "values"),
    [
        ("kernel", ["linear", "max(0, 1 - 2s)", "constant"]),
        ("v1", ["1 - w", "exp(-2w)"]),
        ("method", ["muscl", "characteristics"]),
        ("model", ["local", "density"]),
    ],
)
def test_a_sweep_over_formulas_or_choices(key, values):
    study = sweep(Scenario(dx=0.02), key, values)
    assert study.values.tolist() == list(study.labels) == values and study.passed is None
    for value, peak in zip(values, study.peak, strict=True):
        assert_close(peak, Scenario(dx=0.02, **{key: value}).solve().density.max(axis=1), 0)


def test_a_sweep_over_an_own_parameter_counts_what_passes():
    # Uniform traffic at speed Vmax, up to a light that stays red.
    road = Scenario(dx=0.02, initial="0.3", v1="Vmax (1 - w)", v2="q", parameters={"Vmax": 1})
    study = sweep(road, "Vmax", [0.5, 3], counter=0.2)
    assert study.labels == ("Vmax = 0.5", "Vmax = 3") and not study.warnings
    assert_close(study.passed[:, -1], 0.3 * 0.7 * study.values * 0.5, 1e-12)
    stopped = sweep(road.replace(lights=[{"x": 0.4, "red": 9, "green": 1}]), "Vmax", [1])
    assert stopped.counter == 0.4
    assert_close(stopped.passed, 0, 1e-12)
    assert "No formula uses Vmax" in sweep(road.replace(v1="1 - w"), "Vmax", [1]).warnings[0]


def test_convergence_compares_the_chosen_methods():
    smooth = Scenario(road="ring", initial="0.5 + 0.3 sin(2 pi x/1.5)")
    assert list(convergence(smooth, [0.04, 0.02]).error) == ["godunov", "characteristics"]
    study = convergence(smooth, [0.02, 0.01, 0.005], methods=["muscl", "lax-friedrichs"])
    assert list(study.error) == list(study.seconds) == ["muscl", "lax-friedrichs"]
    assert_close(list(study.order.values()), [2, 1], 0.15)
    assert study.reference_method == "characteristics" and study.trusted["muscl"].all()


@pytest.mark.parametrize(
    "road",
    [{"road": "section", "upstream": 0.4}, {"zones": [{"start": 0, "end": 1, "limit": 0.3}]}],
)
def test_the_studies_take_roads_that_characteristics_refuses(road):
    scenario = Scenario(dx=0.01, **road)
    study = convergence(scenario, [0.04, 0.02, 0.01])
    assert study.reference_method == "muscl" and "reference is MUSCL" in study.warnings[-1]
    assert all((np.diff(study.error[method]) < 0).all() for method in ("godunov", "muscl"))
    with pytest.raises(ValueError, match="method: "):
        convergence(scenario, [0.04, 0.02], methods=["characteristics"])
    limit = local_limit(scenario.replace(method="muscl"), [0.4, 0.2, 0.1, 0.05])
    # A zone's ends cut cells in half, so there the local model's own error is large.
    assert limit.resolved.tolist() == [True, True, "zones" not in road, False]
    assert (np.diff(limit.distance["general"]) < 0).all()
    assert "characteristics" not in limit.warnings[0]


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
    assert len(study.warnings) == 1 and "does not resolve η ≤ 0.04" in study.warnings[0]
    assert "leaves the window" in local_limit(Scenario(dx=0.02, t_end=2), [0.8, 0.4]).warnings[0]
    fine = scenario.replace(
        model="local", dx=0.004 / 3, x_min=-1.5 - 0.004 / 3, x_max=1.5 + 0.004 / 3
    ).solve()
    local = fine.density[-1].reshape(-1, 3).mean(axis=1)
    for model in MODELS:
        run = scenario.replace(model=model, eta=0.16).solve()
        assert_close(study.distance[model][1], l1(run, local), 1e-9)
        assert_close(study.total_variation[model][1], np.abs(np.diff(run.density[-1])).sum(), 1e-12)
        assert (np.diff(study.distance[model]) < 0).all() and 0.4 < study.rate[model] < 1.1


GAP = Scenario(
    v1="1-w", v2="q", kernel="constant", initial="0.5(-1<x<-0.1)+(x>0)", t_end=1, dx=0.004
)


def test_the_total_variation_counts_spikes_thinner_than_a_cell():
    sharp = local_limit(GAP.replace(method="characteristics"), [0.2, 0.025])
    assert_close(sharp.total_variation["general"][0], 3.16, 0.02)
    # The gap never closes, though rounding swallows it: up to 1, down to 0 and up again.
    assert sharp.total_variation["general"][1] > 2.99
    assert any("hides thin spikes" in text for text in local_limit(GAP, [0.2, 0.1]).warnings)


@pytest.mark.parametrize("road", ["open", "ring"])
def test_traffic_that_only_drifts_keeps_its_total_variation(road):
    spikes = "0.3 + 0.5(0.2 < x < 0.20001) - 0.3(-0.4 < x < -0.3999)"
    drifting = Scenario(v1="1", initial=spikes, road=road, dx=0.01, method="characteristics")
    assert_close(local_limit(drifting, [0.2, 0.1]).total_variation["general"], 1.6, 1e-6)


@pytest.mark.parametrize(
    ("study", "words"),
    [
        (lambda: sweep(Scenario(), "t_end", [1]), "parameter"),
        (lambda: sweep(Scenario(), "alpha", [0, 2]), "alpha: 2 is out of range"),
        (lambda: sweep(Scenario(), "kernel", "linear"), "not a list"),
        (lambda: sweep(Scenario(), "kernel", ["linaer"]), "Did you mean 'linear'"),
        (lambda: sweep(Scenario(dx=0.1), "eta", [1], counter=7), "counter: 7 is out of range"),
        (lambda: convergence(Scenario(), methods=["weno"]), "methods: 'weno' is not known"),
        (lambda: convergence(Scenario(), methods=[]), "1 or more"),
        (lambda: convergence(Scenario(), [0.01]), "2 or more"),
        (lambda: convergence(Scenario(model="local")), "only one method"),
        (lambda: local_limit(Scenario(dx=0.01, time_step=0.05)), "blew up"),
    ],
)
def test_a_study_that_cannot_be_done_says_why(study, words):
    with pytest.raises(ValueError, match=words):
        study()
