"""Ramps by flow and share, zones under a flux with two humps, and what a grid does to them."""

import numpy as np
import pytest

from nlcl_core import Scenario, car_paths
from tests.support import SCHEMES, assert_close

ROAD = Scenario(road="section", v1="1 - w", v2="q", eta=0.1, dx=0.01, initial=0.2, t_end=12)
SOLVERS = [*({"method": method} for method in SCHEMES), {"model": "local"}]


def last_flow(run, x):
    return np.diff(run.passed(x))[-1] / np.diff(run.t)[-1]


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_ramp_carries_its_flow_and_takes_its_share(solver):
    ramps = [{"start": -0.803, "end": -0.6, "flow": 0.05}, {"start": 0, "end": 0.117, "share": 0.3}]
    run = ROAD.replace(ramps=ramps, downstream=0, **solver).solve()
    before, between, after = (last_flow(run, x) for x in (-1.2, -0.3, 1))
    assert_close([between - before, after / between], [0.05, 0.7], 1e-4)
    assert run.mass_error < 1e-12 and not run.warnings


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("ramp", [{"flow": 9}, {"flow": -9}, {"share": 1}])
def test_a_ramp_neither_overfills_nor_overdraws(solver, ramp):
    scenario = ROAD.replace(v1="1 - w/0.8", ramps=[{"start": 0, "end": 0.2, **ramp}], t_end=2)
    run = scenario.replace(**solver).solve()
    assert run.density.min() >= -1e-15 and run.density.max() <= 0.8 + 1e-12
    assert run.mass_error < 1e-12 and abs(run.ramp_inflow[-1]) > 0.1


@pytest.mark.parametrize(
    ("ramp", "words"),
    [
        ({}, "lacks a rate"),
        ({"rate": 1, "flow": 1}, "both rate and flow"),
        ({"share": 2}, "0 to 1"),
    ],
)
def test_a_ramp_has_one_form(ramp, words):
    with pytest.raises(ValueError, match=words):
        ROAD.replace(ramps=[{"start": 0, "end": 1, **ramp}])


def test_an_entrance_fills_the_road_towards_its_own_jam_density():
    ramp = {"start": 0, "end": 0.2}
    usual = ROAD.replace(ramps=[{**ramp, "rate": 0.1}], t_end=1, time_step="cfl")
    scaled = usual.replace(
        v1="100(1 - w/150)", initial=30, t_end=0.01, ramps=[{**ramp, "rate": 1500}]
    )
    assert_close(scaled.solve().density / 150, usual.solve().density, 1e-9)
    (warning,) = usual.replace(v1="exp(-w)", initial=2).solve().warnings
    assert warning.startswith("Ramp 1 adds nothing")


TWO_HUMPS = Scenario(model="local", v1="max(1 - w, 0.2)", v2="q", dx=0.005, t_end=2, frames=3)


@pytest.mark.parametrize("zone", [(0, 1), (-1, 0), (0.0012, 0.5)])
@pytest.mark.parametrize("limit", [5, 0.9, 0.45])
@pytest.mark.parametrize(("left", "right"), [(0.6, 1), (0.9, 0.6), (0.7, 0.85)])
def test_a_limit_that_binds_nobody_here_changes_nothing(zone, limit, left, right):
    plain = TWO_HUMPS.replace(initial=f"if(x < 0, {left}, {right})", time_step=0.004)
    limited = plain.replace(zones=[{"start": zone[0], "end": zone[1], "limit": limit}])
    assert_close(limited.solve().density, plain.solve().density, 1e-8)


@pytest.mark.parametrize("zone", [(0, 1), (-1, 0)])
@pytest.mark.parametrize("limit", [0.22, 0.35])
@pytest.mark.parametrize(("left", "right"), [(0.4, 1), (1, 0.1), (0.9, 0.5), (0.1, 0.9)])
def test_a_zone_s_end_is_the_limit_of_vanishing_viscosity(zone, limit, left, right):
    dx = 0.0005
    x = np.arange(-0.5 + dx / 2, 0.5, dx)
    q, cap = np.where(x < 0, left, right), np.where((zone[0] < x) & (x < zone[1]), limit, 9)
    passed = 0.0
    for _ in range(1600):  # Lax–Friedrichs, to t = 0.4
        f = q * np.minimum(np.maximum(1 - q, 0.2), cap)
        flux = (f[1:] + f[:-1] - np.diff(q)) / 2
        q[1:-1] -= np.diff(flux) / 2
        passed += flux[len(flux) // 2] * dx / 2
    zones = [{"start": zone[0], "end": zone[1], "limit": limit}]
    scenario = TWO_HUMPS.replace(initial=f"if(x < 0, {left}, {right})", zones=zones, t_end=0.4)
    assert_close(scenario.replace(road="section").solve().passed(0)[-1], passed, 2e-3)


def test_lax_friedrichs_does_not_diffuse_through_a_zone():
    base = ROAD.replace(method="lax-friedrichs", initial="0.3(-1 < x < 0)", upstream=0, t_end=6)
    closed = base.replace(zones=[{"start": 0.2, "end": 0.5, "limit": 0}]).solve()
    assert abs(closed.passed(0.6)[-1]) < 1e-12 and closed.density.max() <= 1 + 1e-12
    slow = base.replace(zones=[{"start": 0.2, "end": 0.5, "limit": 0.01}])
    assert "too coarse for speed limit 1" in slow.solve().warnings[0]
    assert not slow.replace(method="godunov").solve().warnings


@pytest.mark.parametrize("road", ["section", "ring"])
def test_the_car_at_a_red_line_stands(road):
    lights = [{"x": x, "red": 9, "green": 1} for x in (0, 1.5)]
    run = ROAD.replace(road=road, lights=lights, initial="(x < 0) + (x > 1)", t_end=1).solve()
    cars = car_paths(run, cars=2000)
    queued = (cars.x[-1] < 0) | (cars.x[-1] > 1.1)
    assert cars.x[-1][cars.x[-1] < 0].max() > -run.dx / 4
    assert_close(cars.speed[-1][queued], 0, 1e-9)
