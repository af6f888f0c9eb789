"""Cars enter and leave at ends and ramps, keep their order, and stop at red lights."""

import numpy as np
import pytest
from hypothesis import given

from nlcl_core import Scenario, car_paths
from nlcl_core.scenario import objects_of
from nlcl_core.studies import car_mass
from tests.core.solvers.grid.test_real_roads import busy_roads
from tests.support import assert_close

MOTORWAY = Scenario(
    road="section",
    initial=0.2,
    eta=0.2,
    dx=0.005,
    t_end=4,
    ramps=[{"start": -0.8, "end": -0.6, "rate": 0.2}, {"start": 0.5, "end": 0.8, "rate": -0.5}],
)


@given(case=busy_roads())
def test_no_car_overtakes_or_runs_a_red_light(case):
    scenario, _ = case
    run = scenario.solve()
    x = car_paths(run).x
    assert not (np.diff(x, axis=0) < -1e-9).any() or scenario.method == "lax-friedrichs"
    assert all((np.diff(row[np.isfinite(row)]) >= -1e-9).all() for row in x)
    edges = np.append(run.x, run.x[-1] + run.dx) - run.dx / 2
    for light in objects_of(scenario).lights:
        line = edges[np.abs(edges - light.x + 1e-8 * run.dx).argmin()]
        side = np.floor((x - line) / 2) if scenario.road == "ring" else np.sign(x - line)
        for start, end in light.red_phases(scenario.t_end):
            changes = np.diff(side[(run.t >= start) & (run.t <= end)], axis=0)
            assert not np.nan_to_num(changes).any()


@pytest.mark.parametrize("road", ["section", "open", "ring"])
def test_cars_drive_at_the_traffic_s_speed_and_are_as_many_as_its_mass(road):
    errors = []
    for finer in (1, 4):
        run = MOTORWAY.replace(road=road, dx=0.01 / finer, frames=1 + 100 * finer).solve()
        cars = car_paths(run)
        driven = np.diff(cars.x, axis=0) / run.t[1]
        errors.append(np.nanmax(np.abs(driven - (cars.speed[1:] + cars.speed[:-1]) / 2)))
    assert errors[1] < min(errors[0] / 3, 0.01)  # first order, as the grid is
    count = np.isfinite(cars.x).sum(axis=1)
    assert_close(count, run.density.sum(axis=1) * run.dx / car_mass(run, 24), 2.5)


def test_cars_come_and_go_only_at_ends_and_ramps():
    x = car_paths(MOTORWAY.replace(initial=0, upstream=0.2).solve()).x
    there = np.isfinite(x)
    first, last = x[1:][there[1:] & ~there[:-1]], x[:-1][there[:-1] & ~there[1:]]
    joining, leaving = (first >= -0.8) & (first <= -0.6), (last > 0.45) & (last <= 0.8)
    assert (first[~joining] < -1.45).all() and (last[~leaving] > 1.45).all()
    assert min(joining.sum(), (~joining).sum(), leaving.sum(), (~leaving).sum()) > 5
