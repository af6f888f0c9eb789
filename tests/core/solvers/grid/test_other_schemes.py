"""Lax–Friedrichs and MUSCL against plain sums, measured tables and their orders."""

import numpy as np
import pytest

from nlcl_core import Scenario
from tests.core.solvers.grid.plain_road import PlainRoad
from tests.core.solvers.grid.plain_scheme import standard_jam, weights
from tests.support import KERNELS, REFERENCE, assert_close, l1, order

each_scheme = pytest.mark.parametrize("method", ["lax-friedrichs", "muscl"])


def v2(q):
    return q - 0.5 * q * (1 - q)


@each_scheme
@pytest.mark.parametrize("road", ["open", "ring"])
@pytest.mark.parametrize(
    ("kernel", "eta", "top"),
    [*((kernel, 0.63, 1) for kernel in KERNELS), ("linear", 0.02, 1), ("linear", 0.3, 0.3)],
)
def test_they_equal_the_plain_sum_at_their_own_step(method, road, kernel, eta, top):
    dx = 0.05
    run = Scenario(
        method=method, road=road, kernel=kernel, eta=eta, dx=dx, v1=f"{top} - w", t_end=0.3
    ).solve()
    gamma = weights(kernel, eta, dx)
    size, coupling = max(abs(top - v2(0.25)), abs(top - v2(0.75))), gamma[0] * 1.25 * 0.75
    bound = dx / (2 * size + coupling if method == "muscl" else size + 2 * coupling)
    assert_close(run.time_step / bound, 1, 1e-6)
    margin = 0 if road == "ring" else 120
    edges = run.x[0] + (np.arange(-margin, len(run.x) + margin + 1) - 0.5) * dx
    plain = PlainRoad(
        edges,
        lambda w: top - w,
        v2,
        gamma,
        method,
        ends=(lambda _: (0.25, 0.25)) if margin else None,
        viscosity=(size + dx / run.time_step) / 2,
    )
    expected = plain.march(standard_jam(edges[1:] - dx / 2, dx), run.time_step, 0.3)
    assert_close(run.density[-1], expected[margin : margin + len(run.x)], 1e-11)
    assert any("cars reverse" in warning for warning in run.warnings) == (top < 1)


@pytest.mark.parametrize(
    ("dx", "errors"), [(0.004, [7.19e-3, 6.32e-3, 4.12e-3]), (0.001, [2.58e-3, 2.43e-3, 1.59e-3])]
)
def test_the_errors_that_an_independent_solver_measured(dx, errors):
    scenario = Scenario(road="ring", dx=dx, frames=2)
    exact = scenario.replace(method="characteristics").solve().density[-1]
    methods = ("lax-friedrichs", "godunov", "muscl")
    assert_close([l1(scenario.replace(method=m).solve(), exact) for m in methods], errors, 1e-5)


@pytest.mark.parametrize("kernel", ["constant", "linear", "concave"])
def test_muscl_has_order_two_and_beats_the_published_table(kernel):
    published = REFERENCE["published"]
    smooth = Scenario(
        v1="1 - w",
        v2="q",
        initial="0.5 + 0.4sin(pi x)",
        road="ring",
        x_min=-1,
        x_max=1,
        eta=0.1,
        t_end=0.15,
        frames=2,
        kernel=kernel,
    )
    fine = smooth.replace(method="characteristics", dx=published["dx"][-1] / 8).solve().density[-1]
    runs = [smooth.replace(method="muscl", dx=dx).solve() for dx in published["dx"]]
    errors = np.array([l1(run, fine.reshape(len(run.x), -1).mean(axis=1)) for run in runs])
    assert (errors < 0.6 * np.array(published[kernel]["second_order"])).all()
    assert_close(order(published["dx"], errors), 2, 0.1)


@each_scheme
@pytest.mark.parametrize(
    "changes",
    [{"t_end": 2}, {"eta": 0.004}, {"kernel": "exponential"}, {"v1": "0.4 - w"}, {"t_end": 0.02}],
)
def test_a_wider_window_changes_nothing(method, changes):
    scenario = Scenario(**{"dx": 0.005, "frames": 5, "method": method, **changes})
    narrow, wide = (scenario.replace(x_min=-x, x_max=x).solve() for x in (0.6, 4))
    inside = np.abs(wide.x) < 0.601
    assert_close(narrow.density, wide.density[:, inside], 1e-9)
    assert_close(narrow.speed, wide.speed[:, inside], 1e-9)
    assert narrow.mass_error < 1e-12


@each_scheme
def test_a_frame_is_a_shortened_step(method):
    long, short = (
        Scenario(method=method, dx=0.01, t_end=t_end, frames=frames).solve()
        for t_end, frames in [(0.5, 6), (0.3, 2)]
    )
    assert_close(long.density[3], short.density[-1], 1e-13)


@each_scheme
def test_outside_the_theorems_the_density_stays_positive(method):
    run = Scenario(method=method, v1="w", v2="q", dx=0.01, t_end=0.4).solve()
    assert run.stopped_at is None and run.density.max() > 1 and run.density.min() >= 0
