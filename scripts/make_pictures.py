"""Follows docs/tutorial.md and takes its pictures: `.venv/bin/python -m scripts.make_pictures`."""

import io
import re
import shlex
import subprocess
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, sync_playwright

from harness.browser import launch
from harness.servers import NLCL, ROOT, dashboard, python_program

TUTORIAL = ROOT / "docs" / "tutorial.md"
PICTURES = ROOT / "docs" / "pictures"
WIDTH, HEIGHT = 1366, 740


def last_example(language: str) -> str:
    fenced = rf"^```{language}\n(.*?)^```"
    return str(re.findall(fenced, TUTORIAL.read_text(), re.MULTILINE | re.DOTALL)[-1])


def save(png: bytes, name: str) -> None:
    """With a palette, which keeps the file small."""
    picture = Image.open(io.BytesIO(png)).convert("RGB")
    picture.thumbnail((WIDTH, WIDTH), Image.Resampling.LANCZOS)
    reduced = picture.quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=3, dither=Image.Dither.NONE)
    reduced.save(PICTURES / f"{name}.png", optimize=True)


def settle(page: Page) -> None:
    page.wait_for_selector("body[data-picture=complete]")


def enter(page: Page, box: str, text: str) -> None:
    page.locator(f"#{box}").fill(text)
    page.locator(f"#{box}").press("Enter")
    page.locator(f"#{box}").blur()


def photograph(page: Page, name: str) -> None:
    settle(page)
    page.mouse.move(0, 0)
    save(page.screenshot(animations="disabled"), name)


def move_a_slider(page: Page) -> None:
    settle(page)
    page.locator("#start-close").click()
    page.locator("#pin").click()
    enter(page, "eta-value", "0.1")
    photograph(page, "slider")


def type_a_model(page: Page) -> None:
    page.locator("#pin").click()
    page.locator("#reset").click()
    page.locator("#model-fold > summary").click()
    enter(page, "v1", "(1 - w)^n")
    page.locator("#make-slider").click()
    enter(page, "parameter-n-value", "2")
    enter(page, "kernel", "1 + cos(pi s)")
    settle(page)
    page.locator("#own-sliders").evaluate("sliders => sliders.scrollIntoView()")
    photograph(page, "model")


def make_a_figure(folder: Path) -> None:
    (folder / "example.toml").write_text(last_example("toml"))
    _, *arguments = shlex.split(last_example("sh"))
    subprocess.run([*NLCL, *arguments], cwd=folder, check=True)
    save((folder / arguments[-1]).read_bytes(), "figure")


def add_a_view(page: Page, folder: Path) -> None:
    program = folder / "my_lab.py"
    program.write_text(last_example("python") + "app.run()\n")
    with python_program(folder, str(program)) as server:
        page.goto(f"{server.url}?view=slowest-car")
        page.wait_for_selector("#slowest .legend")
        photograph(page, "view")


def main() -> None:
    PICTURES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        folder = Path(name)
        page = launch(playwright).new_page(viewport={"width": WIDTH, "height": HEIGHT})
        with dashboard(folder) as server:
            page.goto(server.url)
            move_a_slider(page)
            type_a_model(page)
        make_a_figure(folder)
        add_a_view(page, folder)


if __name__ == "__main__":
    main()
