"""Characteristics on kinks, seams, steep slopes and thin gaps, and the speeds at its markers."""

import numpy as np
import pytest

from nlcl_core import Scenario, load_run
from nlcl_core.scenario import write_run
from tests.support import assert_close, l1, setback

SHARP = Scenario(method="characteristics", frames=4)
TABLE = [[-0.5004, 0.25], [-0.5002, 0.75], [0.5001, 0.75], [0.5004, 0.25]]


def errors(scenario):
    """L1 errors by frame and the largest error of the speed, against a third of the cell width."""
    pad = 0 if scenario.road == "ring" else scenario.dx / 3
    fine = scenario.replace(
        dx=scenario.dx / 3, x_min=scenario.x_min - pad, x_max=scenario.x_max + pad
    ).solve()
    run = scenario.solve()
    gap = run.density - fine.density.reshape(*run.density.shape, 3).mean(axis=2)
    return np.abs(gap).sum(axis=1) * run.dx, np.abs(run.speed - fine.speed[:, 1::3]).max()


@pytest.mark.parametrize(
    ("changes", "bound"),
    [
        ({}, 3e-8),
        ({"kernel": "1 + cos(pi s)"}, 5e-8),
        ({"kernel": "constant"}, 1e-6),
        ({"initial": TABLE}, 5e-6),
        ({"initial": "0.5 + 0.25 tanh(x/0.0001)"}, 5e-6),
        ({"initial": "0.5 + x/4", "road": "ring", "kernel": "constant", "dx": 0.002}, 1e-5),
    ],
)
def test_the_error_in_every_frame(changes, bound):
    assert errors(SHARP.replace(**changes))[0].max() < bound


@pytest.mark.parametrize(
    ("initial", "mass_up_to"),
    [
        ("0.2 + x", lambda x: 0.2 * x + x**2 / 2),
        ("0.2 + |x - 0.2003|", lambda x: 0.2 * x + (x - 0.2003) * np.abs(x - 0.2003) / 2),
    ],
)
def test_a_wave_with_a_seam_and_a_kink_travels_unseen(initial, mass_up_to):
    ring = {"road": "ring", "x_min": 0, "x_max": 0.5, "kernel": "constant", "v2": "q"}
    run = SHARP.replace(initial=initial, **ring).solve()
    lap = mass_up_to(0.5) - mass_up_to(0)
    laps, start = np.divmod(np.linspace(0, 0.5, 501) - 0.5 * (1 - (lap / 0.5) ** 2), 0.5)
    assert l1(run, np.diff(mass_up_to(start) + laps * lap) / run.dx) < 2e-7


def test_an_unseen_wave_keeps_its_speed():
    wave = SHARP.replace(initial="0.5 + 0.25 sin(4 pi x)", road="ring", kernel="constant", dx=0.01)
    assert np.ptp(wave.solve().speed) < 1e-10


def test_rising_data_stay_rising_under_an_abrupt_kernel():
    queue = {"initial": "0.3 + 0.7(x > 0.5)", "v1": "1 - w", "epsilon": 0.474, "alpha": 0.86}
    run = SHARP.replace(kernel="constant", eta=1, dx=0.002, t_end=0.4, frames=21, **queue).solve()
    assert setback(run.density) < 1e-9


def test_speeds_are_read_from_the_markers():
    scenario = SHARP.replace(eta=0.01, t_end=0.03, x_min=-0.7, x_max=0.7)
    assert errors(scenario)[1] < 5e-4
    # At t = 0 the jam's front lies d ahead, and holds 1 − (1 − d/η)² of the linear kernel.
    run = scenario.solve()
    share = 1 - (1 - np.clip((0.5 - run.x) / 0.01, 0, 1)) ** 2
    w = 0.15625 + share * (0.65625 - 0.15625)
    assert_close(run.speed[0, run.x > 0], 1 - w[run.x > 0] ** 2, 1e-11)


@pytest.mark.parametrize("road", ["open", "ring"])
def test_a_saved_run_keeps_its_speeds(road, tmp_path):
    run = SHARP.replace(dx=0.01, road=road, t_end=2).solve()
    with open(tmp_path / "run.npz", "wb") as file:
        write_run(run, file)
    assert_close(load_run(tmp_path / "run.npz").speed, run.speed, 0)


def test_an_initial_density_takes_its_limit_at_a_lone_point():
    run = SHARP.replace(initial="0.5 + 0.2 sin(pi x)/(pi x)", dx=0.01).solve()
    assert_close(run.density[0, 1:-1], 0.5 + 0.2 * np.sinc(run.x[1:-1]), 1e-5)
