"""The main path once more, in another engine."""

import shutil

import numpy as np

from harness.servers import wait_until
from nlcl_core import Scenario
from tests.browser.drawn import READ_TRACES, checked
from tests.browser.lab import SINGLE
from tests.support import assert_close, missing, program

WATCH = """
window.faults = [];
addEventListener("error", ({ message }) => faults.push(message));
addEventListener("unhandledrejection", ({ reason }) => faults.push(String(reason)));
"""


def test_load_drag_undo_play_and_change_the_view(server, tmp_path):
    try:
        from marionette_driver.keys import Keys

        from harness.firefox import firefox
    except ImportError:  # it needs telnetlib, which left Python in 3.13
        missing("marionette-driver")

    def script(code):
        return browser.execute_script(code, sandbox=None)

    def wait_for(selector):
        wait_until(lambda: browser.find_elements("css selector", selector))

    def assert_shows(scenario):
        wait_for("body[data-picture=complete]")
        found = script(f"return ({READ_TRACES})(document.getElementById('plot-general'))")
        (x, y), run = checked(found, "plot-general")["General"], scenario.solve()
        assert len(x) > 100
        assert_close(y, np.interp(x, run.x, run.density[-1]), SINGLE)

    with firefox(shutil.which("firefox") or program("firefox-esr"), tmp_path) as browser:
        browser.set_window_rect(width=1366, height=850)
        browser.navigate(server.url + "?eta=0.3")
        assert_shows(Scenario(eta=0.3))
        script(WATCH)

        slider = browser.find_element("id", "epsilon")
        mouse = browser.actions.sequence("pointer", "mouse", {"pointerType": "mouse"})
        mouse.pointer_move(-60, 0, origin=slider).pointer_down()
        for across in range(-50, 100, 10):
            mouse.pointer_move(across, 0, duration=30, origin=slider)
        mouse.pointer_up().perform()
        epsilon = float(slider.get_property("value"))
        assert epsilon > 0.3
        assert_shows(Scenario(eta=0.3, epsilon=epsilon))
        slider.send_keys(Keys.CONTROL, "z")
        assert_shows(Scenario(eta=0.3))
        wait_until(lambda: browser.get_url() == server.url + "?eta=0.3")

        browser.find_element("id", "play").click()
        wait_until(lambda: 5 < int(browser.find_element("id", "time").get_property("value")) < 100)
        browser.find_element("css selector", "[role=tab][data-view=spacetime]").click()
        wait_for("#view-spacetime .heatmaplayer image")
        assert script("return window.faults") == []
