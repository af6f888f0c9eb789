"""Both methods against exact solutions and a published table."""

import numpy as np
import pytest

from nlcl_core import Scenario
from tests.core.solvers.grid import plain_scheme
from tests.support import KERNELS, METHODS, REFERENCE, assert_close, at, l1, order

PUBLISHED = REFERENCE["published"]
TABLE_PROBLEM = Scenario(
    v1="1 - w",
    v2="q",
    initial="0.5 + 0.4 sin(pi x)",
    road="ring",
    x_min=-1,
    x_max=1,
    eta=0.1,
    t_end=0.15,
    frames=2,
)


def coarsened(run, cells):
    return run.density[-1].reshape(cells, -1).mean(axis=1)


def travelling_wave_error(dx, method, eta=0.5):
    wave = Scenario(
        road="ring",
        x_min=0,
        x_max=1,
        kernel="constant",
        initial="0.5 + 0.25 sin(4 pi x)",
        v2="q^2",
        eta=eta,
        dx=dx,
        t_end=0.7,
        method=method,
    )
    run = wave.solve()
    speed = 1 - (0.5**2 + 0.25**2 / 2) ** 2
    return l1(run, 0.5 + 0.25 * np.sinc(2 * dx) * np.sin(4 * np.pi * (run.x - speed * 0.7)))


@pytest.mark.parametrize("eta", [0.5, 2.5], ids=["within the ring", "longer than the ring"])
@pytest.mark.parametrize(
    ("method", "rate", "error"), [("godunov", 1, 2e-3), ("characteristics", 2, 2e-6)]
)
def test_the_wave_that_drivers_cannot_see_travels_unchanged(method, rate, error, eta):
    grids = [0.004, 0.002, 0.001]
    errors = [travelling_wave_error(dx, method, eta) for dx in grids]
    assert errors[-1] < error
    assert order(grids, errors) > 0.9 * rate


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize(("method", "tolerance"), [("godunov", 1e-2), ("characteristics", 2e-4)])
def test_small_waves_grow_at_the_linear_rate(method, tolerance, kernel):
    k, mean, eta, t_end = 2 * np.pi, 0.4, 0.3, 0.25
    run = Scenario(
        road="ring",
        x_min=0,
        x_max=1,
        initial="0.4 + 1e-5 cos(2 pi x)",
        v2="q^2",
        kernel=kernel,
        eta=eta,
        t_end=t_end,
        dx=0.001,
        method=method,
    ).solve()
    weights = plain_scheme.weights(kernel, eta, 1e-5)
    transform = weights @ np.exp(1j * k * 1e-5 * (np.arange(len(weights)) + 0.5))
    expected = -1j * k * (1 - mean**4 + mean * (-2 * mean**2) * (2 * mean) * transform)
    before, after = (run.density[[0, -1]] - mean) @ np.exp(-1j * k * run.x)
    assert abs(np.log(after / before) / t_end - expected) < tolerance


def test_the_front_of_a_jam():
    run = Scenario(epsilon=0.5, method="characteristics", dx=2.5e-4).solve()
    front, behind = 0.94091796875, 0.4620367
    cell = int(np.abs(run.x - front).argmin())
    q = run.density[-1]
    assert_close(q[cell + 1 :], 0.25, 1e-12)
    slope = (q[cell - 2] - q[cell - 3]) / run.dx
    left_state = q[cell - 2] + slope * (front - run.x[cell - 2])
    assert_close(left_state, behind, 2e-6)
    filled = (q[cell] - 0.25) / (left_state - 0.25)
    assert_close(run.x[cell] + (filled - 0.5) * run.dx, front, 1e-6)


@pytest.mark.parametrize("case", [case for case in REFERENCE["cases"] if "exact" in case])
def test_characteristics_meets_the_converged_reference(case):
    run = Scenario(**case["scenario"], method="characteristics").solve()
    assert_close(at(run, REFERENCE["x"]), case["exact"], 5e-6)


@pytest.mark.parametrize("kernel", ["constant", "linear", "concave"])
def test_the_published_table(kernel):
    row, problem = PUBLISHED[kernel], TABLE_PROBLEM.replace(kernel=kernel)
    fine = problem.replace(method="characteristics", dx=PUBLISHED["dx"][-1] / 16).solve()
    errors = {method: [] for method in METHODS}
    for dx in PUBLISHED["dx"]:
        for method in METHODS:
            run = problem.replace(dx=dx, method=method, time_step=dx / (2 + row["c"] * dx)).solve()
            errors[method].append(l1(run, coarsened(fine, len(run.x))))
    np.testing.assert_allclose(errors["godunov"], row["godunov_measured"], rtol=0.02, atol=0)
    assert np.less(errors["godunov"], row["first_order"]).all()
    assert np.less(errors["characteristics"], row["second_order"]).all()
    assert order(PUBLISHED["dx"], errors["characteristics"]) > 2


@pytest.mark.parametrize("kernel", KERNELS)
def test_a_ring_shorter_than_the_look_ahead_equals_the_plain_sum(kernel):
    run = Scenario(
        road="ring",
        x_min=0,
        x_max=0.4,
        eta=1,
        dx=0.01,
        v2="q",
        kernel=kernel,
        initial="0.2 + 0.6(x < 0.1)",
    ).solve()
    gamma = plain_scheme.weights(kernel, 1, 0.01)
    start = np.where(run.x < 0.1, 0.8, 0.2)
    expected = plain_scheme.march(
        start, lambda w: 1 - w**2, lambda q: q, gamma, 0.01, run.time_step, 0.5, ring=True
    )
    assert_close(run.density[-1], expected, 1e-11)


def test_the_front_at_a_green_light():
    # It moves at V1(0) = 1, and the density behind it obeys l' = −γ(0) l², so l = 1/(1 + 4t).
    run = Scenario(initial="x < 0", v1="1 - w", v2="q", method="characteristics", t_end=1).solve()
    assert_close(run.density[-1][run.x > 1.0005], 0, 1e-12)
    behind = (run.x > 0.95) & (run.x < 0.995)
    assert_close(np.polyfit(run.x[behind] - 1, run.density[-1, behind], 3)[-1], 1 / 5, 1e-6)
