"""A run's numbers do not depend on its company."""

import random

import numpy as np
import pytest

from nlcl_core import Kernel, Scenario
from nlcl_core.scenario import Plan, solve_all
from nlcl_core.solvers.grid import in_batches
from nlcl_core.solvers.grid.convolution import Convolution
from tests.support import KERNELS, MODELS, SCHEMES, assert_close

VARIANTS = [
    {},
    {"epsilon": 1, "eta": 0.01},
    {"epsilon": 0, "alpha": 0},
    {"kernel": "exponential", "eta": 1},
    {"kernel": "constant", "eta": 4, "time_step": "cfl"},
    {"initial": "0.9(x > 1.3)", "v1": "sqrt(1 - w)", "t_end": 0.01},
    {"initial": "if(x < -1.4, 0.8, 0)", "v1": "min(1, 0.25(1/w - 1))", "v2": "q"},
    {"initial": "0.3", "frames": 90},
    {"v1": "0.6 - w", "time_step": 0.004},  # cars reverse
    {"kernel": "s"},  # the range grows, and the step follows it
    {"v1": "max(1 - w, 0.2)(w < 1.1)", "v2": "q", "t_end": 0.1},
]


def assert_as_alone(scenarios):
    for scenario, run in zip(scenarios, solve_all(scenarios), strict=True):
        alone = scenario.solve()
        assert (run.scenario, run.warnings, run.steps) == (scenario, alone.warnings, alone.steps)
        for name in ("t", "density", "inflow", "outflow", "ramp_inflow", "average"):
            assert_close(getattr(run, name), getattr(alone, name), 1e-11)


def some_objects(choose):
    places = [-1.5, -0.31, 0, 0.02, 0.77, 1.5]
    spans = [dict(zip(("start", "end"), sorted(choose.sample(places, 2)), strict=True))] * 2
    lights = [
        {"x": choose.choice(places), "red": choose.random(), "green": 0.2, "offset": 0.1}
        for _ in range(choose.randrange(4))
    ]
    zones = [{**span, "limit": choose.random()} for span in spans[: choose.randrange(3)]]
    ramps = [{**span, "rate": choose.uniform(-1, 1)} for span in spans[: choose.randrange(2)]]
    return {"lights": lights, "zones": zones, "ramps": ramps}


@pytest.mark.parametrize("road", ["open", "ring", "section"])
@pytest.mark.parametrize("method", SCHEMES)
@pytest.mark.parametrize("with_objects", [False, True])
def test_rows_that_differ_in_everything(road, method, with_objects):
    base, choose = Scenario(road=road, method=method, dx=0.05, frames=4), random.Random(1)
    if road == "section":
        base = base.replace(upstream="0.3 + 0.2 sin(5t)")
    scenarios = [
        base.replace(**keys, model=model, **(some_objects(choose) if with_objects else {}))
        for keys in VARIANTS
        for model in (*MODELS, "local")
    ]
    batches = list(in_batches([Plan(scenario).solver for scenario in scenarios]))
    assert len(batches) <= 5
    assert_as_alone(scenarios)


def test_long_rows_share_a_batch_only_if_they_share_a_kernel():
    base = Scenario(t_end=0.1, frames=3)
    scenarios = [*(base.replace(model=model) for model in MODELS), base.replace(eta=0.2)]
    batches = in_batches([Plan(scenario).solver for scenario in scenarios])
    assert [len(batch) for batch in batches] == [3, 1]
    assert_as_alone(scenarios)


def test_runs_that_blow_up_or_lose_their_values_leave_the_others_alone():
    laws = ["w", "sqrt(0.8 - w) + 3w", "1 - w", "1 - w^2"]
    common = {"kernel": "s", "v2": "q", "road": "ring", "method": "muscl", "dx": 0.02, "eta": 0.1}
    scenarios = [Scenario(v1=law, t_end=1.5, frames=9, **common) for law in laws]
    stopped = [run.stopped_at is not None for run in solve_all(scenarios)]
    assert stopped[1] and not all(stopped)
    assert_as_alone(scenarios)


def test_runs_on_other_grids_and_by_other_methods_keep_their_order():
    changes = [{"method": "characteristics"}, {"dx": 0.1}, {}, {"time_step": 0.08}, {"dx": 0.001}]
    assert_as_alone(
        [Scenario(dx=0.05, frames=3, t_end=0.2).replace(**keys) for keys in changes * 2]
    )


@pytest.mark.parametrize("periodic", [False, True])
@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize(
    "cells_seen", [[0.4], [7], [40] * 3, [123.4], [500] * 2, [2000], [9000], [3, 40], [9, 700, 1]]
)
@pytest.mark.parametrize("offset", [0, -5, -80])
def test_the_convolution_equals_the_plain_sum(kernel, cells_seen, periodic, offset):
    weights = [Kernel(kernel, eta=seen * 1e-3).weights(1e-3) for seen in cells_seen]
    for cells in (3, 64, 1001):
        values = np.random.default_rng(cells).random((len(weights), cells))
        convolve = Convolution(weights, cells, slice(0, cells), periodic=periodic, offset=offset)
        sums = convolve(values.ravel()).reshape(values.shape)
        for row, own, found in zip(values, weights, sums, strict=True):
            padded = np.pad(row, (-offset, len(own)), "wrap" if periodic else "edge")
            assert_close(found, np.correlate(padded, own, "valid")[:cells], 1e-13)
