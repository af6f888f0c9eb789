"""The Measured view: from the example or a file, through the fit, to a scenario and downloads."""

import numpy as np
from playwright.sync_api import expect

from nlcl_core import Scenario
from nlcl_core.studies import example_traffic, fit, replay
from tests.browser.drawn import heat_map
from tests.core.studies.fitting.made_up import made_up
from tests.support import assert_close, read_table

SHOWN = 0.01  # vehicles a km: maps travel in 16 bits


def settled(lab):
    lab.settle()
    lab.page.wait_for_selector("#view-measured[data-replay=exact]")


def heat(lab, name):
    return heat_map(lab.page, f"measured-{name}")[0]


def expected(traffic, scenario, speed="", jam=""):
    return replay(traffic, scenario, speed, jam, 0.5, lambda _: None)


def test_the_example_follows_the_sliders(visit):
    lab, traffic = visit("?view=measured&place=455"), example_traffic()
    settled(lab)
    expect(lab["measured-name"]).to_have_text("A made-up recording")
    assert_close(heat(lab, "measured"), traffic.density, SHOWN)
    length = float(traffic.x[-1] - traffic.x[0])  # what 1 stands for, without units
    expect(lab["eta-value"]).to_have_value(f"{0.5 * length:g}")
    expect(lab["eta-control"].locator(".unit")).to_have_text("m")
    lab.type("eta-value", 0.2 * length)
    lab.type("measured-free_speed-box", 65)
    settled(lab)
    outcome = expected(traffic, Scenario(eta=0.2), speed=65)
    assert_close(heat(lab, "predicted"), outcome.predicted, SHOWN)
    assert_close(heat(lab, "difference"), outcome.predicted - traffic.density, SHOWN)
    assert_close(lab.traces("measured-series")["Predicted"][1], outcome.predicted[:, 23], SHOWN)
    expect(lab["measured-table"]).to_contain_text(f"{outcome.error['model']:.3f}")

    lab.type("measured-jam-box", "full")
    lab.says("'full' is not a number")
    expect(lab["view-measured"]).to_have_attribute("data-replay", "stale")
    assert_close(heat(lab, "predicted"), outcome.predicted, SHOWN)
    lab.click("undo")
    settled(lab)
    expect(lab["message"]).to_be_empty()

    lab.click("measured-fit")
    expect(lab["measured-verdict"]).to_contain_text("Fitting the")
    expect(lab["measured-fit"]).to_have_text("Cancel")
    lab.click("measured-fit")
    asked = len(lab.requests)
    expect(lab["measured-verdict"]).to_contain_text("press Fit")
    lab.type(
        "eta-value", 0.4 * length
    )  # a fit that went on would ask again before this is answered
    settled(lab)
    assert [url for url in lab.requests[asked:] if "fit" in url] == []


def test_from_a_file_to_a_fitted_scenario(visit, tmp_path):
    whole = made_up().crop(t=(0, 100))
    rows = [
        f"{t};{x};{float(whole.density[i, j])}".replace(".", ",")
        for i, t in enumerate(whole.t)
        for j, x in enumerate(whole.x)
    ]
    (file := tmp_path / "<b>A9.csv").write_text("\n".join(["Zeit [s];Ort;Belegung", *rows]))
    lab = visit("?view=measured&v1=1-w&v2=q")
    lab.click("measured-upload")
    lab["recording-file"].set_input_files(file)
    expect(lab["recording-error"]).to_contain_text("No column names a density")
    expect(lab["recording-column-position"]).to_have_value("Ort")
    lab["recording-column-density"].select_option("Belegung")
    expect(lab["recording-x"]).to_have_attribute("aria-invalid", "true")
    expect(lab["recording-t"]).to_have_attribute("placeholder", "s, as the file says")
    expect(lab["recording-use"]).to_be_disabled()
    lab["recording-x"].fill("m")
    lab["recording-density"].fill("veh/km")
    lab["recording-crop-t-1"].fill("60")
    expect(lab["recording-notes"]).to_contain_text("31 places and 16 times")
    lab.click("recording-use")
    settled(lab)
    expect(lab["measured-name"]).to_have_text(file.name)

    lab.click("measured-fit")
    result = fit(whole.crop(t=(0, 60)), Scenario(v1="1-w", v2="q"))
    lab.page.wait_for_selector("#view-measured[data-study=done]")
    expect(lab["measured-verdict"]).to_have_text(result.verdict)
    for error in result.error.values():
        expect(lab["measured-table"]).to_contain_text(f"{error:.3f}")
    expect(lab["measured-jam-box"]).to_have_value(f"{result.values['jam_density']:.4g}")
    lab["measured-firmness"].locator("summary").click()
    expect(lab["measured-curves"].locator(".js-line")).to_have_count(3)
    table = read_table(lab.download("view-csv", tmp_path))
    assert_close(table["predicted_veh_per_km"], result.predicted.ravel(), 1e-6)
    assert b"FontFile2" in lab.download("view-pdf", tmp_path).read_bytes()

    lab.type("measured-free_speed-box", 30)
    lab["measured-verdict"].get_by_role("button", name="Back to the fit").click()
    expect(lab["measured-verdict"]).to_have_text(result.verdict)
    lab.click("measured-open")
    expect(lab["view-spacetime"]).to_be_visible()
    lab.settle()
    opened = Scenario.load(lab.download("scenario-toml", tmp_path))
    assert_close(opened.solve().density, result.scenario.solve().density, 1e-3)


def test_unknown_columns_are_picked_and_undercounted_ends_cropped(visit, tmp_path):
    whole = example_traffic()
    density = whole.density * np.where(whole.x > 0, 1, 0.5)
    rows = [f"{whole.t[i]},{whole.x[j]},{k}" for (i, j), k in np.ndenumerate(density)]
    (file := tmp_path / "loops.csv").write_text("\n".join(["when,where,occ", *rows]))
    lab = visit("?view=measured")
    lab.click("measured-upload")
    lab["recording-file"].set_input_files(file)
    for role, heading in {"time": "when", "position": "where", "density": "occ"}.items():
        lab[f"recording-column-{role}"].select_option(heading)
    for key, unit in {"x": "m", "t": "s", "density": "veh/km"}.items():
        lab[f"recording-{key}"].fill(unit)
    expect(lab["recording-undercount"]).to_contain_text("at the first place")
    lab.click("recording-crop-ends")
    expect(lab["recording-notes"]).to_contain_text("30 places")
    expect(lab["recording-offer"]).to_be_hidden()

    lab["recording-crop-x-0"].fill("")
    expect(lab["recording-notes"]).to_contain_text("31 places")
    lab.click("recording-use")
    lab.click("measured-crop-ends")
    expect(lab["measured-offer"]).to_be_hidden()
    settled(lab)
    assert_close(heat(lab, "measured"), whole.density[:, 1:], SHOWN)
