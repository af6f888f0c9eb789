"""Quantities on the page: in boxes, on sliders and in lists, and the short form of a real road."""

import json

import pytest
from playwright.sync_api import expect

from nlcl_app.page.real_roads import NEW_ROAD
from nlcl_core import Scenario
from nlcl_core.base import KINDS, UNITS, Units, split_quantity
from tests.browser.real_units import assert_in_units
from tests.browser.test_dragging import hold
from tests.browser.test_real_roads import link, shown, sign
from tests.support import read_table

# As the first release wrote it: 1 is 1 km, 50 km/h, 72 s and 150 veh/km.
BARE = {
    "units": {"length": 1000, "speed": 50, "density": 150},
    "road": "section",
    "x_min": 0,
    "x_max": 1,
    "initial": 0.1,
    "eta": 0.05,
    "t_end": 8.33333333333,
    "lights": [{"x": 0.5, "red": 0.416666666667, "green": 0.416666666667}],
    "zones": [{"start": 0.7, "end": 0.9, "limit": 0.4}],
}
SHORT = {**NEW_ROAD["scenario"], "t_end": "2 min", "frames": 41, "dx": "10 m"}


def typed(lab, until="complete"):
    return shown(lab, until).to_dict()


def test_the_page_converts_as_the_core_does(visit):
    lab = visit(link())
    texts = [f"{amount} {symbol}" for symbol in UNITS for amount in (3, "-.25e2")]
    texts += ["30m", " −1 KM / h", "7.", "1,5 km", "3 yards", "km", "2 m m", "1 constructor", ""]
    for table in (
        {"length": 2000, "speed": 100, "density": 150},
        {"length": "1 mi", "speed": "60 mph", "density": "240 veh/mi", "system": "us"},
    ):
        numbers, scales = lab.call(
            "base/units.js",
            f"""m => {{
              const units = m.unitsOf({json.dumps({"units": table})});
              const number = text => (m.splitQuantity(text) ? units.number(text) : 0);
              return [{json.dumps(texts)}.map(number), {json.dumps([*KINDS])}.map(units.factor)];
            }}""",
        )
        units = Units.of(**Scenario(units=table).units)
        expected = [units.number(*split) if split else 0 for split in map(split_quantity, texts)]
        assert numbers == pytest.approx(expected, rel=1e-13)
        assert scales == pytest.approx([units.scale(kind).factor for kind in KINDS], rel=1e-13)


def test_a_number_takes_the_unit_that_its_box_shows(visit):
    lab = visit(link(**SHORT))
    for box, key, text, held in [
        ("initial", "initial", "20", "20 veh/km"),
        ("upstream", "upstream", "20", "20 veh/km"),
        (
            "upstream",
            "upstream",
            "[[0,20],[60,40]]",
            [["0 s", "20 veh/km"], ["60 s", "40 veh/km"]],
        ),
        ("road-demand", "upstream", "900", "900 veh/h"),
        (
            "road-demand",
            "upstream",
            "[[0, 600], [1 min, 1200]]",
            [["0 s", "600 veh/h"], ["1 min", "1200 veh/h"]],
        ),
        ("t_end", "t_end", "1.5 min", "1.5 min"),
        ("eta-value", "eta", "100 ft", "100 ft"),
        ("initial", "initial", "(20 + 40*(x > 500 m)) veh/km", "(20 + 40*(x > 500 m)) veh/km"),
    ]:
        lab.type(box, text)
        assert typed(lab)[key] == held
    run = shown(lab).solve()
    assert_in_units(lab, "plot-general", "General", run, run.density[-1])
    expect(lab["t_end-control"].locator(".unit")).to_have_text("")
    lab.page.reload()
    lab.settle()
    expect(lab["road-demand"]).to_have_value("[[0, 600], [1 min, 1200]]")


def test_an_error_stands_at_the_box_that_was_typed_in(visit):
    lab = visit(link(**SHORT))
    lab.type("road-demand", "2000", until="stale")
    expect(lab["road-form-error"]).to_contain_text("Demand: 2000 veh/h is above")
    expect(lab["road-form-error"]).to_contain_text("capacity, 1875 veh/h")
    lab.type("road-demand", "600")
    lab.type("units-speed", "50 m", until="stale")
    expect(lab["road-form-error"]).to_contain_text("Free speed: '50 m' is a length")
    lab.type("units-speed", "50")
    lab.type("initial", "200", until="stale")
    expect(lab["initial-error"]).to_contain_text("above the jam density, 150 veh/km")
    expect(lab["t_end-error"]).to_be_hidden()


def test_another_free_speed_leaves_limits_and_times_as_they_were(visit):
    lab = visit(link(**BARE))
    expect(lab["road-demand"]).to_have_value("747.7")
    lab.type("units-speed", 100)
    keys = typed(lab)
    assert (keys["zones"][0]["limit"], keys["lights"][0]["red"]) == ("20 km/h", "30 s")
    assert (keys["t_end"], keys["units"]["speed"]) == ("600 s", "100 km/h")


def test_a_table_downloads_in_the_units_on_the_screen(visit, tmp_path):
    lab = visit(link(**BARE, counter=0.5))
    table = read_table(lab.download("counter-csv", tmp_path))
    assert table["t_s"].tolist() == list(range(0, 601, 6))
    reading = f"{table['passed_general_vehicles'][-1]:.1f} vehicles passed"
    expect(lab["panels"].locator(".count[data-model=general]")).to_contain_text(reading)


def test_sliders_and_signs_write_quantities(visit):
    lights = [{"x": "0.5 km", "red": "wait", "green": "30 s"}]
    own = {"wait": ["30 s", "0 s", "1 min"], "demand": "600 veh/h"}
    lab = visit(link(**SHORT | {"lights": lights, "parameters": own, "upstream": "demand"}))
    expect(lab["parameter-wait-high"]).to_have_value("60")
    lab["eta"].press("ArrowRight")
    lab["parameter-wait"].fill("45")
    sign(lab, "Light 1").press("ArrowRight")
    lab.type("parameter-demand-value", "1500")
    keys = typed(lab)
    assert (keys["eta"], keys["lights"][0]["x"]) == ("40 m", "0.51 km")
    assert keys["parameters"] == {
        "wait": ["45 s", "0 s", "1 min"],
        "demand": ["1500 veh/h", "0 veh/h", "1500 veh/h"],
    }
    # The drafts of a drag get the model's numbers, and a range that says they are flows.
    lab["parameter-demand"].scroll_into_view_if_needed()
    previews = hold(lab, "parameter-demand")
    assert previews["scenario"]["parameters"]["demand"] == ["0 veh/h", "0 veh/h", "1500 veh/h"]
    assert previews["values"][-1] == 1500 / 7500
    lab.page.mouse.up()


def test_an_own_parameter_named_m_does_not_catch_a_typed_length(visit):
    lights = [{"x": "2 m", "red": "30 s", "green": "30 s"}]
    lab = visit(link(**SHORT | {"lights": lights, "parameters": {"m": 0.25}}))
    expect(sign(lab, "Light 1")).to_have_attribute("aria-valuenow", "500")
    box = lab["objects"].locator("input[name=x]")
    box.fill("300")
    box.press("Enter")
    assert shown(lab).lights[0]["x"] == 0.3


def test_the_grid_follows_the_road(visit):
    lab = visit(link(**NEW_ROAD["scenario"]))
    lab.type("road-duration", "40 min")
    assert [typed(lab)[key] for key in ("dx", "frames")] == ["10 m", 401]
    expect(lab["message"]).to_be_empty()
    lab.type("road-duration", "2 min")
    lab.type("road-length", "300")
    assert [typed(lab)[key] for key in ("dx", "frames", "x_max")] == ["1 m", 101, "300 m"]


def test_a_quantity_without_units_gets_the_offer_of_them(visit):
    lab = visit(link())
    lab.type("x_max", "3 km", until="stale")
    lab["message"].get_by_role("button", name="Use real units").click()
    assert shown(lab).x_max == 3
