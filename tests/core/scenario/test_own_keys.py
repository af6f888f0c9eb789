"""Own parameters, a real road's keys, and units."""

import copy
import json
import pickle

import pytest

from nlcl_core import Scenario
from nlcl_core.problem import Light, Ramp, Zone
from nlcl_core.scenario import (
    Parameter,
    assign,
    changed_keys,
    objects_of,
    own_parameters,
    screen_of_link,
    units_of,
    with_value,
)
from tests.support import assert_close

LIGHT = {"x": 0, "red": 0.5, "green": 0.5}
UNITS = {"length": 2000, "speed": 100, "density": 150}
FULL = Scenario(
    parameters={"vmax": 0.8, "Gap": [0.25, 0, 1], "idle": 0},
    v1="vmax*(1 - w)",
    road="section",
    upstream="0.2 + 0.1sin(t)",
    downstream=[[0, 0.1], [1, 1e-20]],
    lights=[LIGHT, {**LIGHT, "x": "2gap", "offset": "gap + 1"}],
    zones=[{"start": -1, "end": -0.5, "limit": "vmax/2"}],
    ramps=[{"start": 1, "end": 1.2, "rate": -0.1}],
    units={**UNITS, "system": "us"},
)


def test_own_parameters_work_in_every_formula():
    named = Scenario(
        parameters={"a": 0.8, "b": [2, 1, 3], "width": 0.4},
        v1="a(1 - w)",
        v2="q^b",
        kernel="b - s",
        initial="a*(abs(x) < width)",
        dx=0.02,
    )
    typed = Scenario(
        v1="0.8(1 - w)", v2="q^2", kernel="2 - s", initial="0.8(abs(x) < 0.4)", dx=0.02
    )
    assert_close(named.solve().density, typed.solve().density, 1e-14)


def test_they_survive_links_files_and_copies(tmp_path):
    assert Scenario.from_link(FULL.to_link()) == FULL
    for name in ("full.toml", "full.json"):
        FULL.save(tmp_path / name)
        assert Scenario.load(tmp_path / name) == FULL
    twins = [Scenario(**json.loads(json.dumps(FULL.to_dict()))), copy.deepcopy(FULL)]
    assert {*twins, pickle.loads(pickle.dumps(FULL))} == {FULL}
    assert changed_keys(Scenario(lights=(), parameters="", units="{}", upstream="Initial")) == {}
    assert screen_of_link("/?eta=1&view=sweep#t=0.2") == {"view": "sweep", "t": "0.2"}


def test_nothing_inside_a_scenario_can_be_changed():
    given = {"a": [1, 0, 2]}
    scenario = Scenario(parameters=given, lights=[LIGHT])
    given["a"][0] = scenario.to_dict()["parameters"]["a"][0] = 2
    assert scenario.parameters == {"a": [1, 0, 2]}
    assert scenario.lights == [{**LIGHT, "offset": 0}]
    for part, index in [(scenario.parameters, "a"), (scenario.lights, 0), (*scenario.lights, "x")]:
        with pytest.raises(TypeError, match="replace"):
            part[index] = 1


def test_sliders_and_objects_are_worked_out():
    assert own_parameters(FULL) == {
        "vmax": Parameter(0.8, 0, 1.6, used=True),
        "Gap": Parameter(0.25, 0, 1, used=True),
        "idle": Parameter(0, -1, 1, used=False),
    }
    objects = objects_of(with_value(FULL, "Gap", 0.5))
    assert objects.lights[1] == Light(1, 0.5, 0.5, 1.5)
    assert (*objects.zones, *objects.ramps) == (Zone(-1, -0.5, 0.4), Ramp(1, 1.2, -0.1))
    assert with_value(FULL, "Gap", -0.5).parameters["Gap"] == [-0.5, -0.5, 1]
    assert with_value(FULL, "eta", 0.1) == FULL.replace(eta=0.1)


def test_a_light_s_phases():
    light = Light(0, red=0.3, green=0.1, offset=-3.8)
    assert_close(light.red_phases(1.1), [(0, 0.1), (0.2, 0.5), (0.6, 0.9), (1, 1.1)], 1e-12)
    assert [light.is_red(t) for t in (0, 0.15, 0.25)] == [True, False, True]
    assert Light(0, 1, 0).red_phases(5) == [(0, 5)] and Light(0, 0, 1).red_phases(5) == []
    assert Light(0, 0.25, 1e12, offset=0.1).red_phases(1) == [(0.1, 0.35)]


def test_a_dotted_key_reaches_inside():
    values = {"lights": json.dumps([LIGHT]), "parameters": {"a": [1, 0, 2]}, "units": UNITS}
    for path, value in [
        ("parameters.a", "1.5"),
        ("parameters.b", "[1, 0, 3]"),
        ("lights.0.red", "a/2"),
        ("lights[0].x", "1"),
        ("units.system", "us"),
    ]:
        assign(values, path, value)
    assert Scenario(**values) == Scenario(
        parameters={"a": [1.5, 0, 2], "b": [1, 0, 3]},
        lights=[{"x": 1, "red": "a/2", "green": 0.5}],
        units={**UNITS, "system": "us"},
    )
    for path in ("eta.x", "lights.7.x", "lights.x", "units.a.b"):
        with pytest.raises(ValueError, match=path):
            assign(values, path, "1")


def test_units():
    metric, us = units_of(Scenario(units=UNITS)), units_of(FULL)
    names = ("length", "time", "speed", "density", "flow", "vehicles")
    assert [getattr(metric, name).factor for name in names] == [2000, 72, 100, 150, 15000, 300]
    expected = [1.242742, 72, 62.137119, 241.4016, 15000, 300]
    assert_close([getattr(us, name).factor for name in names], expected, 1e-6)
    assert (us.speed.label, units_of(Scenario())) == ("mph", None)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"parameters": {"w": 1}}, "parameters: 'w' .*variable"),
        ({"parameters": {"sin": 1}}, "parameters: 'sin' .*function"),
        ({"parameters": {"a": float("inf")}}, "parameters: 'a'.* finite"),
        ({"parameters": {"road": 1}}, "parameters: 'road' .*scenario key"),
        ({"parameters": {"a": True}}, "parameters: 'a'.* not a number"),
        ({"parameters": {"a": [1, 2]}}, r"parameters: 'a'.*\[value, low, high\]"),
        ({"parameters": {"a": [1, 2, 0]}}, "parameters: 'a'.* empty"),
        ({"parameters": {"a": [3, 0, 2]}}, "parameters: 'a'.* outside its range"),
        ({"parameters": "{a: 1}"}, "parameters: .* JSON"),
        ({"parameters": [1]}, "parameters: .* not a table"),
        ({"upstream": -1}, "upstream: .* out of range"),
        ({"upstream": "x"}, "upstream: .* formula in t"),
        ({"road": "section", "upstream": "0.2 - t"}, "upstream: is -0.3 at t = 0.5"),
        ({"downstream": [[1, 0], [0, 0]]}, "downstream: point 2.* sort"),
        ({"lights": [LIGHT, {**LIGHT, "x": 2}]}, "lights: Light 2 is off the road"),
        ({"lights": [{"x": 0, "red": 0, "green": 0}]}, "Light 1 has no cycle"),
        ({"lights": [{"x": 0, "red": 1e-9, "green": 1e-9}]}, "Light 1 .* cycles"),
        ({"lights": [{**LIGHT, "red": -1}]}, "Light 1, red: .* out of range"),
        ({"lights": [{**LIGHT, "red": "nope"}]}, "Light 1, red: 'nope' is not known"),
        ({"lights": [{**LIGHT, "red": "1/(alpha - 1)"}]}, "Light 1, red: .*finite"),
        ({"lights": [{"x": 0}]}, "Light 1 lacks red and green"),
        ({"lights": [{**LIGHT, "ofset": 0}]}, "Light 1 .* Did you mean 'offset'"),
        ({"lights": LIGHT}, "lights: .* not a list"),
        ({"lights": [LIGHT] * 51}, "51 lights are too many"),
        ({"lights": [LIGHT], "v1": "exp(-w)"}, "Light 1 .* never stops"),
        ({"lights": [LIGHT], "v1": "1 - tanh(w)"}, "Light 1 .* never stops"),
        ({"lights": [LIGHT], "v2": "q/(1 + q)"}, "Light 1 .* never stops"),
        ({"lights": [LIGHT], "v1": "-log(w)"}, "Light 1 .* empty road"),
        (
            {"zones": [{"start": 1, "end": 0, "limit": 1}]},
            "Speed limit 1 ends at 0, before it starts",
        ),
        (
            {"zones": [{"start": 0, "end": 1, "limit": 0.5}], "v1": "1"},
            "Speed limit 1 .* never falls",
        ),
        ({"ramps": [{"start": 1, "end": 2, "rate": 1}]}, "Ramp 1 is off the road"),
        ({"units": {"length": 1}}, "units: .* speed in km/h and density"),
        ({"units": {**UNITS, "speed": 0}}, "units: speed: .* above 0"),
        ({"units": {**UNITS, "system": "si"}}, "units: system: .* not known"),
    ],
)
def test_bad_values_are_named(values, words):
    with pytest.raises(ValueError, match=words):
        Scenario(**values)
