"""Sections, lights, zones and ramps: against a plain solver, measured values and their bounds."""

import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nlcl_core import Kernel, Model, Road, Scenario, load_run, solve
from nlcl_core.scenario import methods_for, objects_of, problem_of, write_run
from tests.core.solvers.grid.plain_road import PlainRoad
from tests.core.solvers.grid.plain_scheme import weights
from tests.support import KERNELS, MODELS, assert_close, l1

SCHEMES = ("godunov", "lax-friedrichs", "muscl")
ROADS = ("section", "open", "ring")
GREENSHIELDS = Scenario(v1="1 - w", v2="q", road="section", dx=0.01)
ALWAYS_RED = {"x": 0, "red": 1, "green": 0}
BUSY = Scenario(
    epsilon=0,
    alpha=0,
    v1="1 - w",
    eta=0.63,
    dx=0.05,
    t_end=0.6,
    x_min=-1,
    x_max=1,
    initial="0.25 + 0.5(abs(x) < 0.5)",
    lights=[
        {"x": -0.81, "red": 0.13, "green": 0.21, "offset": 0.05},
        {"x": -0.44, "red": 0.4, "green": 0.1},
    ],
    zones=[{"start": -1, "end": -0.87, "limit": 0.5}, {"start": 0.61, "end": 1, "limit": 0.2}],
    ramps=[{"start": -0.33, "end": -0.21, "rate": 0.3}, {"start": 0.2, "end": 0.42, "rate": -0.2}],
)
# With V1 = 1 − w and V2 = q²: the outer law, the inner one, u_L, and the slower of two readings.
LAWS = {
    "general": (lambda w: 1 - w, np.square, lambda speed: 1 - speed, np.maximum),
    "velocity": (lambda w: w, lambda q: 1 - q**2, lambda speed: speed, np.minimum),
    "density": (lambda w: 1 - w**2, lambda q: q, lambda speed: (1 - speed) ** 0.5, np.maximum),
    "local": (None, None, None, None),
}


@pytest.mark.parametrize("road", ROADS)
@pytest.mark.parametrize(
    ("model", "method"), [*((m, s) for m in MODELS for s in SCHEMES), ("local", "godunov")]
)
def test_a_busy_road_equals_the_plain_solver(road, model, method):
    scenario = BUSY.replace(road=road, model=model, method=method, alpha=int(model == "local"))
    ends = {"open": lambda _: (0.25, 0.25), "ring": None}.get(road)
    if road == "section":
        scenario = scenario.replace(upstream="0.4 + 0.3sin(9t)", downstream=[[0, 0], [1, 1]])
        ends = lambda t: (0.4 + 0.3 * np.sin(9 * t), t)  # noqa: E731
    run, margin = scenario.solve(), 90 * (road == "open")
    v1, v2, reading_for, slower = LAWS[model]
    plain = PlainRoad(
        run.x[0] + (np.arange(-margin, len(run.x) + margin + 1) - 0.5) * run.dx,
        v1,
        v2,
        weights("linear", scenario.eta, run.dx),
        "local" if model == "local" else method,
        ends,
        viscosity=(1 + run.dx / run.time_step) / 2,
        reading_for=reading_for,
        slower=slower,
        **{key: getattr(scenario, key) for key in ("lights", "zones", "ramps")},
    )
    expected = plain.march(np.pad(run.density[0], margin, "edge"), run.time_step, 0.6)
    assert_close(run.density[-1], expected[margin : margin + len(run.x)], 1e-10)
    assert run.warnings == ()
    if model != "local" and road != "open":
        cells, edges = (plain.speeds(expected, 0.6, of_cells=flag) for flag in (True, False))
        if model != "density":  # an affine V1 commutes with the mean of two edges
            assert_close(run.speed[-1], (cells[:-1] + edges[1:]) / 2, 1e-10)


def test_behind_a_red_light_traffic_meets_a_standing_jam():
    run = Scenario(road="section", initial=0.3, lights=[ALWAYS_RED], dx=0.002, x_min=-3).solve()
    jam = Scenario(initial="if(x < 0.001, 0.3, 1)", dx=0.002, x_min=-3).solve()
    behind = run.density[-1, run.x < 0]
    assert np.abs(behind - jam.density[-1, 1 : len(behind) + 1]).sum() * run.dx < 1.9e-4
    assert_close(run.passed(0), 0, 1e-14)


@pytest.mark.parametrize("changes", [{"eta": 0.02}, {"eta": 0.1}, {"eta": 0.4}, {"model": "local"}])
def test_a_bottleneck_passes_the_same_whatever_drivers_see(changes):
    zone = {"start": 0, "end": 3, "limit": 0.2}
    heavy = GREENSHIELDS.replace(initial=0.5, zones=[zone], x_min=-3, x_max=4, t_end=8, frames=9)
    run = heavy.replace(dx=0.02, **changes).solve()
    assert_close(np.diff(run.passed(0))[-1], 0.16, 5e-4)
    assert_close(run.density[-1, (run.x > -1) & (run.x < -0.1)], 0.8, 2e-3)


@pytest.mark.parametrize(
    ("laws", "masses"),
    [
        ({"v1": "1 - w", "v2": "q"}, [0.203, 0.173, 0.143, 0.131, 0.125]),
        ({}, [0.308, 0.272, 0.246, 0.237, 0.232]),
    ],
)
def test_what_a_saturated_light_passes_in_a_cycle(laws, masses):
    light = {"x": 0, "red": 0.5, "green": 0.5}
    queue = Scenario(
        **laws, road="section", initial="x < 0", lights=[light], t_end=3, frames=4, dx=0.002
    )
    cases = [
        *(queue.replace(eta=eta) for eta in (0.5, 0.2, 0.05, 0.01)),
        queue.replace(model="local"),
    ]
    assert_close([np.diff(case.solve().passed(0))[-1] for case in cases], masses, 1e-3)


@st.composite
def busy_roads(draw):
    place = st.sampled_from([-1, 1, 0]) | st.floats(-1, 1)

    def stretches(name, amounts):
        spans = st.tuples(place, place).filter(lambda ends: abs(ends[0] - ends[1]) > 1e-3)
        parts = draw(st.lists(st.tuples(spans.map(sorted), amounts), max_size=3))
        return [{"start": a, "end": b, name: amount} for (a, b), amount in parts]

    phase = st.floats(0.01, 0.4)
    light = st.fixed_dictionaries({"x": place, "red": phase, "green": phase, "offset": place})
    v1, jam = draw(
        st.sampled_from(
            [("1 - w^2", 1), ("(1 - w)^2", 1), ("min(1, 3(1 - w))", 1), ("0.7 - w", 0.7)]
        )
    )
    density = st.sampled_from([0, jam]) | st.floats(0, jam)
    road = draw(st.sampled_from(ROADS))
    ends = {"upstream": draw(density), "downstream": f"{jam}(t > 0.3)"} if road == "section" else {}
    scenario = Scenario(
        v1=v1,
        epsilon=draw(st.floats(-1, 1)) * (jam == 1),
        kernel=draw(st.sampled_from(KERNELS)),
        eta=draw(st.sampled_from([0.01, 0.1, 0.6, 2.5])),
        initial=[[x, draw(density)] for x in (-0.7, -0.1, -0.1, 0.6)],
        road=road,
        x_min=-1,
        x_max=1,
        dx=draw(st.sampled_from([0.03, 0.04])),
        t_end=0.8,
        frames=17,
        model=draw(st.sampled_from([*MODELS, "local"])),
        method=draw(st.sampled_from(SCHEMES)),
        time_step=draw(st.sampled_from(["published", "cfl"])),
        lights=draw(st.lists(light, max_size=3)),
        zones=stretches("limit", st.floats(0, 1.2)),
        ramps=stretches("rate", st.floats(-3, 3)),
        **ends,
    )
    return scenario, jam


@settings(max_examples=150)
@given(case=busy_roads())
def test_any_road_keeps_its_bounds_its_mass_and_its_red_lights(case):
    scenario, jam = case
    run = scenario.solve()
    assert all("binds nobody" in warning or "too coarse" in warning for warning in run.warnings)
    assert -1e-12 <= run.density.min() <= run.density.max() <= jam + 1e-12
    assert run.mass_error < 1e-10 and run.speed.min() > -1e-12
    if scenario.road == "section" and not scenario.lights:
        assert_close(run.passed(1), run.outflow, 1e-10)
    for light in objects_of(scenario).lights:
        passed = run.passed(light.x)
        for start, end in light.red_phases(scenario.t_end):
            assert_close(np.diff(passed[(run.t >= start) & (run.t <= end)]), 0, 1e-12)


@pytest.mark.parametrize("method", SCHEMES)
def test_with_objects_too_a_wider_window_changes_nothing(method):
    scenario = BUSY.replace(method=method, dx=0.007, t_end=2, frames=9)
    narrow, wide = scenario.solve(), scenario.replace(x_min=-4, x_max=4).solve()
    inside = np.abs(wide.x) <= 1
    assert_close(narrow.density, wide.density[:, inside], 1e-9)
    assert_close(narrow.speed, wide.speed[:, inside], 1e-9)
    assert_close(narrow.passed(0.3), wide.passed(0.3), 1e-9)


@pytest.mark.parametrize(
    ("laws", "jam"),
    [
        ({"v1": "(0.7 - w)^2"}, 0.7),
        ({"v1": "max(0, 1 - w/150)"}, 150),
        ({"v1": "min(1, 0.25(1/w - 1))"}, 1),
        ({"v1": "cos(pi w/2)"}, 1),
        ({"v1": "w", "v2": "1 - 3q"}, 1 / 3),
        ({"v2": "p", "epsilon": 1}, 1),
        ({"v2": "q^2/q"}, 1),
    ],
)
def test_the_range_reaches_to_the_stopping_density(laws, jam):
    found = problem_of(GREENSHIELDS.replace(**laws, initial=0.1, lights=[ALWAYS_RED])).laws
    assert_close([found.low, found.high / jam], [0, 1], 1e-12)


def test_ramps_follow_their_law():
    whole = {"start": -1.5, "end": 1.5}
    ring = GREENSHIELDS.replace(road="ring", initial=0.2, t_end=2)
    both = ring.replace(ramps=[{**whole, "rate": 0.9}, {**whole, "rate": -0.3}]).solve()
    expected = 0.75 - 0.55 * np.exp(-0.4 * both.t)
    assert_close(both.density[:, 7], expected, 1e-13)
    assert_close(both.ramp_inflow, 3 * (expected - 0.2), 1e-12)
    crowded = ring.replace(v1="2 - w", initial=1.5, ramps=[{**whole, "rate": 0.9}]).solve()
    assert_close(crowded.density[:, 7], 2 - 0.5 * np.exp(-0.15 * crowded.t), 1e-13)


@pytest.mark.parametrize("model", [*MODELS, "local"])
def test_zones_overlap_and_abut_and_a_high_limit_does_nothing(model):
    def density(*zones, v1="exp(-w)"):
        parts = [dict(zip(("start", "end", "limit"), zone, strict=True)) for zone in zones]
        scenario = Scenario(v1=v1, zones=parts, model=model, dx=0.02, time_step=0.005)
        return scenario.solve().density

    pieces = density((-1, 0.005, 0.5), (0.005, 0.2, 0.5), (0.2, 0.6, 0.3))
    assert_close(pieces, density((-1, 0.4, 0.5), (0.2, 0.6, 0.3)), 1e-12)
    assert_close(density((-1, 1, 1.5)), density(), 1e-12)


@pytest.mark.parametrize("method", [*SCHEMES, "characteristics"])
def test_the_mass_that_passes_in_even_traffic(method):
    run = Scenario(v1="1 - w", v2="q", initial=0.3, dx=0.02, method=method).solve()
    assert_close(run.passed(0.123), 0.21 * run.t, 1e-12)
    with pytest.raises(ValueError, match=r"x: 2 is out of range"):
        run.passed(2)


def test_a_section_s_ends_start_as_the_initial_density_s():
    run = GREENSHIELDS.replace(initial="0.2 + 0.4(x > 0)", eta=0.05, dx=0.007).solve()
    assert_close([len(run.x), run.x[0] - run.dx / 2], [429, -1.5], 1e-12)
    assert_close([run.inflow[-1], run.outflow[-1]], [0.08, 0.12], 1e-12)
    model = Model(v1=lambda w: 1 - w, v2=lambda q: q, kernel=Kernel("linear", eta=0.05))
    direct = solve(model, lambda x: 0.2 + 0.4 * (x > 0), Road(dx=0.007, section=True), t_end=0.5)
    assert l1(direct, run.density[-1]) < 1e-12


@pytest.mark.parametrize("scenario", [GREENSHIELDS, BUSY])
def test_characteristics_names_a_method_that_takes_the_road(scenario):
    assert set(methods_for(scenario)) == set(SCHEMES)
    with pytest.raises(ValueError, match=r"method: characteristics cannot .* godunov"):
        scenario.replace(method="characteristics").solve()


def test_a_saved_run_keeps_its_road(tmp_path):
    run = BUSY.replace(road="section", downstream="t").solve()
    write_run(run, file := io.BytesIO())
    (tmp_path / "run.npz").write_bytes(file.getvalue())
    loaded = load_run(tmp_path / "run.npz")
    assert loaded.scenario == run.scenario and loaded.mass_error < 1e-12
    assert_close(loaded.speed, run.speed, 0)
    assert_close(loaded.passed(0.3), run.passed(0.3), 0)
