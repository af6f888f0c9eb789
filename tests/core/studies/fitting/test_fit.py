"""Fits find what made a recording, never look at the held-out part, and say what they doubt."""

import json
import pickle
import subprocess
import sys

import numpy as np
import pytest

from nlcl_core import Scenario, Traffic
from nlcl_core.studies import Fitting, fit, replay
from nlcl_core.studies.fitting.verdict import RIVALS, compared, failure_of, verdict_of
from tests.core.studies.fitting.made_up import (
    ETA,
    JAM,
    SPEED,
    diffusing,
    far_sighted,
    made_up,
    us101,
)
from tests.support import assert_close

PLAIN = Scenario(v1="1 - w", v2="q")
UNITS = {"length": 100, "speed": SPEED, "density": JAM}


@pytest.fixture(scope="module")
def result():
    return fit(made_up(), PLAIN, vary=["eta", "speed", "jam_density"])


def short():
    return made_up().crop(x=(0, 300), t=(0, 60))


def test_it_finds_what_made_the_recording(result):
    for name, true, share in (
        ("eta", ETA, 0.15),
        ("speed", SPEED, 0.08),
        ("jam_density", JAM, 0.03),
    ):
        assert result.values[name] == pytest.approx(true, rel=share)
        low, high = result.ranges[name]
        assert low < result.values[name] < high
        assert result.curves[name][:, 1].min() == pytest.approx(
            result.training_error["model"], 1e-3
        )
    assert result.error["model"] < 0.04
    # Its short waves have faded by the held-out part, where looking ahead acts as diffusion does.
    assert result.verdict.startswith("Looking ahead does no better here than plain diffusion. It")
    assert "does beat the same laws without it" in result.verdict
    assert result.warnings == ()
    assert str(result).endswith(result.verdict)


def test_the_errors_are_as_defined(result):
    measured = made_up().density
    along = np.linspace(0, 1, measured.shape[1])
    straight = measured[:, :1] * (1 - along) + measured[:, -1:] * along
    for errors, times in ((result.training_error, slice(30)), (result.error, slice(30, None))):
        assert list(errors) == ["model", "local", "triangular", "diffusion", "interpolation"]
        for name, predicted in (("model", result.predicted), ("interpolation", straight)):
            miss, size = (predicted - measured)[times, 1:-1], measured[times, 1:-1]
            assert errors[name] == pytest.approx(np.sqrt(np.mean(miss**2) / np.mean(size**2)))
    assert_close(result.predicted[[0, 30]], measured[[0, 30]], 1e-9)


def test_the_fitted_scenario_repeats_the_prediction(result):
    scenario = Scenario.from_link(result.scenario.to_link())
    run, units = scenario.solve(), scenario.units
    assert_close(run.t * 3.6 * units["length"] / units["speed"], made_up().t, 1e-9)
    solved = [np.interp(made_up().x, run.x * units["length"], row) for row in run.density]
    assert_close(units["density"] * np.array(solved)[1:30, 1:-1], result.predicted[1:30, 1:-1], 0.1)


def test_nothing_held_out_changes_the_fit_and_a_search_can_rest_as_json():
    traffic = short()
    first = fit(traffic, PLAIN)
    density = traffic.density.copy()
    density[8:] = np.random.default_rng(0).uniform(0, 900, density[8:].shape)
    density[9, 0] = np.nan
    other = Traffic(traffic.x, traffic.t * np.where(traffic.t > 30, 1.5, 1), density)
    state = Fitting(other, PLAIN, None, 0.5).start()
    while not (fitting := Fitting(other, PLAIN, None, 0.5)).has_ended(state):
        state = json.loads(json.dumps(fitting.step(state, lambda _: None)))
    second = fitting.result(state, lambda _: None)
    assert (second.values, second.baselines) == (first.values, first.baselines)
    assert second.training_error == first.training_error
    assert second.error["model"] > 3 * first.error["model"]
    assert second.clipped > 0.3 and "were clipped" in str(second)


def test_it_says_what_the_data_do_not_fix_and_what_sits_on_a_bound():
    own = {"vmax": [1, 0.5, 2], "slope": [0.3, 0.1, 0.6]}
    laws = Scenario(v1="vmax*(1 - slope*w)", v2="q", parameters=own, eta=0.7, units=UNITS)
    result = fit(short(), laws, vary=["vmax", "speed", "slope"])
    doubts = " ".join(result.warnings)
    assert "slope sits on its upper bound, 0.6" in doubts
    assert "vmax is not fixed by the data" in doubts  # only its product with the speed is
    assert "eta was held at 70 m" in doubts
    assert result.scenario.parameters["vmax"] == [result.values["vmax"], 0.5, 2]


def test_looking_ahead_gets_no_credit_for_traffic_without_it():
    """A jam of the local model, which dissolves from its front in an exact fan."""
    x, t = np.linspace(0, 400, 21), np.arange(20, 68, 2.0)
    density = 150 * np.clip((1 - (x - 300) / (15 * t[:, None])) / 2, 0.1, 0.9)
    noise = np.random.default_rng(0).normal(1, 0.01, density.shape)
    verdict = fit(Traffic(x, t, density * noise), PLAIN).verdict
    assert "no better here than the same laws without it" in verdict


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"vary": ["epsilon"]}, "epsilon changes nothing"),
        ({"vary": ["jam"]}, "'jam' cannot be varied"),
        ({"vary": []}, "vary: is empty"),
        ({"hold_out": 1}, "hold_out: 1 is out of range"),
        ({"hold_out": 0.1}, "three or more"),
        ({"scenario": PLAIN.replace(zones=[{"start": 0, "end": 1, "limit": 0.5}])}, "uniform road"),
        ({"traffic": short().crop(x=(0, 30))}, "three places"),
        ({"traffic": Traffic([0, 1, 2], range(8), [[np.nan, 1, 1]] * 8)}, "crop that place off"),
        ({"traffic": Traffic([0, 1, 2], range(8), np.zeros((8, 3)))}, "no traffic"),
    ],
)
def test_bad_input_is_named(changes, words):
    with pytest.raises(ValueError, match=words):
        fit(**{"traffic": short(), "scenario": PLAIN, **changes})


@pytest.mark.parametrize(
    ("rival", "rank"),
    [
        ([1.05] * 8, 0),  # steady, but slight
        ([1.2] * 8, 1),
        ([1] * 7 + [2.5], 0),  # one period alone
        ([1] * 7 + [30], 1),
        ([0.8] * 8, -1),
    ],
)
def test_a_gain_is_large_or_steady(rival, rank):
    assert compared(np.ones(8), np.array(rival)) == rank


def test_a_far_look_ahead_is_told_from_diffusion():
    result = fit(far_sighted(), PLAIN)
    assert result.verdict.startswith("Looking ahead does better here than the same laws without it")
    assert "plain diffusion" in result.verdict and not result.failed
    assert result.values["eta"] == pytest.approx(201, rel=0.1)


def test_diffusion_is_not_taken_for_looking_ahead():
    result = fit(diffusing(), PLAIN)
    assert result.verdict.startswith("Looking ahead does worse here than plain diffusion.")
    assert result.error["diffusion"] < result.error["model"] < result.error["local"]
    found = result.baselines["diffusion"]
    assert found == pytest.approx({"speed": SPEED, "jam_density": JAM, "diffusion": 250}, rel=0.1)
    assert result.warnings == () and "m²/s" in str(result)

    copy = pickle.loads(pickle.dumps(result))
    assert str(copy) == str(result) and len(repr(copy).splitlines()) < 8
    assert copy.to_xarray()["error"].sel(contender="diffusion") == result.error["diffusion"]


def test_a_recording_read_against_its_direction_fails():
    traffic = diffusing()
    result = fit(Traffic(-traffic.x[::-1], traffic.t, traffic.density[:, ::-1]), PLAIN)
    assert result.failed and str(result).startswith("The fit failed: the cars seem to drive")
    assert result.warnings[0] == result.verdict and 'direction="decreasing"' in result.warnings[1]


def test_undercounted_ends_and_an_absurd_speed_are_said_first():
    x, t = np.arange(0.0, 300, 15), np.arange(0.0, 60, 4)
    standing = np.tile(np.where(x > 0, 60 + 30 * np.sin(x / 40), 10), (len(t), 1))
    result = fit(Traffic(x, t, standing), PLAIN)
    assert result.verdict.startswith("The fit failed: ")
    assert "speed sits on its lower bound, 5 km/h" in result.verdict
    assert "crop it to x from 15 to 285 m" in result.warnings[1]


def test_a_replay_starts_afresh_after_a_hole():
    whole = diffusing()
    t = whole.t + 86400 * (np.arange(len(whole.t))[:, None] >= [10, 40, 59]).sum(axis=1)
    outcome = replay(Traffic(whole.x, t, whole.density), PLAIN, SPEED, JAM, 0.5, lambda _: None)
    assert_close(outcome.predicted[[10, 40, 59]], whole.density[[10, 40, 59]], 1e-9)
    alone = replay(whole.crop(t=whole.t[[10, 49]]), PLAIN, SPEED, JAM, 0.5, lambda _: None)
    assert_close(outcome.predicted[10:30], alone.predicted[:20], 1e-6)
    assert "afresh after each hole" in outcome.warnings[0]


def test_credit_needs_a_win_over_every_rival_and_a_straight_line_must_lose():
    level = np.full(8, 0.01)
    squares = {"model": level} | dict.fromkeys(RIVALS, 4 * level)
    assert verdict_of(squares, looks_ahead=True).startswith("Looking ahead does better")
    for rival in RIVALS:
        verdict = verdict_of(squares | {rival: level}, looks_ahead=True)
        assert verdict.startswith(f"Looking ahead does no better here than {RIVALS[rival]}.")
    unsolved = squares | {"diffusion": np.nan * level}
    assert verdict_of(unsolved, looks_ahead=True).startswith("Looking ahead could not be compared")
    assert failure_of(squares, []) is None
    assert "failed: a straight line" in failure_of(squares | {"interpolation": level / 2}, [])


def test_scipy_waits_until_a_fit_runs():
    code = "import sys, nlcl_core.studies; sys.exit('scipy' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_us_101():
    result = fit(us101(), Scenario(v1="1 - w", v2="p"))
    assert result.predicted.shape == (520, 96)
    assert result.error["model"] < 0.235
    assert result.error["local"] < 0.255
    assert result.error["triangular"] < 0.24
    assert result.error["interpolation"] == pytest.approx(0.295, abs=5e-4)
    assert result.error["diffusion"] < 0.225
    assert "does no better here than the triangular law and plain diffusion" in result.verdict
