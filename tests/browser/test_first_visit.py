"""What a newcomer meets: the first line, plain words, the road's shape, and the window."""

import json
import re

import numpy as np
import pytest
from playwright.sync_api import expect

from nlcl_app.server.application import VIEWS
from nlcl_core import Scenario
from tests.browser.test_everyone import PHONE, open_view
from tests.support import MODELS

CONTROLS = """() => [...document.querySelectorAll(
  'a, button, input, select, textarea, summary, [tabindex]:not([tabindex="-1"])'
)].filter((control) => control.checkVisibility()).length"""
SMALLEST_TEXT = """() => {
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  const found = [];
  while (walker.nextNode()) {
    const { parentElement: holder, data } = walker.currentNode;
    if (data.trim() && holder.checkVisibility() && !holder.closest('#js-plotly-tester'))
      found.push([parseFloat(getComputedStyle(holder).fontSize), data]);
  }
  return found.sort((one, other) => one[0] - other[0])[0];
}"""


def car_pixels(lab):
    places = "canvas => canvas.cars.map(({ point }) => [point.left, point.top])"
    return np.array(lab["cars-general"].evaluate(places))


def test_the_first_line_leads_to_play_and_stays_dismissed(visit):
    lab = visit()
    expect(lab["start-here"]).to_contain_text(re.compile("curves show.*to the right"))
    assert lab["start-here"].bounding_box()["height"] < 50
    assert 30 < lab.page.evaluate(CONTROLS) <= 38
    expect(lab["status"]).to_contain_text(re.compile("no cars lost.*mass balance.*time step Δt"))
    expect(lab["difference"]).to_contain_text("The area between two curves")
    lab.click("start-play")
    expect(lab["play"]).to_have_text("Pause")
    lab["start-close"].press("Enter")
    expect(lab["play"]).to_be_focused()
    lab.page.goto(lab.base)
    lab.settle()
    expect(lab["start-here"]).to_be_hidden()
    expect(visit("?dx=0.01")["start-here"]).to_be_hidden()


def test_on_a_phone_plain_words_lead_and_the_first_lesson_is_a_tap_away(visit):
    lab = visit(**PHONE)
    name = lab["panels"].locator(".model-name").first
    assert name.inner_text().split() == ["Averages", "the", "speed", "V1", "≡", "Id"]
    expect(name.locator("strong")).to_be_in_viewport(ratio=1)
    lab["start-lesson"].tap()
    lab.settle()
    expect(lab["lesson-title"]).to_have_text("1. Looking ahead")
    expect(lab["start-here"]).to_be_hidden()
    expect(lab.page.locator(".road:visible")).to_have_count(1)


def test_a_click_on_a_name_hides_its_model_and_one_button_shows_all(visit):
    def click(words):
        lab.page.get_by_role("button", name=words).click()

    lab = visit("?dx=0.01")
    click("Averages the speed")
    expect(lab["plot-velocity"]).to_be_hidden()
    expect(lab["road-velocity"]).to_be_hidden()
    assert list(lab.traces("plot-difference")) == ["V2 ≡ Id"]
    click("Averages what it sees")
    click("Averages the density")
    lab.says("One model always stays")
    expect(lab.page).to_have_url(re.compile("hide=velocity%2Cgeneral$"))
    lab["road-density"].press("Enter")
    expect(lab["driver-density"]).to_contain_text("sees density w")
    lab.click("screen-overlay")
    assert set(lab.traces("plot-general")) == {"t = 0", "view", "V2 ≡ Id"}
    lab.click("tab-spacetime")
    lab.settle()
    expect(lab.page.locator(".heat:visible")).to_have_count(1)
    click("All models")
    expect(lab["show-models"]).to_be_hidden()
    expect(lab["heat-velocity"].locator(".js-line").first).to_be_attached()


@pytest.mark.parametrize(("view", "plot"), [("compare", "plot"), ("spacetime", "heat")])
def test_the_panels_stay_level_when_a_name_wraps(visit, view, plot):
    lab = visit(f"?dx=0.01&view={view}")
    for width in range(720, 1300, 40):
        lab.page.set_viewport_size({"width": width, "height": 720})
        spans = lab.page.evaluate(
            """ids => ids.map((id) => document.getElementById(id).getBoundingClientRect())
                .map((box) => [box.top, box.height])""",
            [f"{plot}-{model}" for model in MODELS],
        )
        assert spans[0] == spans[1] == spans[2]


def test_a_pin_names_every_difference_and_keeps_the_time(visit):
    pinned = {"dx": 0.01, "kernel": "constant", "v1": "1 - w", "initial": "0.6(x<0)", "t_end": 1}
    lab = visit(f"?dx=0.01&pin={json.dumps(pinned)}")
    for words in ("pinned, V1 = 1 - w", "kernel constant", "start 0.6(x<0)", "final time 1"):
        expect(lab["line-key"]).to_contain_text(words)
    run = Scenario(**pinned).solve()
    lab.assert_curve("plot-general", "pinned", run, run.density[50], 2e-5)
    for _ in range(2):
        lab.click("pin")
    expect(lab["line-key"]).to_contain_text("pinned, the same scenario")


def test_a_ring_is_round_and_both_roads_say_which_way_cars_go(visit):
    lab = visit("?dx=0.01&t=0")
    expect(lab["road-general"]).to_have_accessible_name(re.compile("to the right"))
    assert np.ptp(car_pixels(lab)[:, 1]) == 0
    lab.choose("road", value="ring")
    expect(lab["road-general"]).to_have_accessible_name(re.compile("ring road.*clockwise"))
    lab.page.wait_for_function("() => document.getElementById('cars-general').track.radius > 40")
    centre = lab["cars-general"].evaluate("({ track }) => [track.centre.left, track.centre.top]")
    before = (car_pixels(lab) - centre) @ [1, 1j]
    assert len(before) == 24 and np.ptp(np.abs(before)) < 1e-6
    lab["time"].fill("20")
    after = (car_pixels(lab) - centre) @ [1, 1j]
    assert (np.angle(after / before) > 0).all()  # with y downwards, that is clockwise


def test_a_jam_that_leaves_the_window_is_offered_a_wider_one(visit):
    lab = visit("?dx=0.01&t_end=3&epsilon=-1")
    lab.says("The jam leaves the window downstream at t = 0.9")
    lab["message"].get_by_role("button", name="Widen the window").click()
    lab.settle()
    expect(lab["message"]).to_be_empty()
    wider = Scenario(dx=0.01, t_end=3, epsilon=-1, x_max=lab["x_max"].input_value())
    lab.assert_shows(wider)
    assert wider.solve().density[:, -1].max() == pytest.approx(0.25, abs=1e-6)


def test_every_presented_label_is_large(visit):
    lab = visit(
        "?dx=0.01&present=1&car=3&grids=0.04,0.02&etas=0.4,0.1",
        viewport={"width": 1920, "height": 1080},
    )
    small = []
    for view in VIEWS:
        open_view(lab, view)
        size, text = lab.page.evaluate(SMALLEST_TEXT)
        if size < 24:
            small.append((view, size, text))
        expect(lab[f"view-{view}"].locator(".plot:visible").last).to_be_in_viewport(ratio=0.99)
    assert small == []
