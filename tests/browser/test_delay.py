"""A traffic engineer's questions, asked on the page."""

import numpy as np
import pytest
from playwright.sync_api import expect

from nlcl_app.exports.measures import best_rows
from nlcl_core import sweep
from tests.browser.test_real_roads import link, shown, sign
from tests.support import assert_close, read_table


def figure(lab, measure):
    return lab["panels"].locator(f".measures[data-model=general] [data-measure={measure}]")


def amount(lab, measure, unit):
    expect(figure(lab, measure)).to_contain_text(unit)
    return float(figure(lab, measure).inner_text().removesuffix(unit))


def test_a_road_of_3_km_with_a_light_from_the_first_screen(visit, tmp_path):
    lab = visit()
    lab.pick("examples", "A road of your own")
    lab.type("road-length", "3 km")
    lab.type("road-demand", "900")
    lab["road-form"].get_by_role("button", name="Add light").click()
    scenario = shown(lab)
    assert scenario.to_dict()["lights"] == [
        {"x": "1500 m", "red": "30 s", "green": "30 s", "offset": "0 s"}
    ]
    # By queueing theory, r²/(2c(1 − demand/capacity)). Looking ahead saves a little of it.
    wait = 30**2 / (2 * 60 * (1 - 900 / 1875))
    delay = amount(lab, "delay_per_vehicle", " s")
    assert 0.85 * wait < delay < wait
    assert amount(lab, "travel_time", " s") == pytest.approx(216 + delay, abs=2)
    run = scenario.solve()
    hours = run.delay[-1] * 150 * 72 / 3600
    assert amount(lab, "delay", " veh·h") == pytest.approx(hours, rel=5e-3)
    assert amount(lab, "longest_queue", " m") == pytest.approx(1000 * run.queue.max(), rel=5e-3)
    expect(lab["message"]).to_be_empty()

    lab.page.keyboard.press("Escape")
    table = read_table(lab.download("measures-csv", tmp_path))
    assert table["t_s"][-1] == 600
    assert table["delay_general_veh_h"][-1] == pytest.approx(hours, rel=1e-9)


def test_which_green_time_gives_the_least_delay(visit):
    lab = visit()
    lab.pick("examples", "City light")
    lab.click("tab-sweep")
    scenario = shown(lab)
    expect(lab["screen-sweep"].locator(":checked")).to_have_text("Light 1 green")
    expect(lab["sweep-delay_per_vehicle-best"]).to_contain_text(
        "Least at 60 s, where the list ends"
    )
    # The page and the figures ring the same values, also where several tie.
    queues = lab.traces("sweep-longest_queue")
    greens, lengths = queues["longest_queue"]
    assert len(ties := best_rows(lengths, -1)) > 1
    assert queues["best"][0].tolist() == greens[ties].tolist()

    lab.choose("screen-sweep", label="Light 1 red")
    lab.type("screen-values", "0.5, 0.25 min")
    study = sweep(scenario, "lights.0.red", ["15 s", "30 s"])
    expect(lab["screen-values"]).to_have_value("15, 30")
    for measure, factor in [("delay", 3), ("longest_queue", 1000), ("travel_time", 72)]:
        drawn = lab.traces(f"sweep-{measure}")
        values = factor * getattr(study, measure)[:, -1]
        assert_close(drawn[measure], [[15, 30], values], 1e-6)
        assert_close(np.ravel(drawn["best"]), [15, values[0]], 1e-6)


def test_the_page_adds_ramps_that_carry_what_they_say(visit):
    lab = visit()
    lab.click("new-road")
    for name in ("Add on-ramp", "Add exit"):
        lab.settle()
        lab["road-form"].get_by_role("button", name=name).click()
    share = lab["road-popup"].get_by_label("Share")
    share.fill("25")
    share.press("Enter")
    scenario = shown(lab)
    on_ramp, way_out = scenario.to_dict()["ramps"]
    assert (on_ramp["flow"], way_out["share"]) == ("400 veh/h", 0.25)
    expect(sign(lab, "Ramp 1")).to_have_attribute(
        "aria-valuetext", "from 450 m, to 550 m, demand 400 veh/h"
    )
    flows = 7500 * np.interp([0.3, 0.6, 0.9], (run := scenario.solve()).x, run.flux[-1])
    assert_close(flows, [600, 1000, 750], 1)


def test_a_queue_that_reaches_the_start_is_a_lower_bound(visit):
    lights = [{"x": 0.3, "red": 5, "green": 1}]
    keys = {"road": "section", "x_min": 0, "x_max": 1, "initial": 0.3, "eta": 0.05, "t_end": 2}
    lab = visit(link(**keys, lights=lights))
    expect(figure(lab, "delay")).to_contain_text("≥")
    expect(figure(lab, "travel_time")).to_have_text("–")
    lab["time"].fill("5")
    expect(figure(lab, "delay")).not_to_contain_text("≥")
