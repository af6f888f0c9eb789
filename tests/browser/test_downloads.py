"""Each entry of the Download menu."""

import json
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from harness.servers import dashboard
from nlcl_core import Scenario, car_paths, convergence, load_run, local_limit, sweep
from tests.app.exports.exporting import STREET, exported
from tests.browser.drawn import traces
from tests.support import METHODS, MODELS, assert_close, nlcl, read_table

SCENARIO = Scenario(epsilon=0.3, dx=0.01, frames=11)
RUN = SCENARIO.solve()
LINK = SCENARIO.to_link("") + "&t=0.2"
SIGNATURES = {"svg": b"<svg", "png": b"\x89PNG", "pdf": b"%PDF"}


def test_the_download_the_script_and_the_command_give_the_same_numbers(visit, tmp_path):
    lab = visit(LINK)
    moment = lab.download("moment-csv", tmp_path)
    assert_close(read_table(moment)["q"], RUN.density[4], 0)
    script, file = lab.download("scenario-py", tmp_path), lab.download("scenario-toml", tmp_path)
    assert subprocess.check_output([sys.executable, script], text=True) == moment.read_text()
    assert nlcl("run", file, "--time", 0.2).stdout == moment.read_text()
    assert lab.download("moment-dat", tmp_path).read_text() == moment.read_text().replace(",", " ")


def test_the_whole_run(visit, tmp_path):
    lab = visit(LINK)
    assert_close(read_table(lab.download("run-csv", tmp_path))["q"], RUN.density.ravel(), 0)
    run = load_run(lab.download("run-npz", tmp_path))
    assert run.scenario == SCENARIO
    assert_close(run.density, RUN.density, 0)


def test_cars(visit, tmp_path):
    lab, x = visit(LINK), car_paths(RUN).x.T
    assert_close(read_table(lab.download("cars-csv", tmp_path))["x"], x[np.isfinite(x)], 0)
    for extension in ("svg", "png"):
        assert (
            SIGNATURES[extension] in lab.download(f"cars-{extension}", tmp_path).read_bytes()[:300]
        )


def expected_columns(view):
    runs = {model: SCENARIO.replace(model=model).solve() for model in MODELS}
    match view:
        case "compare":
            return {f"q_{model}": run.density[4] for model, run in runs.items()}
        case "spacetime":
            return {f"q_{model}": run.density.ravel() for model, run in runs.items()}
        case "sweep":
            study = sweep(SCENARIO, "epsilon", [0, 1])
            return {"peak": study.peak.ravel(), "centre": study.centre.ravel()}
        case "convergence":
            return {f"error_{m}": convergence(SCENARIO, [0.04, 0.02]).error[m] for m in METHODS}
    return {f"distance_{m}": local_limit(SCENARIO, [0.4, 0.2]).distance[m] for m in MODELS}


@pytest.mark.parametrize("view", ["compare", "spacetime", "sweep", "convergence", "limit"])
def test_each_view_as_a_table_and_a_figure(visit, tmp_path, view):
    lab = visit(f"{LINK}&view={view}&values=0,1&grids=0.04,0.02&etas=0.4,0.2")
    for extension, delimiter in [("csv", ","), ("dat", " ")]:
        table = read_table(lab.download(f"view-{extension}", tmp_path), delimiter)
        for name, values in expected_columns(view).items():
            assert_close(table[name], values, 0)
    for extension, signature in SIGNATURES.items():
        assert signature in lab.download(f"view-{extension}", tmp_path).read_bytes()[:300]


def test_a_sweep_s_curves(visit, tmp_path):
    lab = visit(f"{LINK}&view=sweep&values=0.3,1")
    for extension, delimiter in [("csv", ","), ("dat", " ")]:
        table = read_table(lab.download(f"sweep-curves-{extension}", tmp_path), delimiter)
        assert_close(table["q"][table["epsilon"] == 0.3], RUN.density[4], 0)


def test_the_command_writes_the_menu_s_files_from_the_address_alone(visit, tmp_path):
    lab = visit(STREET.to_link("") + "&view=sweep&sweep=wait&t=0.5&counter=0.7")
    lab.choose("screen-width", label="One column")
    lab.page.wait_for_url("**width=column**")
    for name, options in [("view-pdf", []), ("view-csv", ["--real-units"])]:
        file = lab.download(name, tmp_path)
        own = file.with_stem("own")
        assert nlcl("run", lab.page.url, "--view", "-o", own, *options).returncode == 0
        assert own.read_bytes() == file.read_bytes()
    assert file.read_text().startswith("wait,t_s,peak_veh_per_km,centre_m,passed_vehicles\n")


def test_the_menu_offers_only_what_the_scenario_has(visit, tmp_path):
    extras = ["download-road-dat", "download-counter-csv", "download-real-units"]
    lab = visit(LINK + "&view=convergence&grids=0.04,0.02&methods=muscl")
    assert "MUSCL" in lab.download("convergence-tex", tmp_path).read_text()
    for link, are_offered in [(LINK, False), (STREET.to_link("") + "&counter=0.7", True)]:
        lab = visit(link)
        lab.unfold(extras[0])
        assert [lab[name].is_visible() for name in extras] == [are_offered] * 3


def test_the_html_shows_the_pin_and_the_light_in_every_frame(browser, tmp_path):
    fine = STREET.replace(dx=0.001, frames=61)  # enough values for single precision
    pinned = fine.replace(parameters={"wait": 0.3})
    screen = {"pin": json.dumps(pinned.to_dict()), "hide": "velocity,density", "counter": 0.7}
    (file := tmp_path / "a.html").write_bytes(exported(fine, "compare.html", **screen))
    runs = {"General": fine.solve(), "pinned, wait = 0.3": pinned.solve()}
    with browser.new_context(offline=True) as context:
        (page := context.new_page()).goto(file.as_uri())
        page.wait_for_function("() => figure._transitionData?._frames.length === 61")
        for frame, colour in [(40, "green"), (10, "red")]:
            page.evaluate("name => Plotly.animate(figure, [name])", str(frame))
            drawn = {name.split(":")[0]: xy for name, xy in traces(page, "figure").items()}
            for name, run in runs.items():
                assert_close(drawn[name], [500 * run.x, 150 * run.density[frame]], 1e-5)
            lit = [name for name, (x, _) in drawn.items() if "light" in name and x[0] == 300]
            assert lit == [f"{colour} light"]
            count = 75 * runs["General"].passed(0.7)[frame]
            expect(page.get_by_text(f"passed {round(count, 1):g}, flow")).to_be_visible()


def test_the_gif_moves(visit, tmp_path):
    with Image.open(visit(LINK).download("compare-gif", tmp_path)) as film:
        first = np.array(film.convert("L"))
        film.seek(10)
        assert (first != np.array(film.convert("L")))[100:].sum() > 1000


def test_the_html_plays_with_no_server_and_no_network(visit, browser, tmp_path):
    with dashboard(tmp_path) as own:
        file = visit(LINK, base=own.url).download("compare-html", tmp_path)
    with browser.new_context(offline=True) as context:
        page, trouble = context.new_page(), []
        page.on("pageerror", lambda error: trouble.append(error))
        page.on(
            "request", lambda request: request.url.startswith("http") and trouble.append(request)
        )
        page.goto(file.as_uri())
        page.get_by_text("Play", exact=True).click(force=True)
        page.wait_for_function("() => figure.layout.sliders[0].active < 10")
        page.get_by_text("Pause", exact=True).click(force=True)
        page.wait_for_function("() => !figure._transitionData._animationRaf")  # it has stopped
        frame = page.evaluate("figure.layout.sliders[0].active")
        shown = next(y for name, (_, y) in traces(page, "figure").items() if "General" in name)
        assert_close(shown, RUN.density[frame], 0)
        expect(page.locator("pre")).to_contain_text("epsilon = 0.3")
        assert trouble == []


def test_a_table_carries_its_warnings_unless_they_are_switched_off(visit, tmp_path):
    lab = visit("?dx=0.02&eta=0.01")
    header, first, *_ = lab.download("moment-csv", tmp_path).read_text().splitlines()
    assert header == "x,q,warnings" and "The grid is too coarse" in first
    lab.click("download-warnings")
    assert lab.download("moment-csv", tmp_path).read_text().startswith("x,q\n")
