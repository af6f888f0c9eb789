"""Lights, limits, ramps, the counter and real units, as a user puts them on the road."""

import json
import re
from urllib.parse import urlencode

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from nlcl_app.page.real_roads import REAL_ROADS
from nlcl_core import Scenario
from tests.browser.drawn import bands
from tests.browser.real_units import assert_in_units
from tests.browser.test_everyone import PHONE
from tests.support import assert_close

LIGHT = {"x": 0, "red": 0.1, "green": 0.2, "offset": 0.05}
ZONE = {"start": 0.5, "end": 1, "limit": 0.4}
RAMP = {"start": -1, "end": -0.7, "rate": 0.1}


def link(**keys):
    texts = {k: v if isinstance(v, str) else json.dumps(v) for k, v in keys.items()}
    return "?" + urlencode({"dx": 0.01, **texts})


def shown(lab, until="complete"):
    """The scenario in the page's link."""
    lab.settle(until)
    return Scenario.from_link(lab.call("data/link.js", "m => m.currentLink()"))


def sign(lab, name):
    return lab.page.get_by_role("slider", name=name, exact=True)


def point_at(lab, x):
    """Where a place of the general model's road lies in the window."""
    left, top = lab["cars-general"].evaluate(
        "({ track }, x) => [track.at(x).left, track.at(x).top]", x
    )
    box = lab["cars-general"].bounding_box()
    return np.array([box["x"] + left, box["y"] + top])


def drag(lab, name, start, end):
    box, mouse = sign(lab, name).bounding_box(), lab.page.mouse
    mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    mouse.down()
    for x in np.linspace(start, end, 4)[1:]:
        mouse.move(*point_at(lab, x))
    mouse.up()


def enter(lab, label, text):
    box = lab["road-popup"].get_by_label(re.compile(f"^{label}"))
    box.fill(text)
    box.press("Enter")


def test_a_mouse_adds_drags_edits_and_removes(visit):
    lab = visit(link())
    expect(lab["objects-fold"]).to_be_hidden()
    for x, what in [(0, "light"), (0.9, "speed limit")]:
        lab.page.mouse.dblclick(*point_at(lab, x))
        lab["road-popup"].get_by_role("button", name=f"Add {what}").click()
        lab.settle()
    drag(lab, "Light 1", 0, -0.5)
    assert shown(lab).lights[0]["x"] == pytest.approx(-0.5, abs=0.02)
    expect(lab["road-popup"]).to_be_hidden()
    lab.click("undo")
    assert shown(lab).lights[0]["x"] == pytest.approx(0, abs=0.02)
    drag(lab, "Speed limit 1, its start", 0.6, 0.3)
    drag(lab, "Speed limit 1", 0.75, 1.5)
    zone = shown(lab).zones[0]
    assert_close([zone["start"], zone["end"]], [0.6, 1.5], 0.03)

    sign(lab, "Light 1").click()
    enter(lab, "Red", "-1")
    expect(lab["road-popup"].locator(".problem")).to_contain_text("Light 1")
    enter(lab, "Red", "0.45")
    scenario = shown(lab)
    assert scenario.lights[0]["red"] == 0.45
    lab.assert_shows(scenario)
    lab["road-popup"].get_by_role("button", name="Remove Light 1").click()
    assert shown(lab) == scenario.replace(lights=[])
    expect(lab["road-popup"]).to_be_hidden()


def test_the_keyboard_does_the_same(visit):
    lab = visit(link())
    keys = lab.page.keyboard
    lab["road-general"].press("+")
    for key in ["Tab", "Tab", "Enter"]:
        keys.press(key)
    expect(sign(lab, "Ramp 1")).to_be_focused()
    for key in ["ArrowRight", "Shift+ArrowRight", "Tab", "ArrowLeft", "Enter", "Tab", "Tab"]:
        keys.press(key)
    keys.type("0.3")
    keys.press("Escape")
    expect(sign(lab, "Ramp 1, its start")).to_be_focused()
    lab.assert_shows(scenario := shown(lab))
    assert scenario == Scenario(dx=0.01, ramps=[{"start": -0.05, "end": 0.26, "flow": 0.3}])
    keys.press("Delete")
    assert shown(lab) == Scenario(dx=0.01)
    expect(lab["road-general"]).to_be_focused()
    expect(lab["objects-fold"]).to_be_hidden()


def test_lights_change_and_space_time_shows_it_all(visit):
    keys = {"lights": [LIGHT], "zones": [ZONE], "ramps": [RAMP]}
    lab, run = visit(link(**keys, counter=0)), Scenario(dx=0.01, **keys).solve()
    for frame, colour in [(9, "green"), (10, "red"), (29, "red"), (30, "green"), (70, "red")]:
        lab["time"].fill(str(frame))
        expect(sign(lab, "Light 1")).to_have_attribute("data-role", colour)
    lab["time"].fill("60")
    passed = run.passed(0)
    reading = f"passed {passed[60]:.3f}, flow {(passed[60] - passed[59]) / 0.005:.3f}"
    expect(lab["panels"].locator(".count[data-model=general]")).to_have_text(reading)
    sign(lab, "Speed limit 1").click()
    violations = Axe().run(lab.page).response["violations"]
    assert [v["id"] for v in violations if v["impact"] in ("serious", "critical")] == []

    lab.click("tab-spacetime")
    lab.settle()
    x, t = lab.traces("heat-general")["red"]
    assert_close(t[np.isfinite(t)], [0.05, 0.15, 0.35, 0.45], 1e-12)
    assert np.nanmax(np.abs(x)) == 0
    assert_close(bands(lab.page, "heat-general"), [[0.5, 1], [-1, -0.7]], 1e-3)
    expect(lab["view-spacetime"].locator(".count[data-model=general]")).to_have_text(reading)


def test_real_units_on_axes_boxes_and_the_counter(visit):
    lab = visit(link())
    lab.pick("examples", "City light")
    city = Scenario(**REAL_ROADS[0]["scenario"])
    run = city.solve()
    assert_in_units(lab, "plot-general", "General", run, run.density[-1])
    expect(lab["plot-general"]).to_contain_text(re.compile(r"position x \(m\).*\(veh/km\)"))
    expect(lab["clock"]).to_contain_text(re.compile(r"200(\.0*)? s"))
    expect(lab["eta-value"]).to_have_value("40")
    count = lab["panels"].locator(".count[data-model=general]")
    expect(count).to_contain_text(f"{150 * run.passed(0)[-1]:.1f} vehicles passed")
    sign(lab, "Light 1").click()
    enter(lab, "Green", "36")
    assert shown(lab).to_dict()["lights"][0]["green"] == "36 s"
    lab.type("upstream", 30)
    assert shown(lab).to_dict()["upstream"] == "30 veh/km"
    lab.choose("units-system", value="us")
    expect(lab["plot-general"]).to_contain_text(re.compile(r"position x \(mi\).*\(veh/mi\)"))
    lab.type("units-speed", 30)
    assert shown(lab).units["speed"] == pytest.approx(48.28032)
    lab.choose("units-system", value="")
    expect(lab["eta-value"]).to_have_value("0.04")
    assert shown(lab).lights[0]["green"] == pytest.approx(36 * 48.28032 / 3600)


def test_a_formula_places_a_light_and_a_misplaced_one_can_be_mended(visit):
    lights = [{**LIGHT, "x": "2*a"}, {**LIGHT, "x": 7}]
    lab = visit(link(lights=lights, parameters={"a": 0.25}), until="stale")
    card = lab["objects"].get_by_role("group", name="Light 2")
    expect(card.locator(".problem")).to_contain_text("Light 2")
    card.get_by_role("button", name="Remove").click()
    expect(sign(lab, "Light 1")).to_have_attribute("aria-valuenow", "0.5")
    sign(lab, "Light 1").press("ArrowRight")
    lab.says("placed by the formula 2*a")
    assert shown(lab).lights[0]["x"] == "2*a"


def test_a_ring_takes_them_on_a_phone_and_with_each_scheme(visit):
    lab = visit(link(road="ring", lights=[LIGHT]), **PHONE)
    drag(lab, "Light 1", 0, 0.75)
    assert shown(lab).lights[0]["x"] == pytest.approx(0.75, abs=0.03)
    sign(lab, "Light 1").tap()
    expect(lab["road-popup"]).to_be_in_viewport(ratio=1)
    lab.page.keyboard.press("Escape")
    for method in ("Lax–Friedrichs", "MUSCL"):
        lab.choose("method", label=method)
        lab.assert_shows(shown(lab), plot="plot-general")
