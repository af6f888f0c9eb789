"""Programs that build on the app, run as their authors would run them."""

import json
import re
import sys

import pytest
from playwright.sync_api import expect

from harness.servers import Process, free_port, python_program, wait_until
from nlcl_core import Scenario
from tests.app.served import solves
from tests.support import assert_close


@pytest.fixture(scope="module")
def users_server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("user")
    with python_program(
        folder, "-m", "tests.browser.users_app", NLCL_URL_PREFIX="/my/lab"
    ) as running:
        yield running
    assert "Traceback" not in running.log


@pytest.fixture
def open_app(visit, users_server):
    return lambda link, **options: visit(link, base=f"{users_server.url}my/lab/", **options)


def heard(lab):
    return json.loads(lab["heard"].text_content())


def hears(lab, **wanted):
    """Waits until the user's callback has got these values, and returns all that it got."""
    wait_until(lambda: any(wanted.items() <= last.items() for last in heard(lab)[-1:]), 30)
    return heard(lab)[-1]


def write(lab, **properties):
    lab["order"].fill(json.dumps(properties))
    lab["order"].press("Enter")


def assert_flow(lab, scenario):
    def is_drawn():
        found = lab.traces("flow").get("flow")
        return found and len(found[1]) == len(run.x) and abs(found[1] - run.flux[-1]).max() < 1e-12

    run = scenario.solve()
    wait_until(is_drawn, 30)


def test_the_example_draws_the_fundamental_diagram_under_the_debugger(visit, tmp_path):
    with python_program(tmp_path, "examples/fundamental_diagram.py") as running:
        lab = visit("?dx=0.02&t=0.2", base=running.url)
        lab.page.get_by_role("tab", name="Fundamental diagram").click()
        expect(lab["diagram"]).to_contain_text("at t = 0.2")
        lab["time"].fill("60")
        expect(lab["diagram"]).to_contain_text("at t = 0.3")
        for model in ("local", "general"):
            run = Scenario(dx=0.02, model=model).solve()
            assert_close(lab.traces("diagram")[model], [run.density[60], run.flux[60]], 1e-12)
        assert lab["diagram"].locator(".main-svg").first.bounding_box()["width"] > 900
        lab.click("tab-limit")
        lab.settle()
        expect(lab["limit-verdict"]).to_contain_text("evidence")
        expect(lab.page.locator(".dash-debug-menu__outer")).to_be_visible()
        expect(lab.page.locator(".dash-fe-error__title")).to_have_count(0)
        lab.page.close()


def test_a_view_has_a_tab_and_a_link_and_sees_the_link_s_scenario_first(open_app, users_server):
    scenario = Scenario(dx=0.02, eta=0.31, initial=[[0, 0.2], [1, 0.6]])
    lab = open_app(scenario.to_link("").replace("?", "?view=flow&t=0.1&"))
    assert_flow(lab, scenario)
    first = heard(lab)[0]
    assert Scenario(**first["keys"]) == scenario and (first["eta"], first["time"]) == (0.31, 0.1)
    assert '{"model": "general"}' not in users_server.log
    before = solves(users_server)
    assert_flow(open_app(lab.page.url), scenario)
    assert solves(users_server) == before
    lab.page.get_by_role("tab", name="Größe & <b>more").click()
    expect(lab.page).to_have_url(re.compile(r"/my/lab/\?.*view=gr%C3%B6%C3%9Fe-b-more"))


def test_a_callback_hears_of_an_edit_once_it_has_ended_and_is_valid(open_app):
    lab = open_app("?dx=0.02")
    hears(lab, dx=0.02)
    lab.drag("epsilon", *((across / 10, 0.5) for across in range(2, 9)))
    lab.settle("partial")  # the exact picture of a drag that rests
    lab.page.mouse.up()
    lab.settle()
    epsilon = float(lab["epsilon"].input_value())
    hears(lab, epsilon=epsilon)
    lab.type("eta-value", "-1", until="stale")
    lab.type("eta-value", "0.20")
    assert hears(lab, eta=0.2)["keys"] == Scenario(dx=0.02, epsilon=epsilon, eta=0.2).to_dict()
    assert [(one["epsilon"], one["eta"]) for one in heard(lab)] == [
        (-0.5, 0.5),
        (epsilon, 0.5),
        (epsilon, 0.2),
    ]


def test_a_key_keeps_its_quantity_and_a_slider_has_the_model_s_number(open_app):
    units = {"length": 1000, "speed": 50, "density": 150}
    lab = open_app(Scenario(units=units, eta="30 m", dx=0.02).to_link("") + "&t=18 s")
    assert hears(lab, eta=0.03, time=0.25)["keys"]["eta"] == "30 m" and len(heard(lab)) == 1
    lab.type("eta-value", "250 m")
    assert Scenario(**hears(lab, eta=0.25)["keys"]).eta == 0.25
    write(lab, eta=0.1)
    expect(lab["eta-value"]).to_have_value("100")


def test_the_time_is_told_only_at_rest(open_app):
    lab = open_app("?dx=0.02&speed=0.25")
    hears(lab, time=0.5)
    lab.click("play")
    lab.page.wait_for_function("() => time.value > 10 && time.value < 100")
    lab.click("play")
    hears(lab, time=round(int(lab["time"].input_value()) * 0.005, 3))
    assert len(heard(lab)) == 2


def test_writing_the_scenario_is_one_edit(open_app):
    lab = open_app("?dx=0.02&t=0.2&alpha=0.5")
    hears(lab, alpha=0.5)
    keys = {"dx": 0.04, "road": "ring", "lights": [{"x": 0, "red": 0.1, "green": 0.1}]}
    write(lab, scenario=keys)
    assert hears(lab, dx=0.04, alpha=1)["keys"] == Scenario(**keys).to_dict()
    lab.settle()
    lab.assert_shows(Scenario(**keys), 40)
    assert Scenario.from_link(lab.page.url) == Scenario(**keys)
    lab.click("undo")
    hears(lab, dx=0.02, alpha=0.5)
    expect(lab["undo"]).to_be_disabled()


def test_writing_the_sliders_the_time_and_the_view(open_app):
    lab = open_app("?dx=0.02")
    write(lab, epsilon=0.25, alpha=0.5, eta=0.125, dx=0.01, time=0.3012)
    scenario = Scenario(epsilon=0.25, alpha=0.5, eta=0.125, dx=0.01)
    hears(lab, keys=scenario.to_dict(), time=0.3)
    expect(lab["eta-value"]).to_have_value("0.125")
    lab.settle()
    lab.assert_shows(scenario, 60, 2e-5)
    write(lab, scenario={"dx": 0.02, "t_end": 2}, time=1.5, view="flow")
    assert_flow(lab, Scenario(dx=0.02, t_end=2))
    expect(lab["clock"]).to_have_text("t = 1.500")


def test_bad_writes_and_runs_past_the_limits_are_explained(open_app):
    lab = open_app("?dx=0.02&view=flow")
    for order, words in [
        ({"scenario": {"etaa": 1}}, "“etaa” is not a scenario key"),
        ({"time": "soon"}, "not a number"),
        ({"view": "nowhere"}, "not one of: compare"),
        ({"epsilon": 7}, "7 is out of range"),
        ({"epsilon": 0, "dx": 1e-6}, "Make dx larger"),
    ]:
        write(lab, **order)
        lab.says(words)
    write(lab, dx=0.05)
    assert_flow(lab, Scenario(epsilon=0, dx=0.05))
    expect(lab["message"]).to_be_empty()


def test_dash_s_components_work_in_a_view(open_app):
    lab = open_app("?dx=0.02&view=größe-b-more")
    lab["amount"].press_sequentially("0.75")  # "." is also the player's key
    expect(lab["doubled"]).to_have_text("1.5")
    lab["choice"].click()
    lab.page.get_by_role("option", name="ring", exact=True).click()
    expect(lab["choice"]).to_contain_text("ring")
    lab.page.get_by_text("Two", exact=True).click()
    expect(lab.page.get_by_text("Second", exact=True)).to_be_visible()
    expect(lab["words"].locator("svg")).to_be_visible()
    expect(lab.page.frame_locator("#framed").locator("p")).to_have_text("framed")
    expect(lab["image"].locator(".heatmaplayer image")).to_be_visible()
    assert (
        lab["surface"].locator(".js-plotly-plot").evaluate("p => p._fullData[0].type") == "surface"
    )
    expect(lab["clock"]).to_have_text("t = 0.500")


def test_gunicorn_serves_a_user_s_program(visit, tmp_path):
    (tmp_path / "my_lab.py").write_text(
        "from examples.fundamental_diagram import app\nserver = app.server\n"
    )
    command = [sys.executable, "-m", "gunicorn", f"--bind=127.0.0.1:{(port := free_port())}"]
    command += [f"--pythonpath={tmp_path}", "my_lab:server"]
    with Process(command, port, tmp_path, NLCL_CACHE_DIR=tmp_path / "cache") as running:
        lab = visit("?view=fundamental-diagram&dx=0.05", base=running.url)
        expect(lab["diagram"].locator(".scatterlayer .point")).to_have_count(2 * 61)


def test_the_clone_s_app_takes_a_graph(visit, tmp_path):
    script = """
from dash import dcc
from app import app, server
assert server is app.server
app.layout.children.append(dcc.Graph(id="mine", figure={"data": [{"y": [1, 3], "name": "up"}]}))
app.run()
"""
    with python_program(tmp_path, "-c", script) as running:
        lab = visit("?dx=0.02", base=running.url)
        lab.page.wait_for_selector("#mine .point")
        assert_close(lab.traces("mine")["up"][1], [1, 3], 0)
        lab.assert_shows(Scenario(dx=0.02))
        assert lab["mine"].bounding_box()["width"] == 1366
