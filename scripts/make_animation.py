"""Films the real dashboard for the README: `.venv/bin/python -m scripts.make_animation`."""

import io
from collections.abc import Iterator

from PIL import Image
from playwright.sync_api import Page

from harness.browser import fresh_dashboard
from harness.servers import ROOT

# Each shot sets a slider to a value, and lasts so many milliseconds.
SHOTS = [
    ("time", 100, 1200),
    *(("time", frame, 80) for frame in range(0, 100, 4)),
    ("time", 100, 600),
    *(("epsilon", tenths / 10, 110) for tenths in (*range(-4, 11), *range(8, -6, -3))),
    ("epsilon", -0.5, 500),
    *(("eta", size / 100, 110) for size in (*range(45, 0, -5), *range(10, 51, 10))),
]


def film(page: Page) -> Iterator[Image.Image]:
    for slider, value, _ in SHOTS:
        page.wait_for_selector("body[data-picture=complete]")
        page.locator(f"#{slider}").fill(f"{value:g}")
        page.locator(f"#{slider}").blur()
        page.wait_for_selector("body[data-picture=complete]")
        yield Image.open(io.BytesIO(page.screenshot())).convert("RGB")


def main() -> None:
    with fresh_dashboard(1366, 740) as page:
        frames = list(film(page))
    palette = frames[0].quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=3)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    durations = [milliseconds for *_, milliseconds in SHOTS]
    path = ROOT / "docs" / "dashboard.gif"
    first.save(path, save_all=True, append_images=rest, duration=durations, loop=0)


if __name__ == "__main__":
    main()
