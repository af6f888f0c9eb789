"""A fit's trial models give what the same scenarios give."""

import numpy as np

from nlcl_core import Scenario
from nlcl_core.scenario import model_of
from nlcl_core.studies import example_traffic, replay
from nlcl_core.studies.fitting.candidates import Candidate, MeasuredSection, Trial, replay_trials
from tests.support import assert_close

# The times lie closer than any row's step, so both solvers take the same steps.
X, T = np.array([0, 0.1, 0.25, 0.5, 0.6, 0.85, 1]), np.linspace(0, 1, 501)
FIRST = np.array([0.3, 0.2, 0.6, 0.8, 0.4, 0.5, 0.7])
SECTION = MeasuredSection(X, T, FIRST, 0.3 + 0.1 * np.sin(3 * T), 0.7 + 0.25 * np.sin(4 * T), 0, 1)
BASE = Scenario(
    road="section",
    x_min=0,
    x_max=1,
    dx=1 / 50,
    t_end=1,
    frames=501,
    method="muscl",
    time_step=0.002,
    initial=np.column_stack([X, FIRST]),
    upstream=np.column_stack([T, SECTION.upstream]),
    downstream=np.column_stack([T, SECTION.downstream]),
)
VARIANTS = [
    {"eta": 0.13},
    {"alpha": 0.4, "kernel": "exponential"},
    {"model": "velocity"},
    {"v1": "exp(-3w)", "v2": "sqrt(q)", "kernel": "1 + cos(pi s)", "eta": 0.01},
    {"v1": "min(1, 0.3(1/w - 1))", "v2": "q", "eta": 2},
    {"v1": "0.5 - w", "v2": "q", "eta": 0.2},  # cars reverse
    {"v1": "1 - w", "v2": "q", "kernel": "1 + s/2", "eta": 0.3},  # no maximum principle
    {"eta": 0.2, "saturation": "1 - q", "reaction_time": 0.05, "look_behind": 0.03},
    {"eta": 0.3, "reaction_time": 0.02, "memory": "delay"},
]


def replay_candidates(section, candidates, cells):
    trials = [Trial(section, candidate, cells) for candidate in candidates]
    return np.array(replay_trials(trials, lambda _: None))


def replayed(scenarios, cells):
    candidates = [Candidate(model_of(scenario), 1, 1, 1) for scenario in scenarios]
    return replay_candidates(SECTION, candidates, cells)[:, 1:, 1:-1]


def solved(scenario):
    run = scenario.solve()
    return np.array([np.interp(X[1:-1], run.x, row) for row in run.density[1:]])


def test_each_row_agrees_with_muscl():
    scenarios = [BASE.replace(**keys) for keys in VARIANTS]
    for row, scenario in zip(replayed(scenarios, 50), scenarios, strict=True):
        assert_close(row, solved(scenario), 1e-11)


def test_local_rows_converge_to_godunov_s_solution():
    laws = ["1 - w", "min(1, 0.4(1 - w)/max(w, 0.01))", "(1 - w)(1 + 0.5cos(14w))"]
    scenarios = [BASE.replace(model="local", v1=law, v2="q", time_step="cfl") for law in laws]
    for row, scenario in zip(replayed(scenarios, 200), scenarios, strict=True):
        assert np.abs(row - solved(scenario.replace(dx=0.001))).mean() < 4e-3


def test_a_row_that_fails_leaves_the_others_alone():
    good = model_of(BASE)
    bad = [model_of(Scenario(v1=law, v2="q", initial="0.1")) for law in ("sqrt(0.5 - w)", "w")]
    candidates = [Candidate(model, 1, 1, 1) for model in (*bad, good)]
    rows = replay_candidates(SECTION, candidates, 50)
    assert np.isnan(rows[:2]).all()
    assert_close(rows[2, 1:, 1:-1], solved(BASE), 1e-11)


def test_diffusion_holds_the_exact_standing_shock():
    """With f = v q (1 − q), q = 1/2 + a tanh(a v x / D) does not move."""
    x, t, speed, diffusion = np.linspace(-300, 300, 61), np.linspace(0, 120, 4), 20, 400
    wave = 0.5 + 0.3 * np.tanh(0.3 * speed * x / diffusion)
    section = MeasuredSection(x, t, wave, np.full(4, wave[0]), np.full(4, wave[-1]), -300, 300)
    model = model_of(Scenario(model="local", v1="1 - w", v2="q"))
    candidates = [Candidate(model, 70, speed, 1, diffusion=each) for each in (diffusion, 0)]
    kept, sharpened = replay_candidates(section, candidates, 120)[:, -1]
    assert_close(kept, wave, 1e-3)
    assert np.abs(sharpened - wave).max() > 0.2


def test_a_reaction_time_keeps_its_seconds_at_any_trial_speed():
    units = {"length": 500, "speed": 90, "density": 160}
    scenario = Scenario(units=units, eta="90 m", reaction_time="1.5 s", look_behind="10 m")
    slow, prompt = (
        replay(example_traffic(), each, 45, 200, 0.5, lambda _: None, draft=True)
        for each in (scenario, scenario.replace(reaction_time=0))
    )
    assert_close(slow.scenario.reaction_time * 500 / (45 / 3.6), 1.5, 1e-12)
    as_bare = Scenario(**slow.scenario.to_dict())
    again = replay(example_traffic(), as_bare, 45, 200, 0.5, lambda _: None, draft=True)
    assert_close(again.predicted, slow.predicted, 1e-9)
    assert np.abs(slow.predicted - prompt.predicted).max() > 1
