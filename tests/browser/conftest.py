import pytest
from playwright.sync_api import expect, sync_playwright

from harness.browser import find_chromium, launch
from tests.browser.lab import Lab
from tests.support import missing

expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        if not find_chromium(playwright):
            missing("Chromium")
        yield launch(playwright)


@pytest.fixture
def visit(browser, server):
    """Opens links. Every page must end with no console error and no request to another host."""
    labs = []

    def visit(link="", *, base=server.url, until="complete", **options):
        options.setdefault("viewport", {"width": 1366, "height": 768})
        labs.append(lab := Lab(browser.new_context(**options).new_page(), base))
        lab.page.goto(link if "://" in link else base + link)
        lab.settle(until)
        return lab

    yield visit
    for lab in labs:
        lab.page.context.close()
    for lab in labs:
        assert lab.errors == []
        assert [
            url for url in lab.requests if not url.startswith((lab.base, "blob:", "data:"))
        ] == []
