"""The Godunov scheme against reference values, the plain sum, and each of its traps."""

import math

import numpy as np
import pytest

from nlcl_core import Kernel, Model, Road, Scenario, solve
from tests.core.solvers.grid import plain_scheme
from tests.support import KERNELS, REFERENCE, assert_close, at, l1, order


def v1(w):
    return 1 - w**2


def v2(q):
    return q - 0.5 * q * (1 - q)


@pytest.mark.parametrize("case", REFERENCE["cases"])
def test_reference_values(case):
    assert_close(at(Scenario(**case["scenario"]).solve(), REFERENCE["x"]), case["godunov"], 1e-9)


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize("eta", [0.013, 0.05, 0.3, 0.777])
def test_every_kernel_equals_the_plain_sum(kernel, eta):
    run = Scenario(kernel=kernel, eta=eta, dx=0.02).solve()
    assert_close(run.density[-1], plain_scheme.solve_standard_jam(run, v1, v2, kernel, eta), 1e-11)


@pytest.mark.parametrize(
    ("model", "compare", "outer", "inner"),
    [
        ("velocity", "same-law", lambda w: w, lambda q: v1(v2(q))),
        ("density", "same-law", lambda w: v1(v2(w)), lambda q: q),
        ("velocity", "same-v1", lambda w: w, v1),
        ("density", "same-v1", v1, lambda q: q),
        ("general", "same-v1", v1, v2),
    ],
)
def test_special_cases(model, compare, outer, inner):
    run = Scenario(model=model, compare=compare, dx=0.01).solve()
    expected = plain_scheme.solve_standard_jam(run, outer, inner, "linear", 0.5)
    assert_close(run.density[-1], expected, 1e-12)


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize(("eta", "dx"), [(0.05, 0.02), (0.004, 0.01), (0.3, 0.1), (0.5, 0.001)])
def test_weights_are_exact_and_keep_the_last_partial_cell(kernel, eta, dx):
    weights, expected = Kernel(kernel, eta=eta).weights(dx), plain_scheme.weights(kernel, eta, dx)
    assert_close(weights, expected[: len(weights)], 1e-12)
    assert expected[len(weights) :].sum() < 1e-12


def test_grids():
    run = Scenario(frames=2, t_end=1e-3).solve()
    assert (run.density.shape, run.density.dtype) == ((2, 3001), np.float64)
    assert_close(at(run, [-0.501, -0.5, -0.499, 0.5], frame=0), [0.25, 0.5, 0.75, 0.5], 1e-12)
    assert_close(Road(x_min=-0.3, x_max=0.3, dx=0.1).centres, np.arange(-3, 4) / 10, 1e-15)
    assert_close(Road(x_min=1, x_max=2, dx=0.3, ring=True).centres, [7 / 6, 1.5, 11 / 6], 1e-15)


@pytest.mark.parametrize("t_end", [0.5, 2])
def test_the_road_goes_on_beyond_the_window(t_end):
    run = Scenario(x_min=-1, x_max=1, t_end=t_end, dx=0.01).solve()
    assert_close(
        run.density[-1], plain_scheme.solve_standard_jam(run, v1, v2, "linear", 0.5), 1e-11
    )


def test_a_frame_between_two_steps_is_a_shortened_step():
    long, short = (
        Scenario(dx=0.01, t_end=t_end, frames=n).solve() for t_end, n in [(0.5, 6), (0.3, 2)]
    )
    assert_close(long.density[3], short.density[-1], 1e-13)


def test_negative_speeds_take_cars_from_the_cell_ahead():
    run = Scenario(v1="0.4 - w", dx=0.01).solve()
    expected = plain_scheme.solve_standard_jam(run, lambda w: 0.4 - w, v2, "linear", 0.5)
    assert_close(run.density[-1], expected, 1e-11)
    assert any("cars reverse" in warning for warning in run.warnings)
    assert not Scenario(dx=0.01).solve().warnings


def test_time_steps():
    first = 1 - (1 - 0.01 / 0.5) ** 2
    assert_close(Scenario(dx=0.01).solve().time_step, 0.01 / (3 * first + 1), 1e-15)
    # With V1 = 5(1 − w) and V2 = q on [0.25, 0.75], the CFL bound is below the published step.
    bound = 0.01 / (first * 5 * 0.75 + 3.75)
    for rule in ("published", "cfl"):
        assert_close(
            Scenario(v1="5(1 - w)", v2="q", dx=0.01, time_step=rule).solve().time_step, bound, 1e-10
        )
    assert Scenario(dx=0.01, time_step=0.002).solve().time_step == 0.002


def test_jumps_converge_at_order_one_half():
    grids = [4e-3, 2e-3, 1e-3, 5e-4]
    scenarios = [Scenario(epsilon=0.5, dx=dx, frames=2) for dx in grids]
    errors = [
        l1(s.solve(), s.replace(method="characteristics").solve().density[-1]) for s in scenarios
    ]
    assert_close(errors, [5.8e-3, 3.9e-3, 2.6e-3, 1.8e-3], 1e-4)
    assert 0.5 < order(grids, errors) < 0.6


def test_a_step_above_the_cfl_bound_is_taken_with_a_warning():
    run = Scenario(dx=0.01, time_step=0.0105).solve()
    assert "above the CFL bound" in run.warnings[-1]
    assert run.density.max() > 0.75


@pytest.mark.parametrize(
    "changes",
    [
        {"time_step": 0.05},
        {"time_step": 0.012, "epsilon": -1},
        {"v1": "1 + 5w^2", "v2": "q", "eta": 0.05},
        {"v1": "1 + 5w^2", "v2": "q", "eta": 0.05, "method": "characteristics"},
    ],
)
def test_a_blow_up_keeps_the_frames_so_far_and_says_when(changes):
    run = Scenario(dx=0.01, t_end=2, **changes).solve()
    assert 0 <= run.t[-1] <= run.stopped_at < 2
    assert np.isfinite(run.density).all() and len(run.density) == len(run.t)
    assert f"t = {run.stopped_at:.4g}" in run.warnings[-1]


def test_outside_the_theorems_the_step_follows_the_range():
    run = Scenario(v1="w", v2="q", dx=0.01, time_step="cfl", t_end=0.3).solve()
    assert run.density.max() > 1 and run.density.min() >= 0
    assert run.time_step < 0.01 / run.speed.max()
    expected = plain_scheme.solve_standard_jam(
        fixed := Scenario(v1="w", v2="q", dx=0.01, time_step=0.002, t_end=0.3).solve(),
        lambda w: w,
        lambda q: q,
        "linear",
        0.5,
    )
    assert_close(fixed.density[-1], expected, 1e-11)


def test_plain_python_callables_give_the_scenario_s_result():
    model = Model(
        v1=lambda w: math.exp(-w), v2=math.sqrt, kernel=Kernel(lambda s: 7 - 7 * s, eta=0.3)
    )
    run = solve(model, lambda x: 0.75 if abs(x) <= 0.503 else 0.25, Road(dx=0.01), t_end=0.5)
    typed = Scenario(
        v1="exp(-w)", v2="sqrt(q)", eta=0.3, dx=0.01, initial="0.25 + 0.5(|x| <= 0.503)"
    )
    assert_close(run.density, typed.solve().density, 1e-11)


def test_progress_rises_to_one_and_can_end_a_run():
    seen = []
    Scenario().solve(progress=seen.append)
    assert seen == sorted(seen) and len(seen) > 3 and seen[-1] == 1
    with pytest.raises(ZeroDivisionError):
        Scenario().solve(progress=lambda _: 1 / 0)


def test_average_speed_and_flux():
    run = Scenario(
        v1="1 - w", v2="q", kernel="constant", initial="0.5 + 0.2x", x_max=1, dx=0.01
    ).solve()
    inside = (run.x > -1.4) & (run.x < 0.4)
    assert_close(run.average[0, inside], 0.5 + 0.2 * (run.x[inside] + 0.25), 1e-12)
    assert_close(run.speed, 1 - run.average, 1e-15)
    assert_close(run.flux, run.density * run.speed, 0)
