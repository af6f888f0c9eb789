"""Properties over the sliders' whole ranges."""

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from nlcl_app.page.presets import FORMULAS
from nlcl_core import Scenario, car_paths
from nlcl_core.solvers import METHODS
from nlcl_core.solvers.solution import context_of
from tests.support import KERNELS, MODELS, SCHEMES, assert_close, l1

STARTS = {  # with their ranges
    "0.25 + 0.5*(abs(x) <= 0.5)": (0.25, 0.75),
    "0.3 + 0.7*(x > 0.5)": (0.3, 1),
    "x < 0": (0, 1),
    "0.8*(-1 < x < 0)": (0, 0.8),
    "0.5 + 0.3 sin(2 pi x/1.5)": (0.2, 0.8),
    ((-0.9, 0.1), (-0.2, 1.0), (-0.2, 0.0), (0.3, 0.0), (0.8, 0.6)): (0, 1),
}


@st.composite
def scenarios(draw, **fixed):
    dx = fixed.get("dx") or draw(st.floats(np.log(0.00025), np.log(0.05)).map(np.exp))
    values = {
        "epsilon": draw(st.floats(-1, 1)),
        "alpha": draw(st.floats(0, 1)),
        "eta": draw(st.floats(0.01, 1)),
        "dx": dx,
        "t_end": min(0.5, 60 * dx),  # so that fine grids are quick too
        "frames": 7,
        "v1": draw(st.sampled_from(list(FORMULAS["v1"].values()))),
        "kernel": draw(st.sampled_from([*KERNELS, "1 + cos(pi s)", "2 - (s > 0.4)"])),
        "initial": draw(st.sampled_from(list(STARTS))),
        "road": draw(st.sampled_from(["open", "ring"])),
        "model": draw(st.sampled_from(MODELS)),
        "compare": draw(st.sampled_from(["same-law", "same-v1"])),
        "time_step": draw(st.sampled_from(["published", "cfl"])),
    }
    return Scenario(**values | fixed)


each_method = pytest.mark.parametrize("method", METHODS)


@each_method
@given(scenario=scenarios())
@example(scenario=Scenario(epsilon=1, alpha=0, eta=0.01, dx=0.05))
@example(scenario=Scenario(epsilon=-1, alpha=1, eta=1, dx=0.00025, t_end=0.1))
def test_bounds_are_kept_and_mass_is_balanced(method, scenario):
    run = scenario.replace(method=method).solve()
    low, high = STARTS[scenario.initial]
    is_blind = scenario.eta <= run.dx and scenario.kernel != "exponential" and method in SCHEMES
    is_cut = scenario.road == "open" and "sin" in scenario.initial  # at both ends
    expected = ["The window cuts"] * 2 * is_cut + ["The grid is too"] * is_blind
    assert [text[:15] for text in run.warnings] == expected
    assert low - 1e-10 <= run.density.min() and run.density.max() <= high + 1e-10
    mass = run.density.sum(axis=1) * run.dx
    crossed = 0 if scenario.road == "ring" else run.inflow - run.outflow
    assert_close(mass - mass[0], crossed, 1e-12)


@given(scenario=scenarios(model="local"))
def test_the_local_model_keeps_bounds_and_mass(scenario):
    run = scenario.solve()
    low, high = STARTS[scenario.initial]
    assert low - 1e-10 <= run.density.min() and run.density.max() <= high + 1e-10
    assert run.mass_error < 1e-12


@each_method
@given(scenario=scenarios(v1="1 - w^2", model="general"), level=st.floats(0, 1))
@example(
    scenario=Scenario(alpha=0, eta=0.02, dx=0.01, t_end=3, time_step="cfl", road="ring"), level=0.75
)
def test_a_constant_state_stays_constant_and_flows(method, scenario, level):
    run = scenario.replace(initial=level, method=method).solve()
    assert_close(run.density, level, 1e-10)
    p = level + scenario.epsilon * level * (1 - level)
    speed = 1 - (scenario.alpha * p + (1 - scenario.alpha) * p**2) ** 2
    assert_close(run.inflow, level * speed * run.t, 1e-10)


@given(
    scenario=scenarios(compare="same-law", time_step="published"),
    method=st.sampled_from(list(METHODS)),
)
def test_an_affine_law_commutes_with_averaging(scenario, method):
    scenario = scenario.replace(method=method, time_step=scenario.dx / 30, t_end=5 * scenario.dx)
    for changes, twin in [({"v1": "1 - 0.8w"}, "velocity"), ({"v2": "0.1 + 0.7q"}, "density")]:
        general, special = (scenario.replace(model=m, **changes).solve() for m in ("general", twin))
        # Characteristics chooses its step from the two laws, so it agrees to its own accuracy.
        assert l1(general, special.density[-1]) < (
            1e-12 if method in ("godunov", "muscl") else scenario.dx**2 / scenario.eta
        )


@each_method
@given(
    scenario=scenarios(road="open", initial="0.25 + 0.5*(abs(x) <= 0.5)"),
    ends=st.tuples(st.floats(0.51, 1), st.floats(0.51, 1)),
)
@example(scenario=Scenario(dx=0.01, t_end=2), ends=(0.6, 0.6))
def test_the_window_changes_no_value(method, scenario, ends):
    wide = scenario.replace(method=method, x_min=-3, x_max=2.5).solve()
    narrow = scenario.replace(method=method, x_min=-ends[0], x_max=ends[1]).solve()
    shared = np.isin(np.rint(wide.x / wide.dx), np.rint(narrow.x / wide.dx))
    assert_close(narrow.density, wide.density[:, shared], 1e-9)


@each_method
@given(scenario=scenarios(), frames=st.integers(2, 40))
def test_the_number_of_frames_changes_no_value(method, scenario, frames):
    one, other = (scenario.replace(method=method, frames=n).solve() for n in (7, frames))
    assert_close(one.density[-1], other.density[-1], 0)


@given(scenario=scenarios(method="characteristics"))
@example(scenario=Scenario(method="characteristics", initial="x < 0", v1="1 - w", t_end=2, dx=0.01))
@example(
    scenario=Scenario(method="characteristics", initial="|x| > 0.2", eta=0.02, t_end=2, dx=0.01)
)
def test_markers_never_cross(scenario):
    run = scenario.solve()
    markers = context_of(run).markers
    assert run.stopped_at is None and (np.diff(markers.x) > 0).all()
    assert np.diff(markers.x)[:-1].max() < 4 * run.dx


@given(scenario=scenarios(dx=0.01, t_end=0.2, frames=2), eta=st.floats(0.1, 1))
def test_the_two_methods_converge_to_each_other(scenario, eta):
    gaps = []
    for dx in (0.016, 0.001):
        case = scenario.replace(eta=eta, dx=dx)
        godunov, sharp = (case.replace(method=m).solve() for m in ("godunov", "characteristics"))
        gaps.append(l1(godunov, sharp.density[-1]))
    assert gaps[1] < 0.45 * gaps[0] and gaps[1] < 0.03


@each_method
@given(scenario=scenarios())
def test_cars_never_overtake_or_reverse(method, scenario):
    cars = car_paths(scenario.replace(method=method).solve())
    assert np.nanmin(np.diff(cars.x, axis=1)) > 0
    assert np.nanmin(np.diff(cars.x, axis=0)) > -scenario.dx
