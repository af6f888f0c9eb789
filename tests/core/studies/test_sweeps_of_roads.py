"""Sweeps over the numbers of road objects, and studies that are given quantities."""

import numpy as np
import pytest

from nlcl_core import Scenario, convergence, local_limit, sweep
from nlcl_core.base import InputError
from tests.support import assert_close

# 1 is 500 m, 40 s and 6750 veh/h.
LIGHT = {"x": "300 m", "red": "20 s", "green": "20 s"}
STREET = Scenario(
    units={"length": "500 m", "speed": "45 km/h", "density": "150 veh/km"},
    road="section",
    v1="1 - w",
    v2="q",
    x_min="0 m",
    x_max="500 m",
    initial="15 veh/km",
    lights=[LIGHT],
    zones=[{"start": "50 m", "end": "100 m", "limit": "30 km/h"}],
    eta="25 m",
    dx="10 m",
    t_end="2 min",
    frames=25,
)


@pytest.mark.parametrize("path", ["lights.0.green", "lights[0].green"])
def test_a_number_of_an_object_needs_no_own_parameter(path):
    study = sweep(STREET, path, ["10 s", "0.5 min", 0.75, 1])
    assert study.parameter == "lights.0.green" and study.values.tolist() == [0.25, 0.75, 1]
    assert study.labels[:2] == ("Light 1 green = 10 s", "Light 1 green = 0.5 min")
    for run, green in zip(study.runs, ["10 s", "0.5 min", 1], strict=True):
        alone = STREET.replace(lights=[LIGHT | {"green": green}])
        assert run.scenario == alone
        assert_close(run.density, alone.solve().density, 1e-10)
    assert study.warnings == ()


def test_sliders_own_parameters_and_the_demand_take_quantities():
    assert sweep(STREET, "eta", ["25 m", "0.1 km"]).values.tolist() == [0.05, 0.2]
    own = STREET.replace(parameters={"wait": "20 s"}, lights=[LIGHT | {"red": "wait"}])
    assert sweep(own, "wait", ["10 s", 1]).values.tolist() == [0.25, 1]
    demands = sweep(STREET, "upstream", ["300 veh/h", "600 veh/h"], counter="0 m")
    assert demands.labels == ("300 veh/h", "600 veh/h")
    assert_close(demands.passed[:, -1] * 75, [10, 20], 0.1)


def test_the_order_of_the_values_does_not_move_the_counter():
    places = ["150 m", "400 m"]
    forth, back = (sweep(STREET, "lights.0.x", values) for values in (places, places[::-1]))
    assert forth.counter == back.counter == 0.8
    assert_close(forth.passed, back.passed[::-1], 1e-10)


@pytest.mark.parametrize(
    ("parameter", "value", "words"),
    [
        ("lights.1.green", "10 s", "Did you mean 'lights.0.green'"),
        ("lights.0.green", "10 m", "where a time is needed"),
        ("zones.0.end", "2 km", "off the road"),
        ("eta", "3 s", "where a length is needed"),
    ],
)
def test_a_sweep_that_makes_no_sense_is_refused(parameter, value, words):
    with pytest.raises(InputError, match=words):
        sweep(STREET, parameter, [value])


def test_the_other_studies_and_the_counts_take_quantities():
    assert convergence(STREET, ["50 m", "25 m"], ["godunov"]).dx.tolist() == [0.1, 0.05]
    assert local_limit(STREET, ["100 m", "50 m"]).eta.tolist() == [0.2, 0.1]
    run = STREET.solve()
    assert np.array_equal(run.passed("300 m"), run.passed(0.6))
    assert STREET.number("1 min") == 1.5
    with pytest.raises(InputError, match="where a length is needed"):
        run.passed("3 s")


# Queueing theory's road: capacity 0.25, and cars at the free speed 1 until they meet the queue.
QUEUEING = Scenario(
    v1="min(1, (1/w - 1)/3)",
    v2="q",
    model="local",
    road="section",
    x_min=-1,
    x_max=0.5,
    initial=0.1,
    lights=[{"x": 0, "red": 1, "green": 1}],
    dx=0.005,
    t_end=12,
    frames=241,
)


def test_the_measures_of_a_sweep_are_those_of_queueing_theory():
    reds = np.array([0.5, 1])
    study = sweep(QUEUEING, "lights.0.red", reds)
    wait = reds**2 / (2 * (reds + 1) * (1 - 0.1 / 0.25))
    assert_close(study.delay[:, -1] / (0.1 * 12 * wait), 1, 0.02)
    assert_close(study.delay_per_vehicle[:, -1] / wait, 1, 0.03)
    assert_close(study.travel_time[:, -1], 1.5 + wait, 0.03)
    assert_close(study.longest_queue[:, -1], reds / 9, 0.015)
    assert np.isnan(study.travel_time[:, 20]).all() and not study.spilled.any()


def test_a_queue_that_reaches_the_upstream_end_is_marked():
    study = sweep(QUEUEING.replace(dx=0.02), "lights.0.red", [1, 11])
    assert study.spilled[:, -1].tolist() == [False, True] and not study.spilled[1, 160]
    assert sweep(QUEUEING.replace(dx=0.1, lights=[]), "eta", [0.5]).delay is None


def test_in_a_standing_queue_each_vehicle_is_delayed_by_the_time_that_passes():
    standing = QUEUEING.replace(initial="x < 0", dx=0.02, t_end=2, frames=5)
    study = sweep(standing, "lights.0.red", [3])
    assert_close(study.delay_per_vehicle[0], study.runs[0].t, 1e-12)
