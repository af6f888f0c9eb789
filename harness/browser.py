"""Finding and starting Chromium. `python -m harness.browser` exits with 0 if there is one."""

import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Page, Playwright, sync_playwright

from harness.servers import dashboard

# The headless shell is the same engine without a window of its own, and opens pages sooner.
_NAMES = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "chrome")
# Without these Chromium calls home at every start.
_QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
]


def find_chromium(playwright: Playwright) -> str | None:
    """The one named in CHROMIUM, one on the PATH, or Playwright's own."""
    places = [os.environ.get("CHROMIUM"), *map(shutil.which, _NAMES)]
    places.append(playwright.chromium.executable_path)
    return next((place for place in places if place and Path(place).exists()), None)


def launch(playwright: Playwright) -> Browser:
    return playwright.chromium.launch(executable_path=find_chromium(playwright), args=_QUIET)


@contextmanager
def fresh_dashboard(width: int, height: int) -> Iterator[Page]:
    """The first screen of a new server with an empty cache."""
    with (
        tempfile.TemporaryDirectory() as folder,
        dashboard(Path(folder)) as server,
        sync_playwright() as playwright,
    ):
        page = launch(playwright).new_page(viewport={"width": width, "height": height})
        page.goto(server.url)
        yield page


if __name__ == "__main__":
    with sync_playwright() as tool:
        found = find_chromium(tool)
    sys.exit(0 if found else 1)
