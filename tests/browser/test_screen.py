"""The screen as an instrument: what is drawn, in which colours and words, and how large."""

import json
import re

import numpy as np
import pytest
from playwright.sync_api import expect

from nlcl_app.styles import COLOUR_SCALES, ROAD_COLOURS
from tests.browser.drawn import photograph
from tests.browser.test_everyone import PHONE

LAPTOP = {"viewport": {"width": 1366, "height": 768}}
FREE, JAM = COLOUR_SCALES["density"][0], COLOUR_SCALES["density"][-1]
ROAD = (
    "?dx=0.01&initial=0.2&counter=-1.2"
    f"&zones={json.dumps([{'start': 0.6, 'end': 0.9, 'limit': 0.4}])}"
    f"&ramps={json.dumps([{'start': -0.9, 'end': -0.6, 'flow': 0.05}])}"
    f"&lights={json.dumps([{'x': 0, 'red': 1, 'green': 1}])}"
)


def axes(lab, plot):
    return lab[plot].locator(".nsewdrag")


def strip_at(pixels, x):
    """The five columns of pixels around a place of the default road."""
    middle = round((x + 1.5) / 3 * pixels.shape[1])
    return pixels[:, middle - 2 : middle + 3]


def is_near(pixels, colour):
    return np.abs(pixels - list(bytes.fromhex(colour[1:]))).max(axis=-1) < 30


def test_space_time_draws_all_that_its_key_lists(visit):
    lab = visit(f"{ROAD}&view=spacetime&hide=velocity,density")
    expect(lab["heat-key"]).to_contain_text(re.compile("speed limit.*on-ramp.*red light.*counter"))
    pixels = photograph(axes(lab, "heat-general"))
    for role, x in {"zone": 0.6, "entrance": -0.6, "red": 0, "counter": -1.2}.items():
        assert is_near(strip_at(pixels, x), ROAD_COLOURS[role]).any(axis=1).mean() > 0.25, role


def test_a_sweep_draws_what_stands_on_the_road_in_any_of_its_runs(visit):
    lab = visit(f"{ROAD}&view=sweep&sweep=lights.0.x&values=0,0.3")
    expect(lab["sweep-key"]).to_contain_text(re.compile("speed limit.*on-ramp"))
    top = photograph(axes(lab, "sweep-curves"))[4:12]
    places = {"bare": 1.3, "limit": 0.75, "ramp": -0.75, "first": 0, "second": 0.3}
    red_less_blue = top @ [1, 0, -1]
    warmth = {name: max(strip_at(red_less_blue, x).flat, key=abs) for name, x in places.items()}
    assert abs(warmth["bare"]) < 8 and warmth["limit"] > 20 and warmth["ramp"] < -15
    assert min(warmth["first"], warmth["second"]) > 40


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_a_jam_has_one_colour_on_the_cars_and_on_the_maps(visit, theme):
    lab = visit("?dx=0.01&initial=x>0&t=0&hide=velocity,density", color_scheme=theme)
    road = photograph(lab["cars-general"])
    assert is_near(road[len(road) // 2, -300:-50], JAM).mean() > 0.6
    lab.click("tab-spacetime")
    for quantity in ("density", "speed"):
        lab.choose("screen-show", value=quantity)
        pixels = photograph(axes(lab, "heat-general"))
        assert is_near(strip_at(pixels, -1.2), FREE).mean() > 0.8
        assert is_near(pixels[:, -200:-20], JAM).mean() > 0.8


@pytest.mark.parametrize("quantity", ["density", "speed"])
def test_light_traffic_never_gets_the_colour_of_a_jam(visit, quantity):
    lab = visit(f"?dx=0.01&initial=0.1*(x>0)&view=spacetime&show={quantity}")
    assert not is_near(photograph(axes(lab, "heat-general")), JAM).any()


@pytest.mark.parametrize("link", ["", "&overlay=1", "&view=spacetime"])
def test_hidden_models_leave_no_trace_but_the_button_that_shows_them(visit, link):
    lab = visit(f"?dx=0.01&hide=velocity,general{link}")
    names = lab.page.locator(".model-name:visible")
    expect(names).to_have_text([re.compile("Averages the density")])
    assert lab.page.locator(".panels .plot:visible").bounding_box()["width"] > 1000
    lab["show-models"].press("Enter")
    expect(names).to_have_count(3)
    expect(names.first).to_be_focused()


@pytest.mark.parametrize(
    ("lesson", "slider"),
    [("green-phase", "Look-ahead"), ("bottleneck", "Look-ahead"), ("green-wave", "offset")],
)
def test_a_lesson_leads_with_its_slider_and_idle_ones_are_small(visit, lesson, slider):
    lab = visit(f"?lesson={lesson}")
    sliders = lab.page.locator("aside .slider:visible").all()
    sliders.sort(key=lambda control: control.bounding_box()["y"])
    expect(sliders[0]).to_contain_text(slider)
    for idle in sliders[-2:]:
        expect(idle.get_by_text("No effect now")).to_be_visible()
        assert idle.bounding_box()["height"] < 55


@pytest.mark.parametrize(
    ("link", "plot"),
    [
        ("?view=measured", "measured-predicted"),
        ("?view=measured&present=1", "measured-predicted"),
        ("?lesson=green-phase&present=1", "plot-general"),
        ("?lesson=green-phase&step=3&present=1", "plot-general"),
        ("?lesson=bottleneck&step=4&present=1", "heat-general"),
        ("?lesson=green-wave&step=4&present=1", "sweep-curves"),
    ],
)
def test_the_plot_is_the_largest_thing_on_a_laptop(visit, link, plot):
    lab = visit(link)
    expect(axes(lab, plot)).to_be_in_viewport(ratio=0.99)
    assert axes(lab, plot).bounding_box()["height"] > 240


def test_the_line_about_the_grey_jam_stays_with_the_curves(visit):
    lab = visit()
    tabs = lab["tab-spacetime"].bounding_box()
    lab.click("tab-spacetime")
    expect(lab["start-here"]).to_be_hidden()
    assert lab["tab-spacetime"].bounding_box() == tabs
    lab.click("tab-compare")
    expect(lab["start-here"]).to_be_visible()


@pytest.mark.parametrize(
    ("link", "plot"),
    [("", "plot-general"), ("&view=spacetime", "heat-general"), ("&view=sweep", "sweep-curves")],
)
def test_old_curves_fade_during_a_long_solve(visit, link, plot):
    lab, held = visit(f"?dx=0.01{link}"), []
    lab.page.route("**/_nlcl/**", lambda request: held.append(request))
    lab.type("eta-value", 0.3, until="waiting")
    expect(lab[plot]).to_have_css("opacity", "0.45")
    lab.page.unroute("**/_nlcl/**")  # which lets the held requests go
    lab.settle()
    expect(lab[plot]).to_have_css("opacity", "1")


def test_each_thing_has_one_name(visit):
    lab = visit(f"{ROAD}&show=flux")
    for fold in ("model-fold", "road-fold", "numerics-fold"):
        lab[fold].locator("summary").first.click()
    expect(lab["plot-general"].locator(".ytitle")).to_have_text("flow qv")
    for view in ("compare", "spacetime", "sweep"):
        lab.click(f"tab-{view}")
        lab.settle()
        words = lab["lab"].inner_text().lower()
        assert "speed limit 1" in words
        assert re.findall(r"\b(?:flux|zones?|entrances?|l¹ size|window from)\b", words) == []


def test_the_lesson_that_asks_who_is_faster_plots_the_speed(visit):
    lab = visit("?lesson=density-or-speed-average&step=3")
    expect(lab["lesson-try"]).to_contain_text("faster")
    expect(lab["plot-general"].locator(".ytitle")).to_have_text("speed v")


@pytest.mark.parametrize(("link", "screen"), [("", LAPTOP), ("&present=1", LAPTOP), ("", PHONE)])
def test_every_entry_of_the_long_menus_is_in_sight(visit, link, screen):
    lab = visit(f"?dx=0.01{link}", **screen)
    for menu in ("lessons", "examples"):
        lab[menu].locator("summary").click()
        for entry in lab[menu].locator(".entry").all():
            expect(entry).to_be_in_viewport(ratio=0.99, timeout=2000)
