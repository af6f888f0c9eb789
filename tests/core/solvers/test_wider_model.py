"""Saturation, reaction time and looking behind, each against something independent."""

import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nlcl_core import (
    Kernel,
    Model,
    Road,
    Scenario,
    car_paths,
    check_theorems,
    riemann_solution,
    solve,
    sweep,
)
from nlcl_core.scenario import solve_all
from tests.core.solvers.grid.plain_wider import march
from tests.core.solvers.grid.test_batches import assert_as_alone
from tests.support import MODELS, REFERENCE, assert_close, l1

TAKERS = ("godunov", "muscl")
RING = Scenario(
    v1="1 - w", v2="q", road="ring", x_min=0, x_max=1, eta=0.1, dx=0.01, method="muscl", frames=3
)
FIRM = "1 - q^20"
EACH_TERM = [
    {"saturation": "1 - q"},
    {"reaction_time": 0.05},
    {"reaction_time": 0.05, "memory": "delay"},
    {"look_behind": 0.03},
]


@pytest.mark.parametrize("method", TAKERS)
@pytest.mark.parametrize(
    ("keys", "plain"),
    [
        ({"saturation": "1 - q"}, {"g": lambda q: q * (1 - q), "turns": [0.5]}),
        (
            {"saturation": "(1 - 2q)^2 + 0.25"},  # g rises, falls and rises
            {"g": lambda q: q * ((1 - 2 * q) ** 2 + 0.25), "turns": [0.25, 5 / 12]},
        ),
        (
            {"saturation": "1 - q", "v1": "0.3 - w"},  # cars reverse
            {"g": lambda q: q * (1 - q), "turns": [0.5], "v1": lambda w: 0.3 - w},
        ),
        ({"look_behind": 0.034}, {"behind": 0.034}),
        ({"look_behind": 0.1}, {"behind": 0.1}),
        ({"reaction_time": 0.03, "memory": "delay"}, {"tau": 0.03, "delay": True}),
        (
            {"reaction_time": 0.01, "memory": "delay", "look_behind": 0.02, "saturation": "1 - q"},
            {"tau": 0.01, "delay": True, "behind": 0.02, "g": lambda q: q - q * q, "turns": [0.5]},
        ),
    ],
)
def test_each_term_equals_the_plain_solver(method, keys, plain):
    start = "0.1 + 0.7(0.3 < x < 0.6) + 0.05 sin(2 pi x)"
    scenario = RING.replace(v2="q^2", initial=start, time_step=0.001, t_end=0.1, method=method)
    run = scenario.replace(**keys).solve()
    laws = {"v1": lambda w: 1 - w, "v2": np.square, "eta": 0.1, **plain}
    q, w = march(run.density[0], 0.01, 0.001, 100, muscl=method == "muscl", **laws)
    assert_close(run.density[-1], q, 1e-10)
    assert_close(run.average[-1], w, 1e-10)
    g = plain.get("g", lambda q: q)
    assert_close(run.flux[-1], g(q) * laws["v1"](w), 1e-10)


@pytest.mark.parametrize(("method", "order"), [("godunov", 1), ("muscl", 2)])
def test_the_exponential_memory_tends_to_the_plain_solver_with_the_step(method, order):
    gaps = []
    for steps in (200, 400):
        keys = {"initial": "0.5 + 0.3 sin(2 pi x)", "t_end": 0.2, "time_step": 0.2 / steps}
        run = RING.replace(reaction_time=0.05, method=method, **keys).solve()
        laws = {"v1": lambda w: 1 - w, "v2": lambda q: q, "eta": 0.1, "tau": 0.05}
        q, w = march(run.density[0], 0.01, 0.2 / steps, steps, muscl=order == 2, **laws)
        gaps.append(max(np.abs(run.density[-1] - q).max(), np.abs(run.average[-1] - w).max()))
    assert gaps[1] < 2e-3**order and abs(np.log2(gaps[0] / gaps[1]) - order) < 0.15


@pytest.mark.parametrize("memory", ["exponential", "delay"])
@pytest.mark.parametrize("method", TAKERS)
def test_a_tiny_reaction_time_changes_neither_the_step_nor_the_run(method, memory):
    prompt = RING.replace(method=method, initial="0.2 + 0.6(x > 0.5)", time_step=0.002, frames=8)
    run, lagging = prompt.solve(), prompt.replace(reaction_time=1e-10, memory=memory).solve()
    assert lagging.steps == run.steps
    assert_close(lagging.density, run.density, 1e-7)
    assert_close(lagging.average, run.average, 1e-7)


@pytest.mark.parametrize(
    ("level", "keys", "growth"),
    [
        (0.75, {}, -0.968),
        (0.75, {"reaction_time": 0.03}, -0.539),
        (0.75, {"reaction_time": 0.1}, 0.254),
        (0.6, {"kernel": "constant", "look_behind": 0.025}, -0.580),
        (0.6, {"kernel": "constant", "look_behind": 0.06}, 0.233),
    ],
)
def test_small_waves_grow_as_the_dispersion_relation_says(level, keys, growth):
    start = f"{level} + 1e-6 sin(2 pi x)"
    # A lag needs time to settle. Without one, shorter waves would outgrow this one in that time.
    span = 1 if "reaction_time" in keys else 0.2
    run = RING.replace(initial=start, dx=0.005, t_end=2 * span, **keys).solve()
    _, earlier, later = np.abs(np.fft.rfft(run.density)[:, 1])
    assert np.log(later / earlier) / span == pytest.approx(growth, rel=0.01)


@pytest.mark.parametrize(("left", "right"), [(0.9, 0.1), (0.1, 0.8), (0.5, 1)])
def test_the_local_arrhenius_model_has_the_exact_riemann_solution(left, right):
    keys = {"v1": "exp(-3w)", "v2": "q", "saturation": "1 - q", "reaction_time": 1}
    jump = Scenario(model="local", initial=f"if(x < 0, {left}, {right})", t_end=1, **keys)
    flux = lambda q: q * (1 - q) * np.exp(-3 * q)  # noqa: E731
    runs = [jump.replace(dx=dx).solve() for dx in (0.002, 0.00025)]
    coarse, fine = (
        l1(run, riemann_solution(flux, left=left, right=right, x=run.x, t=1)) for run in runs
    )
    assert fine < min(1e-3, coarse / 4) and not runs[0].warnings


@pytest.mark.parametrize(
    ("kernel", "error"), [("constant", 1.68e-6), ("linear", 6.92e-6), ("concave", 5.27e-6)]
)
def test_the_published_table_with_a_saturation(kernel, error):
    table = REFERENCE["published_saturation"]
    c = REFERENCE["published"][kernel]["c"]
    keys = {"saturation": "q", "v1": "w", "v2": "1 - q^2", "x_min": -1, "t_end": 0.15}
    base = RING.replace(kernel=kernel, initial="0.5 + 0.4 sin(pi x)", **keys)

    def last(dx):
        return base.replace(dx=dx, time_step=dx / (2 + c * dx)).solve().density[-1]

    fine = last(0.003125 / 8)
    sizes = REFERENCE["published"]["dx"]
    errors = [np.abs(last(dx) - fine.reshape(round(2 / dx), -1).mean(1)).sum() * dx for dx in sizes]
    assert all(np.less(errors, table["runge_kutta"][kernel]))
    assert errors[-1] == pytest.approx(error, rel=0.05)


def test_a_phantom_jam_grows_travels_backwards_and_is_cured_by_looking_further():
    bump = "0.7 + 0.02 exp(-((x - 0.5)/0.1)^2)"
    keys = {"initial": bump, "saturation": FIRM, "v1": "max(1 - w, 0)", "t_end": 6, "frames": 121}
    cases = [(0.04, 0.1), (0.2, 0.1), (0.2, 0.3)]
    calm, jam, cured = solve_all(
        [RING.replace(reaction_time=tau, eta=eta, **keys) for tau, eta in cases]
    )
    assert np.ptp(calm.density[-1]) < 0.01 and np.ptp(cured.density[-1]) < 0.02
    assert 0.9 < jam.density[-1].max() <= 1 and not jam.warnings
    phases = np.unwrap(np.angle(np.fft.rfft(jam.density[-10:])[:, 1]))
    assert (np.diff(phases) > 0).all()  # the pattern moves towards smaller x
    assert (np.diff(car_paths(jam).x, axis=0) > 0).all()


@st.composite
def wider(draw, saturations=("1", "1 - q", FIRM, "q(1 - q)")):
    eta = draw(st.floats(0.03, 0.6))
    return Scenario(
        eta=eta,
        epsilon=draw(st.floats(-1, 1)),
        v1=draw(st.sampled_from(["1 - w^2", "exp(-2w)", "max(1 - w, 0)"])),
        kernel=draw(st.sampled_from(["linear", "constant", "exponential"])),
        saturation=draw(st.sampled_from(saturations)),
        reaction_time=draw(st.sampled_from([0, 0.001, 0.04, 0.3])),
        memory=draw(st.sampled_from(["exponential", "delay"])),
        look_behind=eta * draw(st.sampled_from([0, 0, 0.1, 0.45])),
        method=draw(st.sampled_from(TAKERS)),
        model=draw(st.sampled_from([*MODELS, "local"])),
        road=draw(st.sampled_from(["open", "ring", "section"])),
        time_step=draw(st.sampled_from(["published", "cfl"])),
        dx=draw(st.sampled_from([0.025, 0.01])),
        frames=5,
    )


@given(scenario=wider())
def test_mass_is_kept_and_so_are_the_promised_bounds(scenario):
    run = scenario.solve()
    assert run.mass_error < 1e-12 and not any("Do not trust" in text for text in run.warnings)
    if scenario.model == "local" or not (scenario.reaction_time or scenario.look_behind):
        assert run.density.min() >= 0.25 - 1e-12 and run.density.max() <= 0.75 + 1e-12
    elif scenario.saturation != "1":
        assert run.density.min() >= -1e-12 and run.density.max() <= 1 + 1e-12


@given(scenario=wider(("1 - q", FIRM)), x=st.floats(-1.5, 1.5))
def test_road_objects_keep_the_density_between_empty_and_jammed(scenario, x):
    run = scenario.replace(
        lights=[{"x": x, "red": 9, "green": 1}, {"x": 0.1, "red": 0.1, "green": 0.2}],
        zones=[{"start": -0.7, "end": -0.22, "limit": 0.1}],
        ramps=[{"start": 0.3, "end": 0.4, "flow": 2}, {"start": 0.5, "end": 0.6, "share": 0.5}],
    ).solve()
    assert run.density.min() >= -1e-12 and run.density.max() <= 1 + 1e-12
    assert run.mass_error < 1e-12 and np.isfinite(run.speed).all()
    assert_close(run.passed(x), 0, 1e-12)


@given(scenario=wider(), frames=st.integers(2, 30))
def test_neither_the_window_nor_the_frames_change_a_value(scenario, frames):
    wide = scenario.replace(road="open", x_min=-3, x_max=2.5).solve()
    narrow = scenario.replace(road="open", x_min=-0.55, x_max=0.55, frames=frames).solve()
    shared = np.isin(np.rint(wide.x / wide.dx), np.rint(narrow.x / wide.dx))
    assert_close(narrow.density[-1], wide.density[-1, shared], 1e-9)
    assert_close(narrow.average[[0, -1]], wide.average[[0, -1]][:, shared], 1e-9)


@pytest.mark.parametrize("road", ["open", "ring", "section"])
@pytest.mark.parametrize("method", TAKERS)
@pytest.mark.parametrize("memory", ["exponential", "delay"])
def test_rows_with_their_own_terms(road, method, memory):
    light = {"x": 0, "red": 0.3, "green": 0.2}
    base = Scenario(road=road, method=method, memory=memory, dx=0.04, t_end=1, frames=7, eta=0.2)
    assert_as_alone(
        [
            base.replace(reaction_time=tau, look_behind=behind, **keys)
            for tau, behind in [(0, 0), (0.003, 0), (0.1, 0.05), (0.04, 0.013), (0, 0.03)]
            for keys in [{}, {"saturation": FIRM, "lights": [light]}, {"saturation": "1 - q"}]
        ]
    )


def test_a_driver_before_a_red_line_who_looks_behind_reads_both_sides():
    keys = {"initial": "0.2 + 0.5(x > 0.42)", "saturation": FIRM, "kernel": "constant"}
    lights = [{"x": 0.5, "red": 1, "green": 0}]
    run = RING.replace(look_behind=0.04, lights=lights, **keys).solve()
    # From x = 0.445 the kernel covers 0.405 to 0.505; from 0.505, the real road again.
    assert_close(run.average[0, [44, 50]], [0.15 * 0.2 + 0.8 * 0.7 + 0.05, 0.7], 1e-12)


@pytest.mark.parametrize("keys", EACH_TERM)
def test_python_functions_stored_runs_and_theorems(keys):
    scenario = RING.replace(initial="0.5 + 0.3 sin(2 pi x)", **keys)
    run = scenario.solve()
    model = Model(
        v1=lambda w: 1 - w,
        v2=lambda q: q,
        kernel=Kernel("linear", eta=0.1, look_behind=scenario.look_behind),
        saturation=(lambda q: 1 - q) if "saturation" in keys else None,
        reaction_time=scenario.reaction_time,
        memory=scenario.memory,
    )
    road = Road(x_min=0, x_max=1, dx=0.01, ring=True)
    own = solve(
        model,
        lambda x: 0.5 + 0.3 * np.sin(2 * np.pi * x),
        road,
        t_end=0.5,
        frames=3,
        method="muscl",
    )
    for other in (own, pickle.loads(pickle.dumps(own)), pickle.loads(pickle.dumps(run))):
        assert_close(other.flux, run.flux, 1e-9)
        assert_close(car_paths(other).speed, car_paths(run).speed, 1e-6)
    assert not any(check.applies for check in check_theorems(run))
    for method in ("characteristics", "lax-friedrichs"):
        with pytest.raises(ValueError, match=r"cannot solve .* Use muscl or godunov"):
            scenario.replace(method=method).solve()


def test_the_traps_are_warned_of_or_refused():
    late = RING.replace(initial="0.2 + 0.7(x > 0.5)", reaction_time=0.3)
    assert "above the jam density" in late.solve().warnings[0]
    assert "may pass the jam density" in late.replace(reaction_time=0.001).solve().warnings[0]
    assert "jam density" in late.replace(saturation="1 - q/2").solve().warnings[0]
    (warning,) = late.replace(saturation=FIRM, memory="delay").solve().warnings
    assert "depends on Δx" in warning
    light = [{"x": 0.2, "red": 1, "green": 1}]
    for keys, words in [
        ({"lights": light}, r"Light 1 .* 1 - q\^20"),
        ({"lights": light, "reaction_time": 0, "look_behind": 0.01}, "saturation that vanishes"),
        ({"lights": light, "saturation": "1 - q/2"}, "saturation that vanishes"),
        ({"look_behind": 0.2}, "look_behind: .* longer than the whole kernel"),
        ({"reaction_time": -1}, "reaction_time: "),
        ({"memory": "long"}, "memory: "),
        ({"saturation": "0.5 - q"}, "saturation: is 0 at q = 0.5"),
        ({"saturation": "q - 0.5"}, "saturation: is negative"),
        ({"memory": "delay", "dx": 1e-5, "t_end": 0.3}, "reaction_time: too large"),
    ]:
        with pytest.raises(ValueError, match=words):
            late.replace(**keys).solve()


def test_quantities_sweeps_and_own_parameters_of_the_same_names():
    real = RING.replace(units={"length": 1000, "speed": 36, "density": 150}, initial="x/2")
    typed = real.replace(reaction_time="2 s", look_behind="10 m", saturation="1 - q/(150 veh/km)")
    bare = real.replace(reaction_time=0.02, look_behind=0.01, saturation="1 - q")
    assert_close(typed.solve().density, bare.solve().density, 1e-12)
    study = sweep(typed, "reaction_time", ["1 s", "2 s"])
    assert_close(study.values, [0.01, 0.02], 1e-15)
    assert_close(study.runs[1].density, bare.solve().density, 1e-12)
    assert not any("No formula" in text for text in study.warnings)
    for name in ("saturation", "reaction_time", "memory", "look_behind"):
        own = real.replace(parameters={name: 0.5}, v1=f"1 - {name}*w")
        swept = sweep(own, name, [0.25]).runs[0]
        assert_close(swept.density, real.replace(v1="1 - 0.25w").solve().density, 1e-14)


@pytest.mark.parametrize(
    "terms",
    [
        lambda m: {"saturation": lambda q: 1 / (1 + m.exp(10 * (q - 0.8)))},
        lambda m: {"saturation": lambda q: m.sqrt(0.96 - q)},
        lambda m: {"v1": lambda w: m.sqrt(1 - w), "reaction_time": 0.5},
    ],
)
def test_functions_of_one_number_may_fail_at_densities_that_never_occur(terms):
    laws = {"v1": lambda w: 1 - w, "v2": lambda q: q, "kernel": Kernel("linear", eta=0.1)}
    start, road = [[-0.5, 0.25], [-0.5, 0.95], [0.5, 0.95], [0.5, 0.25]], Road(dx=0.05, ring=True)
    scalar, array = (solve(Model(**laws | terms(m)), start, road, t_end=0.3) for m in (math, np))
    assert_close(scalar.density, array.density, 1e-9)
