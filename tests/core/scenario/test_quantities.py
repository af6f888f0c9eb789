"""Quantities, held to scenarios that were converted by hand."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nlcl_core import Scenario, limits
from nlcl_core.base import InputError
from nlcl_core.scenario import assign, formulas_of, own_parameters, with_value
from tests.support import assert_close

# 1 is 2 km, 100 km/h and 200 veh/km: so 72 s, and 20,000 veh/h.
UNITS = {"length": 2000, "speed": 100, "density": 200, "system": "metric"}
ROAD = {
    "units": UNITS,
    "road": "section",
    "v1": "1 - w",
    "v2": "q",
    "x_min": 0,
    "x_max": 1,
    "initial": 0.1,
    "eta": 0.05,
    "dx": 0.02,
    "t_end": 1,
    "frames": 5,
}
EVERYWHERE = {
    **ROAD,
    "x_min": "-500 m",
    "x_max": "1.5 km",
    "eta": "100 m",
    "dx": "40m",
    "t_end": "3 min",
    "time_step": "0.36 s",
    "initial": [["0 m", "20 veh/km"], ["1 km", 0.2]],
    "upstream": "(20 + 5 sin(t/(60 s))) veh/km",
    "downstream": [[0, "10 veh/km"], ["1.2 min", "30 veh/km"]],
    "lights": [{"x": "1 km", "red": "18 s", "green": "2 lag", "offset": "-9 s"}],
    "zones": [{"start": "200 m", "end": "200 m + 0.1", "limit": "40 km/h"}],
    "ramps": [{"start": "-0.4 km", "end": "-200 m", "rate": "500 veh/h"}],
    "parameters": {"lag": ["18 s", 0, "1 min"]},
}
BY_HAND = {
    **ROAD,
    "x_min": -0.25,
    "x_max": 0.75,
    "t_end": 2.5,
    "time_step": 0.005,
    "initial": [[0, 0.1], [0.5, 0.2]],
    "upstream": "0.1 + 0.025 sin(1.2 t)",
    "downstream": [[0, 0.05], [1, 0.15]],
    "lights": [{"x": 0.5, "red": 0.25, "green": 0.5, "offset": -0.125}],
    "zones": [{"start": 0.1, "end": 0.2, "limit": 0.4}],
    "ramps": [{"start": -0.2, "end": -0.1, "rate": 0.025}],
}


def road(**keys):
    return Scenario(**{**ROAD, **keys})


def test_quantities_give_the_run_of_the_models_numbers():
    typed, by_hand = Scenario(**EVERYWHERE), Scenario(**BY_HAND)
    for key in ("x_min", "x_max", "eta", "dx", "t_end", "time_step", "initial", "downstream"):
        assert getattr(typed, key) == getattr(by_hand, key)
    assert typed.ramps == by_hand.ramps
    run = typed.solve()
    assert_close(run.density, by_hand.solve().density, 1e-13)
    assert run.warnings == ()


def test_a_quantity_stays_as_typed(tmp_path):
    scenario = Scenario(**EVERYWHERE)
    assert {key: scenario.to_dict()[key] for key in EVERYWHERE} == EVERYWHERE
    assert scenario.replace(alpha=0.5).to_dict()["eta"] == "100 m"
    assert scenario != scenario.replace(eta=0.05)
    for name in ("road.toml", "road.json"):
        scenario.save(tmp_path / name)
        assert "3 min" in (tmp_path / name).read_text()
        assert Scenario.load(tmp_path / name) == scenario
    assert Scenario.from_link(scenario.to_link()) == scenario
    assert {pickle.loads(pickle.dumps(scenario)), scenario} == {scenario}


def test_a_quantity_keeps_its_meaning_when_the_units_change():
    scenario = Scenario(**EVERYWHERE).replace(units={**UNITS, "speed": 50})
    assert scenario.zones[0]["limit"] == 0.8 and scenario.lights[0]["red"] == 0.125
    assert scenario.initial[1] == (0.5, 0.2)


@pytest.mark.parametrize(
    ("key", "text", "number"),
    [
        ("eta", "100 ft", 30.48 / 2000),
        ("eta", " 0.1 Mi ", 160.9344 / 2000),
        ("eta", "3e1\xa0metres", 0.015),
        ("x_min", "−1 km", -0.5),
        ("t_end", "0.1 h", 5),
        ("t_end", "90 sec", 1.25),
        ("upstream", "80.4672 veh/mi", 0.25),
        ("downstream", "20 vehicles / km", 0.1),
    ],
)
def test_spellings(key, text, number):
    assert getattr(road(**{key: text}), key) == pytest.approx(number, rel=1e-15)


@pytest.mark.parametrize(("limit", "kmh"), [("25 mph", 40.2336), ("10 m/s", 36), ("30 kph", 30)])
def test_speeds(limit, kmh):
    scenario = road(zones=[{"start": 0, "end": 1, "limit": limit}])
    assert scenario.zones[0]["limit"] == pytest.approx(kmh / 100, rel=1e-15)


def test_the_units_take_quantities_too():
    units = {"length": "1 mi", "speed": "60 mph", "density": "240 veh/mi", "system": "us"}
    scenario = road(units=units, t_end="1 min", x_max="5280 ft", downstream="240 veh/mi")
    assert (scenario.t_end, scenario.x_max, scenario.downstream) == (1, 1, 1)
    assert scenario.units["speed"] == 96.56064 and scenario.to_dict()["units"] == units


@given(st.integers(1, 9999), st.integers(1, 9999))
def test_one_length_in_two_units_is_one_number(metres, length):
    units = {**UNITS, "length": length}
    etas = {road(units=units, eta=text).eta for text in (f"{metres} m", f"{metres / 1000} km")}
    assert etas == {metres / length}


@pytest.mark.parametrize(
    ("key", "typed", "by_hand"),
    [
        ("initial", "(20 + 40*(x > 500 m)) veh/km", "0.1 + 0.2*(x > 0.25)"),
        ("initial", "20 veh/km", "0.1"),
        ("initial", "20*veh/km + 0.1", "0.2"),
        ("initial", "if(x < 1/2 km, 20 veh/km, 0.3)", "if(x < 0.25, 0.1, 0.3)"),
        ("initial", "0.5 exp(-(x - 1 km)^2/(200 m)^2)", "0.5 exp(-(x - 0.5)^2/0.01)"),
        ("initial", "0.5 exp(-x^2/(40000 m^2))", "0.5 exp(-x^2/0.01)"),
        ("initial", r"(10 + 10 x/km)\,\mathrm{veh}/\mathrm{km}", "0.05 + 0.1 x"),
        ("upstream", "(20 + 5 sin(t/60 s)) veh/km", "0.1 + 0.025 sin(1.2 t)"),
        ("upstream", "min(t/min, 1) 20 veh/km", "0.1 min(1.2 t, 1)"),
        ("upstream", "20 veh/km*(t < 0.6 min)", "0.1*(t < 0.5)"),
        ("upstream", "[[0 s, 20 veh/km], [36 s, 40 veh/km]]", [[0, 0.1], [0.5, 0.2]]),
        ("initial", '[["0 m", "20 veh/km"], [1, 0.3]]', [[0, 0.1], [1, 0.3]]),
        ("v1", "80 km/h (1 - w/(100 veh/km))", "0.8 (1 - 2w)"),
        ("v1", "min(1 - w, 40 km/h)", "min(1 - w, 0.4)"),
        ("kernel", "exp(-y/(50 m))", "exp(-2s)"),
    ],
)
def test_in_a_formula_units_multiply(key, typed, by_hand):
    keys = {"initial": "0.1 + 0.1x"}
    run = road(**keys | {key: typed}).solve()
    assert_close(run.density, road(**keys | {key: by_hand}).solve().density, 1e-13)
    assert run.warnings == ()


def test_a_formula_is_typeset_with_its_units():
    typeset = formulas_of(road(initial="(x > 500 m) 20 veh/km"))["initial"].mathml()
    assert "<mn>500</mn>" in typeset and ">veh/km</mi>" in typeset


def uncongested(flow):
    """For the flux q (1 − q)."""
    return (1 - np.sqrt(1 - 4 * flow / 20_000)) / 2


@pytest.mark.parametrize("flow", [0, 1, 1200, 4999.9, 5000])
def test_a_flow_upstream_is_the_uncongested_density(flow):
    run = road(upstream=f"{flow} veh/h", initial=uncongested(flow)).solve()
    assert_close(run.density, uncongested(flow), 1e-13 if flow < 4000 else 1e-7)
    assert run.inflow[-1] == pytest.approx(flow / 20_000, rel=1e-12)


@pytest.mark.parametrize(
    ("upstream", "flow"),
    [
        ("(1200 + 600 sin(t/(20 s))) veh/h", "1200 + 600 sin(3.6 t)"),
        ([[0, 0], ["72 s", "4000 veh/h"]], "4000 t"),
        ("demand", "900"),
    ],
)
def test_flows_may_change_in_time(upstream, flow):
    run = road(upstream=upstream, parameters={"demand": "900 veh/h"}).solve()
    by_hand = road(upstream=f"(1 - sqrt(1 - ({flow})/5000))/2").solve()
    assert_close(run.density, by_hand.density, 1e-12)


def test_a_table_may_mix_flows_and_densities():
    run = road(upstream=[[0, "20 veh/km"], [1, "3200 veh/h"]]).solve()
    assert_close(run.density, road(upstream=[[0, 0.1], [1, 0.2]]).solve().density, 1e-13)


@pytest.mark.parametrize("model", ["general", "velocity", "density", "local"])
@pytest.mark.parametrize("laws", [{"v2": "p", "compare": "same-v1"}, {"v1": "exp(-2w)"}])
def test_each_model_carries_the_flow_by_its_own_law(model, laws):
    run = road(upstream="1800 veh/h", initial=0, t_end=8, model=model, **laws).solve()
    assert_close(run.flux[-1, :10], 0.09, 1e-9)


def test_the_capacity_of_a_triangular_law_is_carried():
    run = road(v1="min(1, (1/w - 1)/3)", model="local", upstream="5000 veh/h").solve()
    assert run.inflow[-1] == pytest.approx(0.25, rel=1e-9)


LIGHT = {"x": "1 km", "red": "30 s", "green": "30 s"}


@pytest.mark.parametrize(
    ("keys", "key", "words"),
    [
        ({"eta": "30 s"}, "eta", "is a time, where a length is needed"),
        ({"t_end": "3 km"}, "t_end", "is a length, where a time is needed"),
        ({"epsilon": "3 m"}, "epsilon", "not a number"),
        ({"eta": "-30 m"}, "eta", "'-30 m' is negative"),
        ({"eta": "30 yards"}, "eta", "'yards' is not a unit"),
        ({"eta": "1,5 km"}, "eta", "decimal point"),
        ({"eta": "1e400 m"}, "eta", "not a number"),
        ({"eta": "30 m", "units": {}}, "eta", "needs the scenario's units"),
        ({"time_step": "1 s", "units": {}}, "time_step", "needs the scenario's units"),
        ({"initial": "20 veh/km", "units": {}}, "initial", "needs the scenario's units"),
        ({"upstream": "0.1 (t < 2 min)", "units": {}}, "upstream", "needs the scenario's units"),
        ({"lights": [LIGHT], "units": {}}, "lights", "needs the scenario's units"),
        ({"parameters": {"a": "3 s"}, "units": {}}, "parameters", "needs the scenario's units"),
        ({"initial": "40 km/h"}, "initial", "is a speed, where a density is needed"),
        ({"initial": "0.1 (x > 5 s)"}, "initial", "joins a length and a time"),
        ({"initial": "20 veh/km + 3 m"}, "initial", "joins a density and a length"),
        ({"upstream": "0.1 + 0.1sin(t/(5 m))"}, "upstream", "sin takes a bare number"),
        ({"downstream": "900 veh/h"}, "downstream", "is a flow, where a density is needed"),
        ({"upstream": [["1 km", 0.1], [1, 0.2]]}, "upstream", "point 1: '1 km' is a length"),
        ({"upstream": "5001 veh/h"}, "upstream", "above this road's capacity, 5000 veh/h"),
        ({"upstream": "6000 veh/h t/min"}, "upstream", "7200 veh/h is above"),
        ({"upstream": [[0, 0], [1, "6000 veh/h"]]}, "upstream", "capacity, 5000 veh/h"),
        ({"upstream": "-5 veh/h"}, "upstream", "is negative"),
        ({"upstream": "(600 - 900 t/min) veh/h"}, "upstream", "is -480 veh/h at t = 72 s"),
        ({"initial": "(20 - 30*(x > 1 km)) veh/km"}, "initial", "is -10 veh/km at x = 1000 m"),
        ({"initial": [["1 km", 0], ["0 m", 0]]}, "initial", "lies left of the one before"),
        ({"initial": "201 veh/km"}, "initial", "above the jam density, 200 veh/km"),
        ({"downstream": "300 veh/km"}, "downstream", "above the jam density"),
        ({"initial": 20}, "initial", "above the jam density.*as in 20 veh/km"),
        ({"initial": 20, "v1": "sqrt(1 - w)"}, "initial", "above the jam density"),
        ({"upstream": [[0, 20], [60, 40]]}, "upstream", "above the jam density"),
        ({"lights": [LIGHT | {"red": "30 m"}]}, "lights", "Light 1, red: .* where a time"),
        ({"lights": [LIGHT | {"green": "-3 s"}]}, "lights", "green: '-3 s' is negative"),
        ({"lights": [LIGHT | {"x": "3 km"}]}, "lights", "x = 3000 m .* x_max = 2000 m"),
        ({"lights": [LIGHT | {"x": "a"}], "parameters": {"a": "3 s"}}, "lights", "is a time"),
        ({"parameters": {"a": ["3 s", "0 m", "9 s"]}}, "parameters", "mixes length and time"),
        ({"parameters": {"a": ["3 min", 0, "9 s"]}}, "parameters", "3 min lies outside"),
        ({"units": UNITS | {"speed": "50 m"}}, "units", "where a speed is needed"),
        ({"x_max": "-1 km"}, "x_max", "-1000 m must be above x_min = 0 m"),
    ],
)
def test_an_error_names_the_key_and_the_cause(keys, key, words):
    with pytest.raises(InputError, match=words) as caught:
        road(**keys).solve()
    assert caught.value.key == key


def test_without_units_too_a_slip_is_not_blamed_on_the_final_time():
    with limits(steps=1000), pytest.raises(InputError, match="above the jam density") as caught:
        road(units={}, initial="20 (x > 0.5)").solve()
    assert caught.value.key == "initial"


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"zones": [{"start": 0, "end": 1, "limit": 40}]}, "Did you mean 40 km/h?"),
        ({"zones": [{"start": 0, "end": 1, "limit": "120 km/h"}]}, "binds nobody"),
        ({"zones": [{"start": 0, "end": 1, "limit": 2}], "units": {}}, "binds nobody"),
        ({"lights": [LIGHT | {"red": 30}]}, "bare 30 for Light 1's red stands for 2160 s"),
        ({"eta": 30, "dx": "40 m"}, "bare 30 for eta stands for 60000 m"),
        ({"time_step": "2 s"}, "The time step 2 s is above the CFL bound"),
        ({"road": "open", "initial": "0.1 (x > 3 km)"}, "beyond x_max = 2000 m"),
        (
            {"ramps": [{"start": 0.4, "end": 0.5, "flow": "9000 veh/h"}]},
            "of its demand of 9000 veh/h. The rest finds no room",
        ),
        ({"downstream": 1.1, "v1": "max(1 - w, 0)"}, "220 veh/km, above the jam density"),
        ({"initial": "(20 + 40*(x > 500)) veh/km"}, "the bare 500 stands for"),
        ({"initial": "0.1 (x > 1 m)", "parameters": {"m": 0.5}, "eta": "90 m"}, "your own"),
    ],
)
def test_a_likely_slip_gets_a_warning(keys, words):
    (warning,) = road(**keys).solve().warnings
    assert words in warning


def test_an_own_parameter_wins_over_a_unit():
    own = {"m": 0.25, "h": 2, "km": 0.1}
    keys = {"initial": "0.3 (x > 2 m) + km/h", "lights": [{"x": "3 m", "red": "1 h", "green": 1}]}
    run = road(parameters=own, **keys).solve()
    by_hand = road(initial="0.3 (x > 0.5) + 0.05", lights=[{"x": 0.75, "red": 2, "green": 1}])
    assert_close(run.density, by_hand.solve().density, 1e-15)
    assert run.warnings == ()


@pytest.mark.parametrize("units", [{}, UNITS])
def test_a_units_letter_may_still_become_a_slider(units):
    with pytest.raises(InputError) as caught:
        road(units=units, v1="1 - w^m")
    assert caught.value.unknown_name == "m"


def test_an_own_parameter_keeps_its_kind_and_its_range():
    scenario = road(parameters={"lag": ["18 s", "0 s", "1 min"], "demand": "900 veh/h"})
    lag = own_parameters(scenario)["lag"]
    assert (lag.value, lag.low, lag.high, lag.kind) == (0.25, 0, 60 / 72, "time")
    assert with_value(scenario, "demand", 0.1).to_dict()["parameters"]["demand"] == "2000 veh/h"
    keys = scenario.to_dict()
    assign(keys, "parameters.lag", "2 min")
    assert keys["parameters"]["lag"] == ["2 min", "0 s", "2 min"]
