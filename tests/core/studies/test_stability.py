import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import lambertw

from nlcl_core import Scenario, stability
from nlcl_core.studies import stability_map

OPEN = Scenario(v1="1 - w", v2="q", eta=0.1, x_min=0, x_max=1, dx=0.0025, initial="0.75")
RING = OPEN.replace(road="ring")


@pytest.mark.parametrize(
    ("keys", "density", "growth"),
    [
        ({}, 0.75, -0.968),
        ({"reaction_time": 0.03}, 0.75, -0.539),
        ({"reaction_time": 0.1}, 0.75, 0.254),
        ({"kernel": "constant", "look_behind": 0.025}, 0.6, -0.580),
        ({"kernel": "constant", "look_behind": 0.05}, 0.6, 0),
        ({"kernel": "constant", "look_behind": 0.06}, 0.6, 0.233),
    ],
)
def test_growth_has_its_reference_values(keys, density, growth):
    result = stability(RING.replace(**keys), density=density, wavelengths=[1])
    assert result.growth[0] == pytest.approx(growth, abs=5e-4)


@pytest.mark.parametrize(
    "keys",
    [
        {"reaction_time": 0.1},
        {"reaction_time": 0.03, "memory": "delay"},
        {"saturation": "1 - q", "v1": "exp(-w)", "reaction_time": 0.2, "kernel": "exponential"},
        {"kernel": "sqrt(s)*(s < 0.7)", "look_behind": 0.02, "v2": "p", "v1": "1 - w^2"},
        {"model": "velocity", "v1": "(1 - w)^2", "v2": "q^2", "reaction_time": 0.02},
        {"model": "density", "compare": "same-v1", "v2": "q^2", "saturation": "1 - q^2"},
    ],
)
def test_a_small_wave_in_the_solver_grows_and_travels_as_predicted(keys):
    initial = "0.75 + 1e-5 sin(2 pi x)"
    t_end = 1.8 if "reaction_time" in keys else 0.2  # before short waves grow out of rounding
    scenario = RING.replace(initial=initial, method="muscl", dx=0.005, t_end=t_end, **keys)
    scenario = scenario.replace(frames=19)
    run, result = scenario.solve(), stability(scenario, wavelengths=[1])
    wave = np.fft.rfft(run.density[12:], axis=1)[:, 1]  # once the faster root has died away
    growth = np.polyfit(run.t[12:], np.log(np.abs(wave)), 1)[0]
    speed = -np.polyfit(run.t[12:], np.unwrap(np.angle(wave)), 1)[0] / (2 * np.pi)
    assert growth == pytest.approx(result.growth[0], rel=0.01, abs=1e-3)
    assert speed == pytest.approx(result.wave_speed[0], rel=0.01)


@pytest.mark.parametrize(
    ("kernel", "shape", "reach"),
    [
        ("exponential", lambda s: np.exp(-s), 28),
        ("abs(s - 0.3)", lambda s: abs(s - 0.3), 1),
        ("1 - sqrt(s)", lambda s: 1 - np.sqrt(s), 1),
        ("exp(-900 (s - 0.4)^2)", lambda s: np.exp(-900 * (s - 0.4) ** 2), 1),
    ],
)
def test_any_kernel_is_integrated_for_long_and_short_waves(kernel, shape, reach):
    lengths = np.array([30, 1, 0.07, 0.0013])
    result = stability(OPEN.replace(kernel=kernel), wavelengths=lengths)
    k, exact = 2 * np.pi / lengths, {"epsabs": 1e-12, "epsrel": 1e-12, "limit": 500}
    cosines, sines = (
        np.array([quad(shape, 0, reach, weight=part, wvar=0.1 * one, **exact)[0] for one in k])
        / quad(shape, 0, reach, **exact)[0]
        for part in ("cos", "sin")
    )
    np.testing.assert_allclose(result.growth / k, -0.75 * sines, rtol=0, atol=1e-9)
    np.testing.assert_allclose(result.wave_speed, 0.25 - 0.75 * cosines, rtol=0, atol=1e-9)


def test_a_delay_takes_the_rightmost_of_all_roots():
    lengths, tau = np.geomspace(10, 0.013, 50), 0.3
    scenario = OPEN.replace(kernel="constant", reaction_time=tau, memory="delay")
    result = stability(scenario, wavelengths=lengths)
    k = 2 * np.pi / lengths
    z = tau * 7.5 * (np.exp(0.1j * k) - 1) * np.exp(0.25j * k * tau)
    roots = np.array([lambertw(z, branch).real / tau for branch in range(-5, 6)])
    np.testing.assert_allclose(result.growth, roots.max(axis=0), rtol=0, atol=1e-9)


@pytest.mark.parametrize(
    ("density", "critical"), [(0.6, 1 / 6), (0.75, 1 / 15), (0.9, 1 / 24), (0.3, np.inf)]
)
def test_long_waves_grow_once_drivers_react_later_than_the_threshold(density, critical):
    assert stability(OPEN, density).critical_reaction_time == pytest.approx(critical, rel=1e-6)
    near = min(critical, 50)
    assert stability(OPEN.replace(reaction_time=0.999 * near), density).stable is True
    late = stability(OPEN.replace(reaction_time=1.001 * near), density)
    assert late.stable == (critical == np.inf) == (late.growth.max() <= 0)


def test_stable_counts_waves_that_were_not_asked_for():
    for keys in (
        {"kernel": "constant", "reaction_time": 1e-4},
        {"reaction_time": 1e-3, "memory": "delay"},
        {"look_behind": 1e-3},
    ):
        result = stability(OPEN.replace(**keys), wavelengths=[1])
        assert result.growth[0] < 0
        assert (result.stable, result.critical_reaction_time) == (False, 0)
    assert "The grid smooths those away" in result.warnings[0]
    assert stability(result.scenario).growth.max() > 0


def test_on_a_ring_only_waves_that_fit_count():
    short = RING.replace(x_max=0.25, reaction_time=0.08)
    assert not stability(short.replace(road="open")).stable
    assert stability(short).stable
    np.testing.assert_allclose(stability(short).wavelengths, 0.25 / np.arange(1, 13), 1e-15)
    asked = stability(short, wavelengths=[2])
    assert asked.stable and asked.growth[0] > 0
    assert "do not fit the ring" in asked.warnings[0]


@pytest.mark.parametrize(
    "keys",
    [
        {"kernel": "constant"},
        {"kernel": "constant", "look_behind": 0.05},
        {"kernel": "sin(pi s)^2", "look_behind": 0.05},
        {"kernel": "constant", "road": "ring", "x_max": 0.1, "reaction_time": 0.3},
        {"model": "local", "reaction_time": 1},
        {"v1": "0.5", "reaction_time": 1, "memory": "delay"},
        {"initial": "0", "reaction_time": 1},
    ],
)
def test_neutral_waves_do_not_make_traffic_unstable(keys):
    result = stability(OPEN.replace(**keys))
    assert result.stable
    assert result.growth.max() <= 0


def test_the_local_model_moves_every_wave_at_the_slope_of_its_flux():
    result = stability(OPEN.replace(model="local", saturation="1 - q"), density=0.2)
    np.testing.assert_allclose(result.wave_speed, (1 - 0.2) * (1 - 3 * 0.2), rtol=1e-14)
    assert result.car_speed == pytest.approx(0.64)


def test_a_kink_gives_the_less_stable_side_and_says_so():
    triangular = OPEN.replace(v1="(1/max(w, 0.25) - 1)/3", reaction_time=0.2)
    free, kink, congested = (stability(triangular, q, [1]) for q in (0.2499, 0.25, 0.250001))
    assert free.stable and not free.warnings and not congested.warnings
    assert not kink.stable and "kink" in kink.warnings[0]
    assert kink.growth == pytest.approx(congested.growth, rel=1e-4)


@given(
    kernel=st.sampled_from(["linear", "concave", "convex", "exponential", "constant", "s"]),
    saturation=st.sampled_from(["1", "1 - q", "1 - q^8"]),
    memory=st.sampled_from(["exponential", "delay"]),
    reaction_time=st.floats(0.005, 0.5) | st.just(0),
    look_behind=st.sampled_from([0, 0, 0, 0.03]),
    density=st.floats(0.05, 0.95),
)
def test_the_verdict_agrees_with_a_search_through_the_waves(density, **keys):
    result = stability(RING.replace(**keys), density, 1 / np.arange(1, 1500))
    usual = stability(result.scenario, density)
    assert result.stable == usual.stable == (usual.growth.max() <= 1e-13)
    assert not (result.stable and result.growth.max() > 1e-13)


def test_the_map_has_the_threshold_of_long_waves():
    found = stability_map(OPEN, densest=1)
    congested = found.density > 0.501
    exact = (0.1 / 3) / (2 * found.density[congested] - 1)
    np.testing.assert_allclose(found.last[congested], exact, rtol=1e-6)
    assert np.isinf(found.last[found.density < 0.499]).all()
    assert not found.first.any()


def test_it_takes_the_mean_density_and_quantities_and_pickles():
    assert stability(Scenario()).density == pytest.approx(0.25 + 0.5 / 3, rel=1e-12)
    real = RING.replace(units={"length": 1000, "speed": 36, "density": 200}, reaction_time="10 s")
    result = pickle.loads(pickle.dumps(stability(real, "150 veh/km", ["1 km", "500 m"])))
    bare = stability(RING.replace(reaction_time=0.1), 0.75, [1, 0.5])
    assert result.growth.tolist() == bare.growth.tolist()
    assert result.to_xarray().growth.sel(wavelength=0.5) == bare.growth[1]
    assert "stable: False" in repr(result) and len(repr(stability(OPEN))) < 400


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"density": -0.1}, "density: .* negative"),
        ({"density": float("nan")}, "density"),
        ({"density": 1}, "no finite value or slope"),
        ({"wavelengths": [1, 0]}, "wavelengths: .* above 0"),
        ({"wavelengths": []}, "wavelengths"),
        ({"wavelengths": ["30 m"]}, "wavelengths: .*units"),
    ],
)
def test_bad_input_is_named(options, words):
    with pytest.raises(ValueError, match=words):
        stability(OPEN.replace(v1="sqrt(1 - w)"), **options)
