"""The first screen: sliders, three panels, the player, links and errors."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from harness.servers import dashboard
from nlcl_core import Scenario
from tests.browser.lab import PLAYING
from tests.support import MODELS, assert_close


def test_the_first_screen(visit):
    lab = visit()
    lab.assert_shows(Scenario())
    run = Scenario().solve()
    lab.assert_curve("plot-general", "t = 0", run, run.density[0])
    for name in ("epsilon", "alpha", "eta", "dx", "play", "status", *(f"plot-{m}" for m in MODELS)):
        expect(lab[name]).to_be_in_viewport(ratio=1)
    expect(lab["status"]).to_contain_text(
        re.compile("0.25 to 0.75.*mass balance.*✓.*Δt = 0.0009882.*solved in")
    )
    expect(lab["message"]).to_be_empty()


@pytest.mark.parametrize(
    ("key", "press", "value"),
    [
        ("epsilon", "ArrowRight", -0.49),
        ("alpha", "Home", 0),
        ("eta", "Home", 0.01),
        ("eta", "End", 1),
        ("dx", "Home", 0.05),
        ("dx", "End", 0.00025),
    ],
)
def test_each_slider_draws_the_solver_s_values(visit, key, press, value):
    lab = visit()
    lab[key].press(press)
    lab.settle()
    lab.assert_shows(Scenario(**{key: value}))
    expect(lab[f"{key}-value"]).to_have_value(str(value))
    expect(lab.page).to_have_url(f"{lab.base}?{key}={value}")


def test_a_box_takes_an_exact_value(visit):
    lab = visit()
    lab.type("eta-value", "0.123456")
    lab.assert_shows(Scenario(eta=0.123456))


def test_playing_and_scrubbing_send_no_request_and_keep_the_panels_in_step(visit):
    lab = visit("?loop=0&speed=0.25")
    before = len(lab.requests)
    lab.click("play")
    lab.page.wait_for_function("() => time.value > 3 && time.value < 100")
    lab.click("play")
    lab.assert_shows(Scenario(), int(lab["time"].input_value()), PLAYING)
    lab["time"].fill("70")
    expect(lab["clock"]).to_have_text("t = 0.350")
    lab.assert_shows(Scenario(), 70, PLAYING)
    lab.choose("screen-speed", value="4")
    lab.click("play")
    expect(lab["play"]).to_have_text("Play")
    expect(lab["clock"]).to_have_text("t = 0.500")
    assert len(lab.requests) == before


def test_a_loop_starts_again_and_a_new_value_keeps_it_playing(visit):
    lab = visit("?t=0.49&speed=0.25")
    lab.click("play")
    lab.page.wait_for_function("() => time.value < 90")
    lab["eta"].press("ArrowLeft")
    lab.settle()
    expect(lab["play"]).to_have_text("Pause")


def test_paths_moved_in_place_lie_where_plotly_draws_them(visit):
    def heights():  # of the curve, at even steps along its length
        return lab.page.evaluate("""() => {
          const path = [...document.querySelectorAll('#plot-general .js-line')].at(-1);
          const at = (k) => path.getPointAtLength((k / 50) * path.getTotalLength());
          return Array.from({ length: 51 }, (_, k) => [at(k).x, at(k).y]);
        }""")

    lab = visit()
    before = heights()
    lab["time"].fill("30")
    moved = heights()
    lab["plot-general"].hover()
    assert np.abs(np.subtract(moved, before)).max() > 10
    assert 0 < np.abs(np.subtract(moved, heights())).max() < 1


@pytest.mark.parametrize(
    "damage",
    [
        "path => path.setAttribute('d', '')",
        "path => path.setAttribute('d', 'M0,9L300,9')",
        "path => { path.style.strokeOpacity = 0 }",
        "path => { path.closest('svg').style.display = 'none' }",
    ],
    ids=["blank", "wrong", "clear", "hidden"],
)
def test_these_tests_notice_a_curve_that_is_not_drawn(visit, damage):
    lab = visit("?dx=0.02")
    lab["plot-general"].locator(".js-line").last.evaluate(damage)
    with pytest.raises(AssertionError, match="px off"):
        lab.traces("plot-general")


def test_overlay_and_difference(visit):
    lab = visit()
    runs = {model: Scenario(model=model).solve() for model in MODELS}
    for model, name in [("velocity", "V1 ≡ Id"), ("density", "V2 ≡ Id")]:
        gap = runs[model].density[-1] - runs["general"].density[-1]
        lab.assert_curve("plot-difference", name, runs[model], gap, 2e-7)
        expect(lab["l1"]).to_contain_text(f"{name}, area{np.abs(gap).sum() * 0.001:.3g}")
    lab.click("screen-overlay")
    expect(lab["plot-velocity"]).to_be_hidden()
    lab.assert_shows(Scenario(), plot="plot-general")


def test_the_page_says_why_two_curves_coincide(visit):
    lab = visit()
    expect(lab["coincidence"]).to_be_hidden()
    lab.type("epsilon-value", 0)
    expect(lab["coincidence"]).to_contain_text("General and V2 ≡ Id coincide: here V2(q) = q")


def test_the_paper_s_examples_and_the_back_button(visit):
    lab = visit("?eta=0.2")
    lab.pick("examples", "The paper's second example")
    lab.assert_shows(Scenario(v1="(1 - w)^2", epsilon=0, alpha=0.5))
    lab.page.go_back()
    expect(lab["eta-value"]).to_have_value("0.2")
    lab.pick("examples", "The paper's first example")
    lab.assert_shows(Scenario())


def test_a_new_value_keeps_the_time_and_the_zoom_and_so_does_the_link(visit):
    def ranges(lab):
        return lab.page.evaluate(
            "[...panels.querySelectorAll('.plot')].map(p => p._fullLayout.xaxis.range)"
        )

    lab = visit("?t=0.2")
    lab.drag("plot-general", (0.4, 0.2), (0.6, 0.5), (0.8, 0.7))
    lab.page.mouse.up()
    expect(lab["reset-zoom"]).to_be_visible()
    zoomed = ranges(lab)
    assert zoomed == [zoomed[0]] * 3 and zoomed[0][0] > -1
    lab.type("alpha-value", 0.5)
    expect(lab.page).to_have_url(re.compile("alpha=0.5"))
    for screen in (lab, visit(lab.page.url)):
        screen.assert_shows(Scenario(alpha=0.5), 40)
        assert_close(ranges(screen), zoomed, 1e-5)
    lab.click("reset-zoom")
    assert ranges(lab) == [[-1.5, 1.5]] * 3


@pytest.mark.parametrize(
    ("key", "text", "words"),
    [
        ("eta", "-1", "not positive"),
        ("alpha", "half", "not a number"),
        ("dx", "1e-7", "Make dx larger"),
    ],
)
def test_a_bad_value_is_named_and_the_last_good_picture_stays(visit, key, text, words):
    lab = visit("?epsilon=0.2")
    lab.type(f"{key}-value", text, until="stale")
    lab.says(words)
    expect(lab[f"{key}-error"]).to_contain_text(words)
    expect(lab[f"{key}-value"]).to_have_value(text)
    lab.assert_shows(Scenario(epsilon=0.2))
    lab.type(f"{key}-value", 0.05)
    expect(lab["message"]).to_be_empty()


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ("?epsilon=9", "9 is out of range"),
        ("?etaa=1", "Did you mean 'eta'"),
        ("?v1=<img src=x>", "<img src▸=x>"),
        ("?<b>bold</b>=1", "'<b>bold</b>' is not a scenario key"),
        ("#points=0,1;oops", "pairs"),
    ],
)
def test_a_bad_link_is_explained_as_text_over_the_default_picture(visit, link, words):
    lab = visit(link, until="stale")
    lab.says(words)
    expect(lab.page.locator("#message b, #lab img")).to_have_count(0)
    lab.page.wait_for_selector("#plot-general .js-line")
    lab.assert_shows(Scenario(), tolerance=PLAYING)


def test_the_page_says_when_the_server_is_gone_and_recovers(visit, tmp_path):
    with dashboard(tmp_path) as own:
        lab = visit(base=own.url)
        own.kill()
        lab["alpha"].press("Home")
        lab.says("The server does not answer")
        lab.assert_shows(Scenario())
        own.start()
        lab.settle()
        expect(lab["message"]).to_be_empty()
        lab.assert_shows(Scenario(alpha=0))


def test_the_page_retries_while_the_server_is_busy(visit):
    lab = visit()
    lab.page.route(
        "**/frames", lambda route: route.fulfill(status=503, json={"error": "Busy.", "busy": True})
    )
    lab["alpha"].press("Home")
    lab.says("busy")
    lab.page.unroute("**/frames")
    lab.settle()
    lab.assert_shows(Scenario(alpha=0))
