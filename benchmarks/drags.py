"""Drags on real roads, against the time slider, near the server and 100 ms from it."""

import itertools
from collections.abc import Iterator

from playwright.sync_api import Page

from benchmarks.screen import OBSERVE, drag, set_latency, settle
from benchmarks.tables import print_table
from harness.browser import fresh_dashboard
from nlcl_app.page.lessons import load_lessons
from nlcl_app.page.real_roads import REAL_ROADS
from nlcl_core import Scenario

_BUSY_SECTION = {
    "road": "section",
    "dx": 3 / 400,
    "t_end": 4,
    "lights": [{"x": -0.5, "red": 0.5, "green": 0.5}, {"x": 0.5, "red": 0.4, "green": 0.6}],
    "zones": [{"start": 0.8, "end": 1.2, "limit": 0.4}],
    "ramps": [{"start": -1, "end": -0.8, "rate": 0.1}],
}
_serial = itertools.count(1)


def _ratio(page: Page, scenario: Scenario, slider: str, milliseconds: int) -> str:
    # A scenario of its own, so that no cache can answer.
    own = scenario.replace(t_end=scenario.t_end * (1 + 1e-6 * next(_serial)))
    page.goto(own.to_link(page.url.partition("?")[0]))
    set_latency(page, milliseconds)
    settle(page)
    page.evaluate(OBSERVE)
    most = drag(page, "#time")
    return f"{drag(page, slider) / most:.2f}"


def _rows(page: Page) -> Iterator[list[str]]:
    roads = {example["title"]: example["scenario"] for example in REAL_ROADS}
    roads["Two lights, a limit and a ramp"] = _BUSY_SECTION
    cases = [(name, keys, key) for name, keys in roads.items() for key in ("epsilon", "eta")]
    wave = next(lesson for lesson in load_lessons(None) if lesson["title"] == "A green wave")
    cases.append(("Lesson 12", wave["steps"][0]["scenario"], "parameter-offset"))
    for name, keys, key in cases:
        ratios = [_ratio(page, Scenario(**keys), f"#{key}", wait) for wait in (0, 100)]
        yield [name, key.removeprefix("parameter-"), *ratios]


def report() -> None:
    with fresh_dashboard(1440, 900) as page:
        print_table(["Road", "Slider", "Near", "100 ms away"], _rows(page))
