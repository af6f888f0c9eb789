"""Saturation, reaction time and looking behind on the page, and the Stability view."""

from urllib.parse import urlencode

import numpy as np
import pytest
from playwright.sync_api import expect

from nlcl_app.page.presets import EXAMPLES
from nlcl_core import Scenario, stability
from tests.browser.test_dragging import assert_blend, hold, move
from tests.support import assert_close

JAM = Scenario(**next(e["scenario"] for e in EXAMPLES if e["title"] == "A jam from nowhere"))


def linked(lab, key):
    lab.page.wait_for_url(lambda url: f"{key}=" in url)
    lab.settle()
    return Scenario.from_link(lab.page.url)


def equation(lab):
    return "".join(lab.page.locator("header .law").text_content().split())


def test_the_terms_are_folded_until_used_and_the_equation_follows(visit):
    lab = visit("?dx=0.01")
    expect(lab["reaction_time"]).to_be_hidden()
    assert equation(lab) == "∂tq+∂x(qV1(γ∗V2(q)))=0"
    lab.type("saturation", "1 - q")
    lab.type("reaction_time-value", 0.1)
    assert equation(lab) == "∂tq+∂x(qf(q)V1(w))=0,τ∂tw=γ∗V2(q)−w"
    lab["look_behind"].press("End")
    lab.choose("memory", value="delay")
    assert equation(lab) == "∂tq+∂x(qf(q)V1(γ∗V2(q(t−τ,x−ℓ))))=0"
    keys = {"saturation": "1 - q", "reaction_time": 0.1, "memory": "delay", "look_behind": 0.5}
    lab.assert_shows(Scenario(dx=0.01, **keys))
    lab["method"].select_option("characteristics", force=True)
    lab.says("muscl")


def test_the_reaction_time_drags_in_seconds(visit):
    lab = visit(JAM.to_link(""))
    expect(lab["reaction_time-value"]).to_have_value("2")
    assert hold(lab, "reaction_time")["vary"] == "reaction_time"
    move(lab, "reaction_time", JAM.number("0.75 s"))
    lab.page.mouse.up()
    lab.page.wait_for_url(lambda url: "reaction_time=0.75" in url)
    assert linked(lab, "reaction_time") == JAM.replace(reaction_time="0.75 s")


@pytest.mark.parametrize("key", ["reaction_time", "look_behind"])
def test_a_drag_shows_drafts(visit, key):
    scenario = Scenario(saturation="1 - q", dx=0.002, **{key: 0.1})
    lab = visit(scenario.to_link(""))
    hold(lab, key)
    assert_blend(move(lab, key, 0.22), scenario.replace(**{key: 0.22}), 3e-3)


def test_a_picked_car_looks_behind(visit):
    lab = visit("?dx=0.01&car=12&look_behind=0.2")
    car = lab["cars-general"].evaluate("canvas => canvas.cars.find(({ id }) => id === 12).x")
    view, _ = lab.traces("plot-general")["view"]
    expect(lab["plot-general"].locator(".js-fill").last).to_be_visible()
    assert_close([view[0], view[-2]], [car - 0.2, car + 0.3], 1e-6)


@pytest.mark.parametrize(("own", "name"), [(False, "τ"), (True, "reaction_time")])
def test_an_own_parameter_wins_in_a_sweep(visit, own, name):
    keys = {"v1": "1 - reaction_time*w", "parameters": '{"reaction_time": 0.5}'} if own else {}
    screen = {"view": "sweep", "sweep": "reaction_time", "values": "0.1,0.2"}
    lab = visit("?" + urlencode({"dx": 0.02, **keys, **screen}))
    change = {"parameters": {"reaction_time": 0.2}} if own else {"reaction_time": 0.2}
    run = Scenario(dx=0.02, **(keys | change)).solve()
    lab.assert_curve("sweep-curves", f"{name} = 0.2", run, run.density[-1], 2e-5)
    expect(lab["screen-sweep"].locator("option[value=reaction_time]")).to_have_count(1)


def test_a_click_on_the_stability_map_opens_that_case(visit, tmp_path):
    lab = visit("?v1=1-w&v2=q&eta=0.1&dx=0.01&saturation=1-q^4&view=stability")
    expect(lab["stability-verdict"]).to_contain_text("is stable")
    _, growth = next(iter(lab.traces("stability-growth").values()))
    assert_close(growth, stability(Scenario.from_link(lab.page.url)).growth, 1e-12)
    table = np.loadtxt(lab.download("view-csv", tmp_path), delimiter=",", skiprows=1)
    assert_close(table[:, 1], growth, 1e-12)
    lab.page.keyboard.press("Escape")
    area = lab["stability-map"].locator(".nsewdrag").bounding_box()
    lab.page.mouse.move(area["x"] + 0.7 * area["width"], area["y"] + 0.2 * area["height"])
    expect(lab["stability-map"].locator(".hovertext")).to_contain_text("q = 0.7")
    lab.page.mouse.down()
    lab.page.mouse.up()
    case = linked(lab, "road")
    expect(lab["view-spacetime"]).to_be_visible()
    expect(lab["reaction_time"]).to_be_visible()
    result, spread = stability(case), np.ptp(case.solve().density, axis=1)
    assert case.road == "ring" and result.density == pytest.approx(0.7, abs=1e-4)
    assert not result.stable and spread[-1] > 3 * spread[0]


def test_seven_tabs_fit_a_phone(visit):
    lab = visit("?view=stability&reaction_time=0.1", viewport={"width": 360, "height": 740})
    boxes = [tab.bounding_box() for tab in lab.page.get_by_role("tab").all()]
    assert len(boxes) == 7 and len({box["y"] for box in boxes}) <= 2
    assert lab.page.evaluate("document.documentElement.scrollWidth") <= 360
