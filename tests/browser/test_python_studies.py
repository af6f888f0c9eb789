"""The studies that Python callbacks draw: progress, Cancel, faults and the page's look."""

import pytest
from playwright.sync_api import expect

from harness.servers import dashboard, python_program, wait_until
from nlcl_app.styles import STYLES
from nlcl_core import Scenario, convergence, local_limit, sweep
from tests.app.served import solves
from tests.support import assert_close, read_table

STEPS = "**/_dash-update-component*"
LINK = "?view=limit&dx=0.02&etas=0.8,0.4"


def assert_distances(lab, scenario, etas=(0.8, 0.4), length=1, count=1):
    study = local_limit(scenario, etas)
    name = f"General, rate {study.rate['general']:.2f}"
    expected = [length * study.eta, count * study.distance["general"]]
    assert_close(lab.traces("limit-distance")[name], expected, 1e-11)


def forgive_lost_requests(lab):
    """Dash and Chromium each log a callback that got no answer."""
    lost = ("did not respond", "Failed to load resource", "Callback error")
    lab.errors[:] = [text for text in lab.errors if not any(words in text for words in lost)]


def test_a_long_study_is_drawn_as_it_goes_and_can_be_cancelled_and_resumed(visit, tmp_path):
    grids, held = [0.04, 0.02, 0.0002, 0.00019], []
    with dashboard(tmp_path) as own:
        lab = visit(f"?grids={','.join(map(str, grids))}&methods=godunov&t_end=0.2", base=own.url)
        lab.page.route(
            STEPS,
            lambda route: (
                route.continue_() if '"steps":0' in route.request.post_data else held.append(route)
            ),
        )
        lab.click("tab-convergence")
        wait_until(lambda: lab["convergence-progress"].get_attribute("value") and held)
        share = float(lab["convergence-progress"].get_attribute("value"))
        assert 0 < share < 1
        expect(lab["convergence-error"].locator(".scatterlayer .point")).to_have_count(
            round(4 * share)
        )
        lab.click("convergence-cancel")
        expect(lab["view-convergence"]).to_have_attribute("data-study", "cancelled")
        held[0].abort()
        lab.page.unroute(STEPS)
        lab.page.get_by_role("button", name="Run again").click()
        lab.settle()
        expect(lab["convergence-error"].locator(".scatterlayer .point")).to_have_count(4)
        assert solves(own) == 3 + 2 + 4  # Compare's, the references, and each grid once
        assert len(held) == 1
    forgive_lost_requests(lab)


def test_a_study_carries_on_when_the_server_comes_back(visit, tmp_path):
    with dashboard(tmp_path) as own:
        lab = visit(LINK, base=own.url)
        lab.page.route(STEPS, lambda route: (own.kill(), route.continue_()), times=1)
        lab["alpha"].press("ArrowLeft")
        lab.says("The server does not answer")
        own.start()
        lab.settle()
        expect(lab["message"]).not_to_contain_text("server")
        assert_distances(lab, Scenario(dx=0.02, alpha=0.99))
    forgive_lost_requests(lab)


def test_an_edit_overtakes_a_step_that_is_under_way(visit):
    lab, held = visit(LINK), []
    lab.page.route(STEPS, lambda route: held.append(route), times=1)
    lab["alpha"].press("Home")
    wait_until(lambda: lab["limit-cancel"].is_visible() and held)
    lab.type("epsilon-value", 0.5)
    with lab.page.expect_request_finished(lambda request: request == held[0].request):
        held[0].continue_()
    lab.click("tab-compare")
    lab.settle()
    lab.click("tab-limit")
    lab.settle()
    assert_distances(lab, Scenario(dx=0.02, alpha=0, epsilon=0.5))


def test_a_refusal_is_named_and_the_last_figure_stays(visit):
    lab = visit("?view=convergence&grids=0.04,0.02")
    lab.choose("model", value="local")
    lab.says("The local model has only one method")
    expect(lab["view-convergence"]).to_have_attribute("data-study", "failed")
    order = convergence(Scenario(), [0.04, 0.02]).order["godunov"]
    assert f"Godunov, order {order:.2f}" in lab.traces("convergence-error")
    lab.choose("model", value="density")
    expect(lab["convergence-verdict"]).to_contain_text(STYLES["density"].label)
    expect(lab["message"]).to_be_empty()


def test_a_fault_in_the_list_is_not_laid_on_the_idle_slider(visit):
    lab = visit("?view=convergence&grids=0.04,0.000001")
    lab.says("A value in the list fails: too large")
    expect(lab["dx-error"]).to_be_hidden()


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_the_figures_follow_the_units_the_theme_and_present(visit, theme):
    def font_size():
        return tick.evaluate("text => parseFloat(getComputedStyle(text).fontSize)")

    scenario = Scenario(dx=0.02, units={"length": 1000, "speed": 50, "density": 150})
    link = scenario.to_link("") + "&view=limit&etas=0.4,0.8&hide=velocity,density"
    lab = visit(link, color_scheme=theme)
    expect(lab["screen-etas"]).to_have_value("400, 800")
    assert_distances(lab, scenario, length=1000, count=150)
    colour = STYLES["general"].dark_colour if theme == "dark" else STYLES["general"].colour
    curve = lab["limit-distance"].locator(".scatterlayer .js-line")
    expect(curve).to_have_css("stroke", f"rgb{tuple(bytes.fromhex(colour[1:]))}")
    tick = lab["limit-distance"].locator(".xtick text").first
    usual = font_size()
    lab.click("present")
    wait_until(lambda: font_size() > 1.2 * usual)


def test_a_new_study_needs_one_file_and_its_click_edits_the_scenario(visit, tmp_path):
    with python_program(tmp_path, "-m", "tests.browser.peaks_study") as running:
        lab = visit("?view=peaks&dx=0.02", base=running.url)
        peaks = sweep(Scenario(dx=0.02), "eta", [0.2, 0.4, 0.8]).peak[:, -1]
        assert_close(lab.traces("peaks-by-eta")["General"][1], peaks, 1e-13)
        assert_close(read_table(lab.download("view-csv", tmp_path))["peak"], peaks, 1e-13)
        assert lab["download-view-pdf"].evaluate("button => button.parentElement.hidden")
        lab["peaks-by-eta"].locator(".scatterlayer .point").nth(1).click(force=True)
        expect(lab.page).to_have_url(f"{running.url}?eta=0.4&dx=0.02")
        lab.settle()
        lab.assert_shows(Scenario(dx=0.02, eta=0.4))
