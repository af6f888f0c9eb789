"""The dashboard, as a test drives and reads it."""

import numpy as np
from playwright.sync_api import expect

from nlcl_app.styles import STYLES
from tests.browser import drawn
from tests.support import MODELS, assert_close

SINGLE, PLAYING = 1e-7, 2e-5  # the frame on screen comes in single precision, the others in 16 bits


class Lab:
    def __init__(self, page, base):
        self.page, self.base = page, base
        self.errors, self.requests = [], []
        page.set_default_timeout(60_000)
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("console", self._note)
        page.on("request", lambda request: self.requests.append(request.url))

    def _note(self, message):
        # Chromium itself logs each refusal of bad input, and each try at a server that is gone.
        is_answer = "/_nlcl/" in message.location["url"] and "status of 500" not in message.text
        if message.type == "error" and not is_answer:
            self.errors.append(message.text)

    def __getitem__(self, element_id):
        return self.page.locator(f"#{element_id}")

    def call(self, module, code):
        """Evaluates `code`, a JavaScript function of one of the page's modules."""
        return self.page.evaluate(
            f"""() => import(document.querySelector('link[href$="/js/{module}"]').href)
              .then({code})"""
        )

    def settle(self, until="complete"):
        self.page.wait_for_selector(f"body[data-picture={until}]")
        if until == "complete":
            self.page.wait_for_selector(".view:not([hidden]):not([data-study=running])")

    def type(self, element_id, text, until="complete"):
        self.unfold(element_id)
        self[element_id].fill(str(text))
        self[element_id].press("Enter")
        self.settle(until)

    def choose(self, element_id, **option):
        self.unfold(element_id)
        self[element_id].select_option(**option)
        self.settle()

    def click(self, element_id):
        self.unfold(element_id)
        self[element_id].click()

    def unfold(self, element_id):
        closed = self.page.locator(f"details:not([open]):has(#{element_id}) > summary")
        if closed.count():
            closed.click()

    def pick(self, menu, entry):
        self[menu].locator("summary").click()
        self[menu].get_by_role("button", name=entry).first.click()
        self.settle()

    def download(self, name, folder):
        with self.page.expect_download() as started:
            self.click(f"download-{name}")
        started.value.save_as(path := folder / started.value.suggested_filename)
        return path

    def says(self, words):
        expect(self["message"]).to_contain_text(words)

    def traces(self, plot):
        return drawn.traces(self.page, plot)

    def assert_curve(self, plot, name, run, values, tolerance=SINGLE):
        x, y = self.traces(plot)[name]
        assert len(x) >= min(len(run.x), 100)
        cells = np.rint((x - run.x[0]) / run.dx).astype(int)
        assert_close(x, run.x[cells], 1e-9)
        assert_close(y, values[cells], tolerance)
        # Thinning keeps the extremes.
        shown = values[cells[0] : cells[-1] + 1]
        assert_close([y.min(), y.max()], [shown.min(), shown.max()], tolerance)

    def assert_shows(self, scenario, frame=-1, tolerance=SINGLE, quantity="density", plot=None):
        for model in MODELS:
            run = scenario.replace(model=model).solve()
            values = getattr(run, quantity)[frame]
            self.assert_curve(plot or f"plot-{model}", STYLES[model].label, run, values, tolerance)

    def drag(self, element_id, *places):
        """Places are fractions of the element's width and height. The button stays down."""
        box, mouse = self[element_id].bounding_box(), self.page.mouse
        for index, (across, down) in enumerate(places):
            mouse.move(box["x"] + across * box["width"], box["y"] + down * box["height"])
            if index == 0:
                mouse.down()
