"""Drags: blended drafts, drafts from the server, and the exact result after them."""

import numpy as np
import pytest
from playwright.sync_api import expect

from harness.client import PREVIEW_VALUES
from nlcl_core import Scenario, car_paths
from tests.support import assert_close

# One move of a drag, and what is on the screen straight after it, before any answer could come.
MOVE = """({{ feed }}) => {{
  const slider = document.getElementById("{id}");
  slider.value = {value};
  slider.dispatchEvent(new Event("input"));
  const {{ picture }} = feed;
  return {{
    condition: document.body.dataset.picture,
    badge: getComputedStyle(document.getElementById("badge"), "::after").content,
    dx: picture.grid.dx,
    y: [...picture.curve("general", {frame})],
    cars: picture.cars("general", {frame}).map((car) => car.x),
  }};
}}"""


def hold(lab, slider):
    """Presses the slider, and waits for its previews."""
    with lab.page.expect_response("**/previews") as answer:
        lab.drag(slider, (0.45, 0.5), (0.5, 0.5))
    answer.value.finished()
    lab.page.wait_for_selector("body:is([data-picture=partial], [data-picture=complete])")
    return answer.value.request.post_data_json


def move(lab, slider, value, frame=100):
    return lab.call("data/feed.js", MOVE.format(id=slider, value=value, frame=frame))


def assert_blend(seen, scenario, tolerance, frame=-1):
    """Within an L1 distance of the draft that the server would have solved."""
    assert seen["condition"] == "draft" and "draft" in seen["badge"]
    draft = scenario.replace(dx=seen["dx"]).solve()
    assert np.abs(seen["y"] - draft.density[frame]).sum() * draft.dx < tolerance
    return draft


def test_a_drag_is_blended_at_once_and_the_exact_result_follows(visit):
    lab, keys = visit(), {}
    for slider, values, tolerance in [
        ("epsilon", [-0.87, -0.13, 0.38, 1, 0.88], 5e-4),
        ("alpha", [0.06, 0.94, 0.44], 5e-4),
        ("eta", [0.03, 0.07, 0.15, 0.89, 0.37], 3e-3),
    ]:
        request = hold(lab, slider)
        assert slider not in request["scenario"]
        assert_close(request["values"], PREVIEW_VALUES[slider], 1e-9)  # as in the load benchmark
        for value in values:
            keys[slider] = value
            seen = move(lab, slider, value)
            cars = car_paths(assert_blend(seen, Scenario(**keys), tolerance)).x[-1]
            assert_close(seen["cars"][-10:], cars[np.isfinite(cars)][-10:], 5e-3)
        lab.page.mouse.up()
        lab.settle()
        keys[slider] = float(lab[slider].input_value())
    expect(lab.page.locator("body.drafted")).to_have_count(0)
    lab.assert_shows(Scenario(**keys))
    assert sum(url.endswith("/previews") for url in lab.requests) == 3


def test_a_rough_third_of_the_range_gets_finer_previews(visit):
    keys = {"initial": "0.5 + 0.4 sin(8 epsilon x)", "v2": "q", "t_end": 0.02}
    lab = visit(Scenario(**keys).to_link(""))
    hold(lab, "epsilon")
    with lab.page.expect_response(
        lambda answer: (
            answer.url.endswith("/previews") and answer.request.post_data_json["values"][0] > 0.3
        )
    ) as finer:
        move(lab, "epsilon", 0.8)
    assert_close(finer.value.request.post_data_json["values"], np.linspace(1 / 3, 1, 7), 1e-9)
    lab.page.wait_for_selector("body:is([data-picture=partial], [data-picture=complete])")
    assert_blend(move(lab, "epsilon", 0.72), Scenario(**keys, epsilon=0.72), 0.02)


def test_a_press_on_the_track_is_solved_as_a_click_unless_it_turns_into_a_drag(visit):
    lab = visit()
    track = lab["epsilon"].bounding_box()
    lab.page.mouse.move(track["x"] + 0.2 * track["width"], track["y"] + track["height"] / 2)
    for finish in (lambda: None, lab.page.mouse.up):  # held still, and then let go at once
        with lab.page.expect_request("**/frames") as asked:
            lab.page.mouse.down()
            finish()
        pressed = float(lab["epsilon"].input_value())
        assert asked.value.post_data_json["scenario"] == {"epsilon": f"{pressed:g}"}
        assert not {"draft", "dragging"} & set(asked.value.post_data_json)
        lab.page.mouse.up()
        lab.settle()
        lab.assert_shows(Scenario(epsilon=pressed))
        lab.page.mouse.move(track["x"] + 0.9 * track["width"], track["y"] + track["height"] / 2)
    with lab.page.expect_request("**/frames") as asked:
        lab["epsilon"].evaluate("""(slider) => {
          slider.dispatchEvent(new Event("pointerdown"));
          for (slider.value of [0.1, 0.2]) slider.dispatchEvent(new Event("input"));
        }""")
    assert asked.value.post_data_json["scenario"] == {"epsilon": "0.2"}


def test_a_drag_goes_on_playing(visit):
    lab = visit("?road=ring&speed=0.25")
    lab.click("play")
    hold(lab, "epsilon")
    assert_blend(move(lab, "epsilon", 0.63, 37), Scenario(road="ring", epsilon=0.63), 1e-3, 37)
    lab.page.mouse.up()
    lab.settle()
    expect(lab["play"]).to_have_text("Pause")


@pytest.mark.parametrize("fault", ["far jumps", "no previews"])
def test_where_no_blend_would_be_true_the_server_is_asked(visit, fault):
    keys = {"initial": "0.5 + 0.4 sin(60 epsilon x)", "v2": "q", "t_end": 0.02}
    lab = visit(Scenario(**keys).to_link(""))
    if fault == "no previews":
        lab.page.route(
            "**/previews", lambda route: route.fulfill(status=400, json={"error": "No."})
        )
    hold(lab, "epsilon")
    with lab.page.expect_request(lambda asked: '"draft":true' in (asked.post_data or "")):
        assert move(lab, "epsilon", 0.61)["condition"] == "waiting"
    lab.page.mouse.up()
    lab.settle()
    lab.assert_shows(Scenario(**keys, epsilon=lab["epsilon"].input_value()))


def test_an_unknown_name_becomes_a_slider(visit):
    def shows(law, vmax):
        lab.assert_shows(Scenario(v1=law, parameters={"vmax": vmax}))

    lab, law = visit(), "vmax*(1 - w^2)"
    lab.type("v1", law, "stale")
    lab.page.get_by_role("button", name="Make vmax a slider").click()
    lab.settle()
    expect(lab["make-slider"]).to_have_count(0)
    expect(lab["parameter-vmax"]).to_be_focused()
    shows(law, 1)

    hold(lab, "parameter-vmax")
    for value in (0.37, 0.88, 1.87):  # the jam's ends move far from one draft to the next
        seen = move(lab, "parameter-vmax", value)
        assert_blend(seen, Scenario(v1=law, parameters={"vmax": value}), 1e-3)
    lab.page.mouse.up()

    lab.type("parameter-vmax-value", 3)
    expect(lab["parameter-vmax"]).to_have_attribute("max", "3")
    lab.type("parameter-vmax-low", 4, "stale")
    expect(lab["parameter-vmax-error"]).to_contain_text("The range from 4 to 3 is empty")
    lab.type("parameter-vmax-low", "x", "stale")
    expect(lab["parameter-vmax-low"]).to_have_value("x")
    lab.type("parameter-vmax-low", 0.1)
    lab.type("parameter-vmax-high", 0.8)
    expect(lab["parameter-vmax-error"]).to_be_hidden()
    shows(law, 0.8)
    link = lab.call("data/link.js", "link => link.currentLink()")
    assert Scenario.from_link(link).parameters == {"vmax": [0.8, 0.1, 0.8]}

    lab.type("v1", "1 - w^2")
    expect(lab["parameter-vmax-control"]).to_contain_class("idle")
    lab.click("parameter-vmax-remove")
    expect(lab.page).to_have_url(lab.base)
    lab.click("undo")
    expect(lab["parameter-vmax-value"]).to_have_value("0.8")


def test_tables_and_lists_pass_through_the_page_and_boxes_show_real_units(visit):
    scenario = Scenario(
        dx=0.02,
        road="section",
        parameters={"wait": 0.2},
        upstream=[[0, 0.1], [1, 0.4]],
        lights=[{"x": 0, "red": "wait + 0.1", "green": 0.2}],
        zones=[{"start": 0.5, "end": 1, "limit": 0.5}],
        ramps=[{"start": -1, "end": -0.8, "rate": 0.1}],
        units={"length": 2000, "speed": 100, "density": 150},
    )
    lab = visit(scenario.to_link(""))
    expect(lab["parameter-wait"]).to_have_attribute("max", "0.4")
    expect(lab["eta-value"]).to_have_value("1000")
    expect(lab["clock"]).to_have_text("t = 36.0 s")
    lab.type("eta-value", 500)
    link = lab.call("data/link.js", "link => link.currentLink()")
    assert Scenario.from_link(link) == scenario.replace(eta="500 m")
