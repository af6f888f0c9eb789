"""Typing, drawing, uploading and sharing."""

import re
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest
from playwright.sync_api import expect

from nlcl_core import Scenario
from tests.browser.lab import PLAYING
from tests.support import DATA, assert_close


def linked(lab):
    expect(lab.page).to_have_url(re.compile("#points="))
    return Scenario.from_link(lab.page.url)


def test_typed_formulas_are_solved_typeset_and_sketched(visit):
    lab = visit()
    typed = {
        "v1": "(1 − w)²",
        "v2": "ρ + ε ρ(1-ρ)",
        "kernel": "1 - s^2",
        "initial": "0.2 + 0.6(0 < x < 1)",
    }
    for key, text in typed.items():
        lab.type(key, text)
    lab.assert_shows(Scenario(**typed))
    expect(lab["v1-typeset"].locator("math msup")).to_have_text("(1−w)2")
    q, flux = lab.traces("sketch-flux")["The flow"]
    assert_close(flux, q * (1 - q + 0.5 * q * (1 - q)) ** 2, 1e-6)
    expect(lab["alpha-control"].get_by_text("no formula uses α")).to_be_visible()
    expect(lab["epsilon-control"].get_by_text("no formula uses ε")).to_be_hidden()


def test_a_formula_s_error_points_at_the_place(visit):
    lab = visit()
    lab.type("v1", "1 - wq", until="stale")
    expect(lab["v1-error"].locator("mark")).to_have_text("w")
    expect(lab["v1"]).to_have_value("1 - wq")
    lab.assert_shows(Scenario())


def test_menus_and_the_road_s_controls(visit):
    lab = visit()
    lab.choose("v1-preset", label="Underwood")
    lab.choose("initial-preset", label="Green light")
    lab.choose("road", value="ring")
    lab.choose("compare", value="same-v1")
    keys = {"x_min": -1, "x_max": 2, "t_end": 0.3, "time_step": "cfl"}
    for key, value in keys.items():
        lab.type(key, value)
    expect(lab["v1"]).to_have_value("exp(-2w)")
    lab.assert_shows(
        Scenario(v1="exp(-2w)", initial="x < 0", road="ring", compare="same-v1", **keys)
    )


def test_the_theorems_panel_follows_the_scenario(visit):
    lab = visit()
    lab.unfold("theorems")
    expect(lab["theorems"]).to_contain_text("General: promised, and the run agrees")
    lab.type("kernel", "s^2")
    expect(lab["theorems"]).to_contain_text("✗ γ never rises")
    expect(lab["theorems"]).to_contain_text("General: not promised, and false here")
    lab.says("The maximum principle does not apply")


@pytest.mark.parametrize("view", ["compare", "spacetime", "sweep"])
def test_a_blow_up_shows_the_frames_so_far(visit, view):
    lab = visit(f"?dx=0.01&time_step=0.012&t=0.1&view={view}")
    lab.says("above the CFL bound")
    lab.says("blew up at t = 0.276")
    if view == "compare":
        lab.assert_shows(Scenario(dx=0.01, time_step=0.012), 20)
    lab["time"].fill("100")
    if view == "compare":
        expect(lab["plot-general"]).to_contain_text("stopped: t = 0.275")


@pytest.mark.parametrize("pointer", ["mouse", "finger"])
def test_drawing(visit, pointer):
    lab = visit(has_touch=pointer == "finger")
    lab.click("draw")
    lab.click("draw-clear")
    stroke = [(0.3, 0.25), (0.4, 0.25), (0.7, 0.65)]
    if pointer == "mouse":
        lab.drag("draw-canvas", *stroke)
        lab.page.mouse.up()
    else:
        box, screen = lab["draw-canvas"].bounding_box(), lab.page.context.new_cdp_session(lab.page)
        points = [
            [{"x": box["x"] + u * box["width"], "y": box["y"] + v * box["height"]}]
            for u, v in stroke
        ]
        for kind, touch in zip(["Start", "Move", "Move", "End"], [*points, []], strict=True):
            screen.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": touch})
    lab.click("draw-use")
    lab.settle()
    drawn = linked(lab)
    assert_close(
        np.interp([-1.2, -0.5, 0.1, 1.2], *np.transpose(drawn.initial)), [0, 0.76, 0.54, 0], 0.05
    )
    lab.assert_shows(drawn)


def upload(lab, name, content):
    lab[name].set_input_files({"name": "mine", "mimeType": "text/plain", "buffer": content})


def test_uploading_asks_for_units_and_shows_a_preview(visit):
    lab = visit()
    lab.click("upload")
    upload(lab, "profile-file", b"x,q\n0,0.5\n1,oops\n2,0.5\n")
    expect(lab["upload-error"]).to_contain_text("Line 3")
    upload(
        lab,
        "profile-file",
        "Dichte;Position\r\n30;0\r\n30;2,5\r\n120;2,5\r\n60;8\r\n".encode("utf-16"),
    )
    expect(lab["upload-error"]).to_contain_text("The jam density is needed")
    expect(lab["upload-use"]).to_be_disabled()
    lab["jam_density"].fill("150")
    lab["unit_length"].fill("2")
    expect(lab["upload-notes"]).to_contain_text("4 points from x = 0 to 4")
    points = [[0, 0.2], [1.25, 0.2], [1.25, 0.8], [4, 0.4]]
    assert_close(np.transpose(lab.traces("upload-preview")["profile"]), points, 0)
    lab.click("upload-use")
    lab.settle()
    assert linked(lab) == Scenario(initial=points, x_min=0, x_max=4)
    lab.assert_shows(linked(lab))


def test_opening_a_scenario_file(visit):
    lab = visit("?alpha=0.5")
    upload(lab, "scenario-file", b"eta = -3")
    lab.says("mine was not opened. eta")
    expect(lab["alpha-value"]).to_have_value("0.5")
    upload(lab, "scenario-file", b'{"eta": 0.3, "initial": [[0, 0.9], [1, 0.1]]}')
    expect(lab["eta-value"]).to_have_value("0.3")
    lab.settle()
    lab.assert_shows(Scenario(eta=0.3, initial=[[0, 0.9], [1, 0.1]]))


def test_share_copies_a_link_that_restores_everything(visit):
    points = [[-1, 0.1], [1e-7, 0.9], [1e-7, 0.3], [1e21, 0.3]]
    scenario = Scenario(initial=points, v1="1 − w + 0" + "+0" * 480, eta=0.2)
    lab = visit(scenario.to_link(""), permissions=["clipboard-read", "clipboard-write"])
    lab.click("screen-overlay")
    lab.choose("screen-show", value="speed")
    lab["time"].fill("25")
    lab.click("tab-spacetime")
    lab.click("share")
    expect(lab["share-status"]).to_have_text("The link is copied.")
    link = lab.page.evaluate("navigator.clipboard.readText()")
    assert Scenario.from_link(link) == scenario
    other = visit(link)
    expect(other["tab-spacetime"]).to_have_attribute("aria-selected", "true")
    other.click("tab-compare")
    other.settle()
    other.assert_shows(scenario, 25, PLAYING, "speed", "plot-general")


def test_a_link_of_format_1_opens_whole(visit):
    link = (DATA / "format-1" / "link.txt").read_text().strip()
    lab = visit(link.removeprefix("/"))
    expect(lab["message"].locator(".error")).to_have_count(0)
    expect(lab["lesson-place"]).to_have_text("2 of 4")
    expect(lab["clock"]).to_have_text("t = 0.200")
    run = Scenario.from_link(link).solve()
    lab.assert_curve("sweep-curves", "η = 0.3", run, run.speed[1], PLAYING)
    lab.choose("screen-speed", value="4")
    expect(lab.page).to_have_url(re.compile("speed=4"))
    now, stored = (parse_qs(urlsplit(address).query) for address in (lab.page.url, link))
    assert now | {"speed": ["2"], "embed": ["0"]} == stored
