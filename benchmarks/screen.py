"""How the dashboard feels in Chromium, on a fresh server with an empty cache."""

import statistics
import time
from collections.abc import Iterator

import numpy as np
from playwright.sync_api import Page

from benchmarks.tables import print_table
from harness.browser import fresh_dashboard

# Logs the time of the animation frame that follows each change to the middle panel's curve.
OBSERVE = """() => {
  window.drawn = [];
  document.addEventListener("keydown", ({ timeStamp }) => { window.struck = timeStamp; });
  let shape;
  new MutationObserver(() => requestAnimationFrame(() => {
    const now = [...panels.querySelectorAll("#plot-general .js-line")].at(-1).getAttribute("d");
    if (now !== shape) drawn.push(performance.now());
    shape = now;
  })).observe(panels, { subtree: true, attributeFilter: ["d"] });
}"""
_TAKE_KILOBYTES = """() => {
  const sizes = performance.getEntriesByType("resource").map((entry) => entry.transferSize);
  performance.clearResourceTimings();
  return sizes.reduce((sum, size) => sum + size, 0) / 1000;
}"""
_MOVES = 100


def settle(page: Page) -> None:
    page.wait_for_timeout(700)
    page.wait_for_selector("body[data-picture=complete]")


def _step_epsilon(page: Page, key: str) -> str:
    waits, sizes = [], []
    for _ in range(9):
        page.evaluate("drawn.length = 0")
        page.press("#epsilon", key)
        settle(page)
        waits.append(page.evaluate("drawn[0] - struck"))
        sizes.append(page.evaluate(_TAKE_KILOBYTES))
    return f"{statistics.median(waits):.0f} ms, {statistics.median(sizes):.0f} kB"


def drag(page: Page, slider: str) -> float:
    """Repaints a second. Each move waits for a frame, so up to 60 come a second."""
    track = page.locator(slider).bounding_box()
    assert track is not None
    across = np.linspace(0.1, 0.9, _MOVES) * track["width"] + track["x"]
    page.mouse.move(across[0], track["y"] + 10)
    page.evaluate("drawn.length = 0")
    started = time.perf_counter()
    page.mouse.down()
    for x in across[1:]:
        page.mouse.move(x, track["y"] + 10)
    seconds, count = time.perf_counter() - started, int(page.evaluate("drawn.length"))
    page.mouse.up()
    settle(page)
    return count / seconds


def set_latency(page: Page, milliseconds: int) -> None:
    delay = {"latency": milliseconds, "downloadThroughput": -1, "uploadThroughput": -1}
    network = page.context.new_cdp_session(page)
    network.send("Network.enable")
    network.send("Network.emulateNetworkConditions", {"offline": False, **delay})


def _drags(page: Page, milliseconds: int) -> str:
    set_latency(page, milliseconds)
    page.press("#eta", "ArrowLeft")  # so that no previews are known
    settle(page)
    rate, most = drag(page, "#epsilon"), drag(page, "#time")
    return f"{rate:.0f} repaints a second, {rate / most:.2f} times the time slider's"


def _rows(page: Page) -> Iterator[list[str]]:
    settle(page)
    yield ["First load", f"{page.evaluate(_TAKE_KILOBYTES):.0f} kB"]
    page.evaluate(OBSERVE)
    yield ["A new value, from key to picture", _step_epsilon(page, "ArrowRight")]
    yield ["A value seen before", _step_epsilon(page, "ArrowLeft")]
    yield ["A drag of ε", _drags(page, 0)]
    yield ["The same, 100 ms from the server", _drags(page, 100)]
    page.click("#play")
    page.evaluate("drawn.length = 0")
    page.wait_for_timeout(3000)
    rate = page.evaluate("1000 * (drawn.length - 1) / (drawn.at(-1) - drawn[0])")
    yield ["Play", f"{rate:.0f} repaints a second"]


def report() -> None:
    with fresh_dashboard(1440, 900) as page:
        print_table(["Action", "Measured"], _rows(page))
