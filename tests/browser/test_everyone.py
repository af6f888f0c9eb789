"""Themes, small screens, the keyboard and screen readers."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from nlcl_app.server.application import VIEWS
from nlcl_core import Scenario

QUICK = "?dx=0.01&grids=0.04,0.02&etas=0.4,0.1"
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}


def open_view(lab, view):
    lab.click(f"tab-{view}")
    lab.settle()
    expect(lab.page.locator('.plot:visible[aria-label*="not yet"]')).to_have_count(0)


def screens(lab):
    """Goes through every view, fold, menu and dialog, and yields its name."""
    for view in reversed(VIEWS):
        open_view(lab, view)
        yield view
    for inside in ("v1", "initial", "method", "theorems"):
        lab.unfold(inside)
    yield "folds"
    for menu in ("examples", "lessons", "downloads", "layers"):
        lab[menu].locator("summary").click()
        yield menu
        lab.page.keyboard.press("Escape")
    for dialog in ("draw", "upload", "share", "about"):
        lab.click(dialog)
        yield dialog
        lab.click(f"{dialog}-close")
    lab.type("v1", "1 -", until="stale")
    yield "error"
    lab.pick("lessons", "Why a jam never")
    for _ in range(2):
        lab.click("lesson-next")
    lab.settle()
    yield "lesson with a warning"
    lab.click("present")
    yield "present"


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_axe_finds_nothing_serious(visit, theme):
    lab = visit(QUICK, color_scheme=theme)
    # The themes differ in nothing but colours.
    rules = {"runOnly": ["color-contrast", "link-in-text-block"]} if theme == "dark" else {}
    options = {"resultTypes": ["violations"], **rules}
    found = [
        (screen, violation["id"], [node["target"] for node in violation["nodes"]])
        for screen in screens(lab)
        for violation in Axe().run(lab.page, options=options).response["violations"]
        if violation["impact"] in ("serious", "critical")
    ]
    assert found == []


def test_a_phone_never_scrolls_sideways(visit):
    lab = visit(QUICK, **PHONE)
    spill = """() => [...document.querySelectorAll('html, main, aside, dialog[open]')]
      .some((box) => box.scrollWidth > Math.min(box.clientWidth, 390))"""
    assert [screen for screen in screens(lab) if lab.page.evaluate(spill)] == []


def test_a_finger_moves_a_slider_and_plays(visit):
    lab = visit(**PHONE)
    lab["epsilon"].tap()
    lab.settle()
    assert abs(float(lab["epsilon"].input_value())) < 0.1
    lab.assert_shows(Scenario(epsilon=lab["epsilon"].input_value()), plot="plot-general")
    lab["play"].tap()
    expect(lab["play"]).to_have_text("Pause")


def test_the_theme_follows_the_system(visit):
    lab = visit(color_scheme="light")
    lab.page.emulate_media(color_scheme="dark")
    expect(lab["plot-general"].locator(".js-line").last).to_have_css("stroke", "rgb(86, 180, 233)")
    red = lab.page.evaluate(
        "Number(getComputedStyle(document.body).backgroundColor.match(/\\d+/)[0])"
    )
    assert red < 60


def test_with_reduced_motion_nothing_moves_by_itself(visit):
    lab = visit(reduced_motion="reduce")
    expect(lab["play"]).to_have_text("Play")
    gliding = """() => [...document.querySelectorAll('#lab *')].filter((part) =>
      parseFloat(getComputedStyle(part).transitionDuration))
      .map((part) => part.id || part.tagName)"""
    assert lab.page.evaluate(gliding) == []


def test_each_plot_has_a_summary(visit):
    lab = visit(QUICK)
    for view in VIEWS:
        open_view(lab, view)
        summaries = lab.page.locator(".plot:visible").evaluate_all(
            "plots => plots.map(p => p.ariaLabel)"
        )
        assert len(summaries) >= 2 and all(len(s) > 30 and "not yet" not in s for s in summaries)


def test_the_keyboard_reaches_and_works_everything(visit):
    lab, reached = visit(), set()
    keys = lab.page.keyboard
    for _ in range(45):
        keys.press("Tab")
        reached.add(lab.page.evaluate("document.activeElement.closest('[id]')?.id"))
    assert reached >= {
        "examples",
        "share",
        "epsilon",
        "dx-value",
        "model-fold",
        "tab-compare",
        "pin",
        "road-general",
        "play",
        "time",
    }
    lab["road-general"].press("Enter")
    expect(lab["driver-general"]).to_contain_text("sees w")
    lab["road-fold"].locator("summary").press("Enter")
    lab["draw"].press("Enter")
    for key in ["ArrowUp"] * 5 + ["ArrowRight"] * 3:
        lab["draw-canvas"].press(key)
    lab["draw-use"].press("Enter")
    lab.settle()
    assert lab.traces("plot-general")["t = 0"][1][0] == 0.5
    lab["tab-compare"].press("ArrowRight")
    expect(lab["view-spacetime"]).to_be_visible()
