"""What the paper's two examples show, and what its theorems promise."""

import numpy as np
import pytest

from nlcl_core import Scenario, check_theorems, sweep
from tests.support import METHODS, assert_close, at, setback

PREFERENCE = Scenario(v1="(1 - w)^2", epsilon=0)
RISING, FALLING = "if(x < 0, 0.25, 0.75)", "if(x < 0, 0.75, 0.25)"


def front(run):
    return run.x[np.diff(run.density[-1]).argmin()]


def test_estimation():
    study = sweep(Scenario(), "epsilon", [-1, -0.5, 0, 0.5, 1])
    centres = study.centre[:, -1]
    assert_close(centres[[0, -1]], [0.344, -0.017], 1e-3)
    assert (np.diff(centres) < 0).all()
    assert (np.diff([at(run, 0.5) for run in study.runs]) < 0).all()
    assert_close(study.peak[:, -1], [0.7218, 0.7165, 0.7133, 0.7131, 0.7172], 1e-4)
    assert study.peak[:, -1].argmin() == 3


def test_preference():
    study = sweep(PREFERENCE, "alpha", [1, 0.75, 0.5, 0.25, 0])
    assert (np.diff([front(run) for run in study.runs]) > 0).all()
    assert (np.diff(study.peak[:, -1]) < 0).all()
    assert_close(study.peak[[0, -1], -1], [0.7425, 0.7086], 1e-4)
    assert_close([at(study.runs[row], -0.5) for row in (0, -1)], [0.407, 0.503], 1e-3)


def sides(run):
    """How far the jam's back is from rising, and its front from falling."""
    q = run.density[-1]
    top = np.flatnonzero(np.abs(run.x) < 0.4)[q[np.abs(run.x) < 0.4].argmax()]
    return setback(q[: top + 1]), setback(-q[top:])


def test_the_first_example_grows_a_spike_at_the_front_and_the_second_a_bump_at_the_back():
    back, ahead = sides(Scenario(epsilon=0.5).solve())
    assert back < 1e-12 and ahead > 1e-3
    back, ahead = sides(PREFERENCE.solve())
    assert back > 1e-3 and ahead < 1e-12


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("v1", "model", "initial", "stays"),
    [
        ("1 - w^2", "general", RISING, True),
        ("1 - w^2", "general", FALLING, False),
        ("(1 - w)^2", "general", RISING, False),
        ("(1 - w)^2", "general", FALLING, True),
        *[
            (v1, "velocity", q0, True)
            for v1 in ("1 - w^2", "(1 - w)^2")
            for q0 in (RISING, FALLING)
        ],
    ],
)
def test_monotone_data_stay_monotone_exactly_where_promised(method, v1, model, initial, stays):
    run = Scenario(v1=v1, epsilon=0, model=model, initial=initial, method=method).solve()
    turned = setback(run.density if initial == RISING else -run.density)
    assert turned < 1e-10 if stays else turned > 1e-3
    check = check_theorems(run)[1]
    assert check.applies == check.observed == stays


@pytest.mark.parametrize(
    ("changes", "failing"),
    [
        ({"kernel": "s^2"}, "γ never rises"),
        ({"time_step": 0.0055}, "The time step is within the CFL bound"),
        ({"v1": "w"}, "V1 is monotone the opposite way"),
        ({"v2": "4q(1 - q)"}, "V2 is monotone on the initial range"),
    ],
)
def test_each_condition_of_the_maximum_principle_matters(changes, failing):
    run = Scenario(dx=0.005, **changes).solve()
    check = check_theorems(run)[0]
    assert not check.conditions[failing] and not check.applies and not check.observed
    assert run.density.max() > 0.751 or run.density.min() < 0.249
    assert any(failing[-10:] in warning for warning in run.warnings)


def test_v1_is_judged_on_the_averages_not_on_the_densities():
    # (1 − w)² falls on the densities [0.25, 0.75], but rises on V2's values [1.25, 1.75].
    for v2, applies in [("q", True), ("1 + q", False), ("2 - q", True)]:
        run = Scenario(v1="(1 - w)^2", v2=v2, dx=0.01).solve()
        assert check_theorems(run)[0].applies == applies


def test_the_default_keeps_its_bounds_and_is_not_monotone():
    bounds, monotone = check_theorems(Scenario(dx=0.01).solve())
    assert bounds.applies and bounds.observed and "[0.25, 0.75]" in bounds.promise
    assert not monotone.applies and monotone.observed is None
