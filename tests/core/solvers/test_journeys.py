"""Delay, queue and travel time, against queueing theory."""

import numpy as np
import pytest

from nlcl_core import Model, Road, Scenario, load_run, solve
from tests.support import DATA, assert_close

# The capacity is 0.25, and a jam at density 1 discharges at it.
LIGHT = Scenario(
    model="local",
    v1="min(1, (1/max(w, 0.01) - 1)/3)",
    v2="q",
    road="section",
    x_min=-1,
    x_max=0.5,
    dx=0.002,
    initial=0.1,
    lights=[{"x": 0, "red": 1, "green": 1}],
    t_end=6,
    frames=301,
)


def at(run, values, times):
    return np.interp(times, run.t, values)


def test_a_light_by_queueing_theory():
    run = LIGHT.solve()
    assert_close(np.diff(at(run, run.delay, [2, 4, 6])), 0.1 / (2 * 0.6), 5e-4)
    assert_close(at(run, run.queue, 1), 1 / 9, 2 * run.dx)
    assert_close(at(run, run.travel_time(-0.8, 0.4), [0.1, 0.5, 1]), [1.66, 1.42, 1.2], 5e-3)
    assert np.isnan(run.travel_time(-0.8, 0.4)[run.t > 4.81]).all()
    looking = LIGHT.replace(model="general", eta=0.05).solve()
    assert_close(np.diff(at(looking, looking.delay, [4, 6])), 0.081, 1e-3)


@pytest.mark.parametrize("method", ["godunov", "muscl", "characteristics"])
@pytest.mark.parametrize("road", ["open", "ring"])
def test_delay_is_its_integral_whatever_the_frames(method, road):
    scenario = Scenario(method=method, road=road, dx=0.005, x_min=-0.7, x_max=0.6, frames=401)
    run = scenario.solve()
    plain = np.trapezoid((run.density - run.flux).sum(axis=1) * run.dx, run.t)
    assert_close(run.delay[-1], plain, 5e-4)
    assert_close(scenario.replace(frames=3).solve().delay, run.delay[::200], 1e-12)


def test_delay_counts_the_cars_of_ramps():
    ramps = [{"start": -0.5, "end": -0.3, "flow": 0.1}, {"start": 0.1, "end": 0.2, "share": 0.5}]
    scenario = LIGHT.replace(v1="1 - w", lights=[], ramps=ramps, t_end=2, frames=401)
    run = scenario.solve()
    plain = np.trapezoid((run.density - run.flux).sum(axis=1) * run.dx, run.t)
    assert_close(run.delay[-1], plain, 5e-4)
    assert_close(scenario.replace(frames=2).solve().delay[-1], run.delay[-1], 1e-12)
    # In the steady state a car's time is the integral of 1/speed.
    steady = scenario.replace(t_end=12, frames=25).solve()
    assert_close(steady.travel_time(-1, 0.5)[16], (steady.dx / steady.speed[-1]).sum(), 5e-3)


def test_a_lone_car_obeys_limits_and_lights():
    zone = {"start": 0.2, "end": 0.4, "limit": 0.5}
    run = LIGHT.replace(initial=0, zones=[zone]).solve()
    assert_close(at(run, run.travel_time(-0.8, 0.4), [0.1, 0.5, 1.5]), [1.5, 1.4, 2.1], 1e-9)
    assert_close([run.delay, run.queue], 0, 0)


def test_uniform_traffic_of_python_functions_and_of_a_stored_run():
    model = Model(v1=lambda w: 2 * (1 - w), v2=lambda q: q, kernel=None)
    run = solve(model, lambda x: 0.75, Road(x_min=0, x_max=2, dx=0.1, ring=True), t_end=8, frames=5)
    assert_close(run.delay, 2 * 0.75 * (1 - 0.25) * run.t, 1e-12)
    assert_close(run.queue, 2, 1e-12)
    assert_close(run.travel_time(0.25, 1.75)[:3], 3, 1e-9)
    stored = load_run(DATA / "format-1" / "run.npz")
    assert_close(stored.delay, stored.scenario.solve().delay, 1e-3)
    with pytest.raises(ValueError, match="b: lies before a"):
        run.travel_time(1, 0.5)


@pytest.mark.parametrize("law", ["0.5 + w", "4w(1 - w)"])
def test_an_empty_road_need_not_be_the_fastest(law):
    run = Scenario(road="ring", v1=law, v2="q", initial=0.5, dx=0.05, t_end=3).solve()
    assert_close(run.travel_time(-0.5, 0.5)[0], 1, 1e-9)


def test_too_few_frames_for_a_light_are_warned_of():
    with pytest.warns(UserWarning, match="more frames"):
        LIGHT.replace(dx=0.05, frames=5).solve().travel_time(-0.8, 0.4)
