"""What a notebook does with our values: shows them, converts them, and sends them to processes."""

import math
import pickle
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

from nlcl_core import (
    Kernel,
    Model,
    Road,
    Scenario,
    car_paths,
    check_theorems,
    limits,
    read_profile,
    read_traffic,
    solve,
)
from nlcl_core.studies import example_traffic
from tests.support import assert_close

SMALL = Scenario(dx=0.02, frames=5)
MODEL = Model(v1=lambda w: 1 - w, v2=np.sqrt, kernel=Kernel("linear", eta=0.3))
POINTS = ((0.0, 0.2), (1.0, 0.6), (2.0, 0.1))
X, Q = zip(*POINTS, strict=True)
TABLES = {
    "array": np.array(POINTS),
    "unnamed": pd.DataFrame(POINTS),
    "turned round": pd.DataFrame({"density": Q, "x": X}),
    "among others": pd.DataFrame({"v": Q[::-1], "q": Q, "x": X}),
    "series": pd.Series(Q, index=X),
    "indexed": pd.DataFrame({"x": X, "q": Q}).set_index("x"),
    "structured": np.array(list(zip(Q, X, strict=True)), [("q", float), ("x", float)]),
}


@pytest.mark.parametrize("name", TABLES)
def test_a_data_frame_or_an_array_serves_as_points(name):
    table = TABLES[name]
    scenario = Scenario(road="section", initial=table, upstream=table, downstream=table)
    assert scenario.initial == scenario.upstream == scenario.downstream == POINTS
    assert read_profile(table) == POINTS
    own, plain = (solve(MODEL, each, Road(dx=0.1, x_max=2), t_end=0.1) for each in (table, POINTS))
    assert_close(own.density, plain.density, 0)


def test_a_data_frame_serves_as_road_objects_and_as_a_recording():
    lights = [{"x": 0, "red": 1, "green": 2}, {"x": 1, "red": 2, "green": 1, "offset": 0.5}]
    assert Scenario(lights=pd.DataFrame(lights)) == Scenario(lights=lights)
    with pytest.raises(ValueError, match=r"upstream: has the columns \[a, b, c\]"):
        Scenario(upstream=pd.DataFrame(np.ones((2, 3)), columns=list("abc")))
    traffic, units = example_traffic(), {"x": "m", "t": "s", "density": "veh/km"}
    density = traffic.to_xarray()["density"]
    for read in (
        read_traffic(density.to_dataframe(), **units),
        read_traffic(density.to_dataframe().reset_index(), **units),
        read_traffic(density.to_pandas(), **units),
    ):
        assert_close(read.density, traffic.density, 0)
        assert_close(read.x, traffic.x, 0)


@pytest.mark.parametrize(
    "keys",
    [
        {"method": "characteristics"},
        {"road": "section", "ramps": [{"start": 0, "end": 1, "rate": 0.1}], "upstream": "0.2 + t"},
    ],
)
def test_a_run_pickles_whole_whatever_the_limits(keys):
    run = SMALL.replace(**keys).solve()
    with limits(cells=10):
        copy = pickle.loads(pickle.dumps(run))
    assert copy.scenario == run.scenario
    for name in ("density", "speed", "ramp_inflow", "mass_error"):
        assert_close(getattr(copy, name), getattr(run, name), 0)


def test_a_process_pool_solves_scenarios_and_reports_errors():
    cases = [SMALL.replace(eta=eta) for eta in (0.1, 0.2)]
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        for case, run in zip(cases, pool.map(Scenario.solve, cases), strict=True):
            assert_close(run.speed, case.solve().speed, 0)
        error = pool.submit(Scenario, eta=-1).exception()
    assert (error.key, str(error).count("eta:")) == ("eta", 1)


@pytest.mark.parametrize(
    ("method", "road", "looks_ahead"),
    [
        ("godunov", {}, True),
        ("characteristics", {"ring": True}, True),
        ("muscl", {"section": True}, True),
        ("godunov", {}, False),
    ],
)
def test_a_finished_run_keeps_the_laws_that_it_was_made_with(method, road, looks_ahead):
    def run_with(power):
        kernel = Kernel(lambda s: 1 - s ** power[0], eta=0.3) if looks_ahead else None
        model = Model(
            v1=lambda w: 1 - w ** power[0], v2=lambda q: math.sqrt(q * power[0] / 3), kernel=kernel
        )
        grid = Road(dx=0.02, **road)
        return solve(
            model,
            lambda x: 0.5 + 0.2 * np.tanh(power[0] * x),
            grid,
            t_end=0.2,
            frames=3,
            method=method,
        )

    power = [3]
    run, untouched = run_with(power), run_with([3])
    power.clear()  # any call of the functions would now fail
    for kept in (run, pickle.loads(pickle.dumps(run))):
        assert_close(kept.average, untouched.average, 0)
        assert_close(kept.flux, kept.density * (1 - kept.average**3), 1e-15)
        cars = car_paths(kept, cars=5)
        np.testing.assert_allclose(cars.speed, 1 - cars.average**3, rtol=0, atol=1e-14)
        bounds, monotone = check_theorems(kept)
        assert bounds.applies != ("section" in road) and bounds.observed
        assert monotone.conditions.get("V1 is concave (V1″ ≤ 0)", True)


def test_a_run_as_a_dataset():
    run = SMALL.solve()
    data = run.to_xarray()
    for name in ("density", "speed", "flux", "average"):
        assert data[name].dims == ("t", "x")
        assert_close(data[name].sel(t=0.5), getattr(run, name)[-1], 0)
    data["density"][:] = 0
    assert run.density.min() > 0.2 and '"dx": 0.02' in data.attrs["scenario"]


def test_every_value_shows_itself_in_a_few_lines_and_as_safe_html():
    long = SMALL.replace(initial=[(x / 500, 0.5) for x in range(1000)], v1="1 - w (w<2)")
    run, traffic = long.solve(), example_traffic()
    values = [long, run, car_paths(run), *check_theorems(run), traffic, MODEL, MODEL.kernel, Road()]
    for value in values:
        assert len(repr(value)) < 900 and repr(value).count("\n") < 9
        assert ElementTree.fromstring(value._repr_html_()).tag == "table"
    assert "w&lt;2" in long._repr_html_()
    assert repr(SMALL) == "Scenario(dx=0.02, frames=5)"
    assert repr(pickle.loads(pickle.dumps(MODEL.kernel))) == "Kernel('linear', eta=0.3)"
