"""Lessons, present mode, pinning and embedding."""

import re
import sys

import numpy as np
import pytest
from playwright.sync_api import expect

from harness.servers import Process, dashboard, free_port
from nlcl_app.page.lessons import load_lessons
from nlcl_app.styles import STYLES
from nlcl_core import Scenario
from tests.browser.lab import PLAYING
from tests.browser.real_units import assert_in_units
from tests.support import MODELS


def assert_step_is_drawn(lab, scenario, screen):
    shown = [model for model in MODELS if model not in screen.get("hide", "")]
    expect(lab.page.locator(".road:visible")).to_have_count(len(shown))
    for model in MODELS:
        plot = "plot-general" if screen.get("overlay") else f"plot-{model}"
        if model not in shown:
            assert STYLES[model].label not in lab.traces(plot)
            continue
        run = scenario.replace(model=model).solve()
        frame = np.abs(run.t - scenario.number(screen.get("t", scenario.t_end))).argmin()
        values = getattr(run, screen.get("show", "density"))[frame]
        assert_in_units(lab, plot, STYLES[model].label, run, values)


@pytest.mark.parametrize("lesson", load_lessons(), ids=lambda lesson: lesson["name"])
def test_walking_a_lesson_from_its_link(visit, lesson):
    lab = visit(f"?lesson={lesson['name']}")
    expect(lab["lesson-question"]).to_have_text(lesson["question"])
    for number, step in enumerate(lesson["steps"]):
        if number:
            lab.click("lesson-next")
            lab.settle()
        expect(lab["lesson-step"]).to_have_text(step["text"])
        expect(lab["message"].locator(".note")).to_have_count(0)
        screen, scenario = step["screen"], Scenario(**step["scenario"])
        view = screen.get("view", "compare")
        expect(lab[f"view-{view}"].locator(".js-line:visible").first).to_be_visible()
        expect(lab["message"].locator(".error")).to_have_count(0)
        if view == "compare":
            assert_step_is_drawn(lab, scenario, screen)
            expect(lab["play"]).to_be_in_viewport(ratio=1)
    expect(lab["lesson-try"]).to_be_visible()
    expect(lab["lesson-answer"]).to_be_hidden()
    lab.unfold("lesson-answer")
    expect(lab["lesson-answer"]).to_be_visible()


def test_a_lesson_s_link_keeps_the_student_s_changes(visit):
    lab = visit()
    lab.pick("lessons", "Where spikes come from")
    lab.type("epsilon-value", -0.5)
    lab.choose("method", value="godunov")
    lab.choose("initial-preset", label="Jam")
    expect(lab.page).to_have_url(re.compile(r"\?version=1&lesson=spikes$"))
    visit(lab.page.url).assert_shows(Scenario())


def test_a_lecturer_s_own_lesson_stays_text(visit, tmp_path):
    words = "\n".join(
        f'{key} = "<i>{key}</i>"' for key in ("title", "question", "text", "try", "answer")
    )
    (tmp_path / "mine.toml").write_text(
        words + '\n[[steps]]\ntext = "Go"\nscenario = { eta = 0.1 }'
    )
    with dashboard(tmp_path, NLCL_LESSONS_DIR=tmp_path) as own:
        lab = visit(base=own.url)
        lab.pick("lessons", "14. <i>title</i>")
        expect(lab["lesson-question"]).to_have_text("<i>question</i>")
        lab.assert_shows(Scenario(eta=0.1))


def test_a_link_to_a_step_that_is_not_there_says_so(visit):
    lab = visit("?lesson=misjudging&step=9&dx=0.02")
    lab.says("step: '9' is not known")
    expect(lab["lesson"]).to_be_hidden()


def test_present_mode_and_its_keys(visit):
    def weights():
        size = "(mark, name) => parseFloat(getComputedStyle(mark)[name])"
        marks = {".xtick text": "fontSize", ".js-line": "strokeWidth"}
        plot = lab["plot-general"]
        return [plot.locator(mark).last.evaluate(size, name) for mark, name in marks.items()]

    lab = visit("?lesson=misjudging", viewport={"width": 1920, "height": 1080})
    keys, before = lab.page.keyboard, weights()
    lab.click("present")
    lab.page.wait_for_function("() => document.fullscreenElement")
    assert all(now > 1.2 * then for now, then in zip(weights(), before, strict=True))
    expect(lab["epsilon"]).to_be_visible()
    expect(lab["dx"]).to_be_hidden()
    keys.press(",")
    expect(lab["clock"]).to_have_text("t = 0.495")
    keys.press("Space")
    expect(lab["play"]).to_have_text("Pause")
    for key, place in [("PageDown", 2), ("PageUp", 1), ("ArrowRight", 2), ("PageDown", 3)]:
        keys.press(key)
        expect(lab["lesson-place"]).to_have_text(f"{place} of 3")
    keys.press("PageDown")
    expect(lab["lesson-answer"]).to_be_visible()
    lab.click("all-controls")
    expect(lab["model-fold"]).to_be_visible()
    keys.press("Escape")
    expect(lab["share"]).to_be_visible()


def test_pinned_curves_stay_while_a_slider_moves(visit, tmp_path):
    lab, run = visit(), Scenario().solve()
    lab.click("pin")
    lab.type("eta-value", 0.1)
    lab["time"].fill("50")
    lab.assert_shows(Scenario(eta=0.1), 50, PLAYING)
    lab.assert_curve("plot-general", "pinned", run, run.density[50], PLAYING)
    expect(lab["line-key"]).to_contain_text("pinned, η = 0.5")
    assert b"pinned, " in lab.download("view-svg", tmp_path).read_bytes()
    lab.click("share")
    shared = visit(lab["share-link"].input_value())
    expect(shared["line-key"]).to_contain_text("pinned, η = 0.5")
    shared.assert_curve("plot-general", "pinned", run, run.density[50], PLAYING)
    shared.click("pin")
    assert "pinned" not in shared.traces("plot-general")


def test_only_the_owner_s_sites_may_embed(visit, browser, server, tmp_path):
    port = free_port()
    command = [sys.executable, "-m", "http.server", "--bind", "127.0.0.1", str(port)]
    with (
        Process(command, port, tmp_path, cwd=tmp_path) as course,
        dashboard(tmp_path, NLCL_EMBED_ORIGINS=course.url) as allowing,
        browser.new_context() as context,
    ):
        frames = []
        for base in (allowing.url, server.url):
            lab = visit("?eta=0.2", base=base)
            lab.click("share")
            frames.append(lab["share-embed"].input_value())
        (tmp_path / "index.html").write_text("".join(frames))
        page = context.new_page()
        with page.expect_console_message(lambda message: "frame-ancestors" in message.text):
            page.goto(course.url)
        shown, refused = (page.locator("iframe").nth(k).content_frame for k in range(2))
        expect(shown.locator("#plot-general .js-line").last).to_be_visible()
        expect(shown.locator("#eta-value")).to_have_value("0.2")
        expect(shown.locator("#share")).to_be_hidden()
        expect(refused.locator("#lab")).to_have_count(0)
