"""What a notebook does with our values: shows them, converts them, and sends them to processes."""

import pickle

import numpy as np
import pandas as pd
import pytest

from nlcl_core import Scenario, limits, read_profile, read_traffic
from nlcl_core.studies import example_traffic
from tests.support import assert_close

SMALL = Scenario(dx=0.02, frames=5)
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
