"""Each view's plotted numbers, against the library's."""

import numpy as np
import pytest
from playwright.sync_api import expect

from nlcl_app.exports.marks import lights_at
from nlcl_app.page.views.lists import study_values
from nlcl_app.styles import STYLES
from nlcl_core import Scenario, car_paths, convergence, local_limit, sweep
from tests.browser.drawn import heat_map, photograph
from tests.browser.lab import PLAYING
from tests.support import KERNELS, METHODS, MODELS, assert_close


def test_characteristics_both_methods_and_the_local_model(visit):
    lab, sharp = visit(), Scenario(method="characteristics")
    lab.choose("method", value="characteristics")
    lab.click("screen-both")
    lab.click("screen-local")
    lab.settle()
    lab.assert_shows(sharp)
    local = Scenario(model="local").solve()
    for model in MODELS:
        run = Scenario(model=model).solve()
        lab.assert_curve(f"plot-{model}", "Godunov", run, run.density[-1])
        lab.assert_curve(f"plot-{model}", "Local", local, local.density[-1])


@pytest.mark.parametrize("quantity", ["speed", "flux"])
def test_speed_and_flux(visit, quantity):
    lab = visit()
    lab.choose("screen-show", value=quantity)
    lab.assert_shows(Scenario(), tolerance=PLAYING, quantity=quantity)


@pytest.mark.parametrize("road", ["open", "ring"])
def test_cars(visit, road):
    lab = visit(f"?t=0.25&road={road}")
    for model in MODELS:
        paths = car_paths(Scenario(model=model, road=road).solve())
        shown, inside = (
            lab[f"cars-{model}"].evaluate("({ cars }) => cars.toSorted((a, b) => a.id - b.id)"),
            np.isfinite(paths.x[50]),
        )
        assert_close([car["x"] for car in shown], (paths.x[50, inside] + 1.5) % 3 - 1.5, 1e-4)
        assert_close([car["speed"] for car in shown], paths.speed[50, inside], PLAYING)
        pixels = photograph(lab[f"cars-{model}"])
        for car in shown[1:-1]:  # the outer two may be cut off
            paint = pixels[int(car["point"]["top"]), int(car["point"]["left"])]
            assert np.ptp(paint) > 60  # a car is coloured, and the road is grey
    car = shown[9]
    lab["road-density"].click(position={"x": car["point"]["left"], "y": car["point"]["top"]})
    w, speed = paths.average[50, inside][9], paths.speed[50, inside][9]
    expect(lab["driver-density"]).to_have_text(f"sees density w = {w:.3g}, drives at {speed:.3g}")
    x, _ = lab.traces("plot-density")["view"]
    assert_close([np.nanmin(x[x >= car["x"]]), np.nanmax(x)], [car["x"], car["x"] + 0.5], 1e-9)


def test_a_light_that_switches_on_a_frame_has_one_colour_on_the_screen_and_in_figures(visit):
    phase = 30 / 72  # 30 s, in a run of 600 s written to twelve digits
    light = {"x": 0, "red": phase, "green": phase}
    scenario = Scenario(dx=0.05, t_end=8.33333333333, frames=21, lights=[light])
    lab = visit(scenario.to_link(""))
    sign = lab.page.get_by_role("slider", name="Light 1", exact=True)
    for frame, colour in [(20, "red"), (19, "green"), (2, "red"), (1, "green"), (0, "red")]:
        lab["time"].fill(str(frame))
        expect(sign).to_have_attribute("data-role", colour)
        assert lights_at(scenario, frame * scenario.t_end / 20)[colour] == [0]


def test_space_time(visit):
    lab, scales = visit("?view=spacetime&dx=0.01"), []
    for model in MODELS:
        run = Scenario(model=model, dx=0.01).solve()
        z, *scale = heat_map(lab.page, f"heat-{model}")
        assert_close(z, run.density, PLAYING)
        x, t = lab.traces(f"heat-{model}")["cars"]
        last = car_paths(run).x[-1]
        assert_close(np.sort(x[np.isclose(t, 0.5)]), last[np.isfinite(last)], 1e-4)
        scales.append(scale)
    assert_close(scales, [[0.25, 0.75]] * 3, 1e-12)
    area = lab["heat-general"].locator(".nsewdrag").bounding_box()
    lab.page.mouse.click(area["x"] + 50, y := area["y"] + 0.6 * area["height"])
    expect(lab["clock"]).to_have_text("t = 0.200")
    assert abs(lab.page.locator(".now").first.bounding_box()["y"] - y) < 3


@pytest.mark.parametrize(
    ("entry", "scenario", "parameter", "values"),
    [
        ("Sweep of ε", Scenario(), "epsilon", [-1, -0.5, 0, 0.5, 1]),
        ("Sweep of α", Scenario(v1="(1 - w)^2", epsilon=0), "alpha", [0, 0.25, 0.5, 0.75, 1]),
    ],
)
def test_the_paper_s_figures_are_one_click_each(visit, entry, scenario, parameter, values):
    lab, study = visit(), sweep(scenario, parameter, values)
    lab.pick("examples", entry)
    for frame in (100, 30):
        lab["time"].fill(str(frame))
        for name, run in zip(list(lab.traces("sweep-curves"))[1:], study.runs, strict=True):
            lab.assert_curve("sweep-curves", name, run, run.density[frame], PLAYING)
        for measure in ("peak", "centre"):
            assert_close(
                lab.traces(f"sweep-{measure}")[measure],
                [values, getattr(study, measure)[:, frame]],
                1e-12,
            )


def test_a_sweep_over_typed_grids(visit):
    lab = visit("?view=sweep")
    lab.choose("screen-sweep", value="dx")
    lab.type("screen-values", "0.05, lots")
    lab.says("“lots” in the list is not a number")
    lab.type("screen-values", "0.05; 0.01")
    assert_close(
        lab.traces("sweep-peak")["peak"][1],
        sweep(Scenario(), "dx", [0.01, 0.05]).peak[:, -1],
        1e-12,
    )


def test_a_sweep_over_formulas_and_choices(visit):
    lab, scenario = visit("?view=sweep&dx=0.02"), Scenario(dx=0.02)
    lab.choose("screen-sweep", value="kernel")
    assert list(lab.traces("sweep-curves"))[1:] == list(KERNELS)
    lab.type("screen-values", "max(0, 1 - 2s), 2 - (s<0.5); 1 +")
    lab.says("“1 +” in the list")
    lab.type("screen-values", text := "max(0, 1 - 2s), 2 - (s<0.5); linear")
    kernels = study_values("sweep", scenario, {"sweep": "kernel", "values": text})
    expect(lab["sweep-key"]).to_have_text("(a) max(0, 1 - 2s)(b) 2 - (s<0.5)(c) linear")
    centres = sweep(scenario, "kernel", kernels).centre[:, -1]
    assert_close(lab.traces("sweep-centre")["centre"], [[1, 2, 3], centres], 1e-12)
    for key in ("method", "model"):
        lab.choose("screen-sweep", value=key)
        study = sweep(scenario, key, study_values("sweep", scenario, {"sweep": key}))
        assert_close(lab.traces("sweep-peak")["peak"][1], study.peak[:, -1], 1e-12)
    expect(lab["sweep-cut"]).to_be_hidden()
    lab.type("t_end", 3)
    lab.says("The jam reaches beyond the window")
    expect(lab["sweep-cut"]).to_be_visible()


def test_a_sweep_of_an_own_parameter_counts_vehicles_in_real_units(visit):
    scenario = Scenario(
        dx=0.02,
        parameters={"wait": [0.1, 0.1, 0.5]},
        lights=[{"x": 0.2, "red": "wait", "green": 1}],
        units={"length": 1000, "speed": 50, "density": 150},
    )
    lab = visit(scenario.to_link("") + "&view=sweep&sweep=wait")
    study = sweep(scenario, "wait", study_values("sweep", scenario, {"sweep": "wait"}))
    assert_close(study.values, [0.1, 0.2, 0.3, 0.4, 0.5], 0)
    shown = lab.traces("sweep-passed")["passed"]
    assert_close(shown, [study.values, 150 * study.passed[:, -1]], 1e-9)
    expect(lab["sweep-counter"]).to_have_text("Vehicles past x = 200 m")
    lab.choose("screen-sweep", value="eta")
    expect(lab["screen-values"]).to_have_value("50, 100, 250, 500, 1000")
    lab.type("screen-values", "300, 100")
    delay = sweep(scenario, "eta", [0.1, 0.3]).delay[:, -1]
    assert_close(lab.traces("sweep-delay")["delay"], [[100, 300], 3 * delay], 1e-9)


def test_convergence_of_chosen_methods_and_on_a_section(visit):
    lab = visit("?view=convergence&grids=0.04,0.02")
    lab.click("method-muscl")
    lab.click("method-characteristics")
    lab.settle()
    study = convergence(Scenario(), [0.04, 0.02], ["godunov", "muscl"])
    assert list(lab.traces("convergence-cost")) == ["Godunov", "MUSCL"]
    drawn = lab.traces("convergence-error")[f"MUSCL, order {study.order['muscl']:.2f}"]
    assert_close(drawn[1], study.error["muscl"], 1e-13)
    lab = visit("?view=convergence&grids=0.04,0.02&road=section")
    expect(lab["convergence-verdict"]).to_contain_text("against MUSCL")
    expect(lab["method-muscl"]).to_be_checked()


def test_convergence(visit):
    lab, study = visit("?view=convergence"), convergence(Scenario())
    for method in METHODS:
        label = STYLES[method].label
        name = f"{label}, order {study.order[method]:.2f}"
        assert_close(lab.traces("convergence-error")[name], [study.dx, study.error[method]], 1e-13)
        expect(lab["convergence-error"].locator(".legend")).to_contain_text(name)
        assert lab.traces("convergence-cost")[label][0].min() > 0
    expect(lab["convergence-verdict"]).to_contain_text("cannot be trusted")


def test_the_local_limit(visit):
    lab, study = visit("?view=limit&dx=0.004"), local_limit(Scenario(dx=0.004))
    for model in MODELS:
        label = STYLES[model].label
        name = f"{label}, rate {study.rate[model]:.2f}"
        assert_close(lab.traces("limit-distance")[name], [study.eta, study.distance[model]], 1e-13)
        assert_close(lab.traces("limit-variation")[label][1], study.total_variation[model], 1e-12)
        expect(lab["limit-distance"].locator(".legend")).to_contain_text(name)
    lab.says("does not resolve η ≤ 0.04")
    expect(lab["limit-verdict"]).to_contain_text("evidence, not proof")


def test_a_study_draws_runs_as_they_arrive_and_can_be_cancelled(visit):
    lab = visit()
    lab.page.route(
        "**/frames",
        lambda route: (
            route.request.post_data_json["scenario"].get("epsilon") == 0 or route.continue_()
        ),
    )
    lab.click("tab-sweep")
    expect(lab["sweep-progress"]).to_have_attribute("value", "0.4")
    assert len(lab.traces("sweep-peak")["peak"][0]) == 2
    lab["eta"].press("End")
    expect(lab["eta-value"]).to_have_value("1")
    lab.click("sweep-cancel")
    expect(lab["view-sweep"]).to_have_attribute("data-study", "cancelled")
    lab.page.unroute("**/frames")
    lab.page.get_by_role("button", name="Run again").click()
    lab.settle()
    assert len(lab.traces("sweep-peak")["peak"][0]) == 5


def test_a_view_that_is_not_open_computes_nothing(visit):
    lab, bodies = visit("?view=convergence&grids=0.04,0.02"), []
    lab.page.on("request", lambda request: bodies.append(request.post_data or ""))
    lab.type("eta-value", 0.3)
    assert "convergence-job" in "".join(bodies) and '"series":["' not in "".join(bodies)
    lab.click("tab-compare")
    bodies.clear()
    lab.type("eta-value", 0.4)
    lab.click("tab-limit")  # a study that starts later would have been overtaken
    lab.settle()
    asked = "".join(bodies)
    assert "limit-job" in asked and "convergence" not in asked and "measures" not in asked
