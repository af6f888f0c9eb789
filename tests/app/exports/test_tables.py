"""Tables for spreadsheets, pgfplots and LaTeX."""

import csv
import io
import re
import shlex
import shutil
import subprocess

import numpy as np
import pytest

from harness.servers import ROOT
from nlcl_app.exports.tables import write_table
from nlcl_core import Scenario, convergence
from tests.app.exports.exporting import SMALL, STREET, exported
from tests.support import assert_close, nlcl, read_table

TEXTS = ["linear", "min(1, 1 - w)", "-w + 1", "@(w) 1-w;", r"1-\frac{w^{2}}{2} % ρ² & #_$~ <|>"]


def table(scenario, subject, **screen):
    return read_table(exported(scenario, f"{subject}.csv", **screen).decode())


def texts_as(separator):
    file = io.BytesIO()
    write_table({"v1": np.array(TEXTS), "n": np.arange(5)}, separator, file, lambda: None)
    return file.getvalue().decode()


def test_units_change_a_table_only_when_asked():
    plain = table(STREET, "spacetime", show="flux", hide="velocity,density")
    assert list(plain) == ["t", "x", "flux_general"]
    assert_close(plain["flux_general"], STREET.solve().flux.ravel(), 0)
    real = table(STREET, "spacetime", show="flux", hide="velocity,density", real_units=True)
    assert list(real) == ["t_s", "x_m", "flux_general_veh_per_h"]
    for name, other, factor in zip(real, plain, [40, 500, 6750], strict=True):
        assert_close(real[name], factor * plain[other], 1e-9)
    miles = STREET.replace(units={**STREET.units, "system": "us"})
    cars = table(miles, "cars", real_units=True)
    assert list(cars) == ["car", "t_s", "x_mi", "speed_mph", "average"]
    assert_close(cars["speed_mph"], table(miles, "cars")["speed"] * 45 / 1.609344, 1e-9)


def test_the_counter_counts_a_steady_flow():
    steady = SMALL.replace(v1="1 - w", v2="q", initial=0.2)
    counted = table(steady, "counter", counter=0.3)
    assert_close(counted["passed_general"], 0.16 * counted["t"], 1e-12)
    assert_close(counted["flow_general"], 0.16, 1e-12)


def test_the_road_s_outlines():
    road = table(STREET, "road", real_units=True)

    def points(name):
        return np.transpose([road[name], road["t_s"]])[np.isfinite(road[name])]

    assert_close(points("red_m"), [[300, 0], [300, 30], [300, 50], [300, 60]], 1e-9)
    assert_close(points("zone_m"), [[50, 0], [100, 0], [100, 60], [50, 60], [50, 0]], 1e-9)
    assert len(points("entrance_m")) == 0


def test_a_sweep_of_an_own_parameter_that_bears_a_column_s_name():
    scenario = SMALL.replace(parameters={"peak": [0.5, 0.4, 0.8]}, initial="peak*(abs(x) < 0.5)")
    swept = table(scenario, "sweep", sweep="peak")
    assert list(swept) == ["peak", "t", "peak_measured", "centre"]
    at_first = swept["t"] == 0
    assert_close(swept["peak"][at_first], [0.4, 0.5, 0.6, 0.7, 0.8], 0)
    assert_close(swept["peak_measured"][at_first], swept["peak"][at_first], 1e-12)


def test_a_sweep_of_formulas():
    text = exported(SMALL, "sweep.csv", sweep="kernel", values="constant, min(1, 2 - 2s)").decode()
    rows = {row["kernel"]: row for row in csv.DictReader(io.StringIO(text))}
    assert list(rows) == ["constant", "min(1, 2 - 2s)"]
    for kernel, last in rows.items():
        assert float(last["peak"]) == SMALL.replace(kernel=kernel).solve().density[-1].max()


def test_no_cell_is_a_spreadsheet_s_formula():
    cells = [row[0] for row in csv.reader(io.StringIO(texts_as(",")))][1:]
    assert cells == [*TEXTS[:2], "'-w + 1", "'@(w) 1-w;", TEXTS[4]]


def test_the_latex_table_has_the_errors_and_orders():
    scenario, sizes = Scenario.load(ROOT / "examples/published-table.toml"), [0.05, 0.02]
    study = convergence(scenario, sizes, methods=["godunov", "muscl"])
    text = exported(
        scenario, "convergence.tex", grids="0.05,0.02", methods="godunov,muscl"
    ).decode()
    (row,) = re.findall(r"^0\.02 & (.*) \\\\$", text, re.MULTILINE)
    cells = [float(re.sub(r"[${}]", "", c).replace(r" \times 10^", "e")) for c in row.split("&")]
    for (coarse, fine), error, order in zip(
        study.error.values(), cells[::2], cells[1::2], strict=True
    ):
        assert_close(error / fine, 1, 5e-3)
        assert_close(order, np.log(coarse / fine) / np.log(2.5), 5e-3)


def test_an_error_that_cannot_be_trusted_is_bracketed_and_gives_no_order():
    text = exported(SMALL, "limit.tex", etas="0.8,0.4,0.1", hide="velocity,density").decode()
    assert re.search(r"^0\.4 & \$.*\$ & \$.*\$ \\\\\n0\.1 & \(.*\) & -- ", text, re.MULTILINE)
    assert "In brackets: the grid does not resolve" in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed.")
def test_tex_compiles_the_manual_s_document_and_tables_of_formulas(tmp_path):
    manual = (ROOT / "docs/figures.md").read_text().replace("\\\n", "")
    commands, document = re.findall(r"```sh\n([^`]*)```\n\n```latex\n([^`]*)```", manual)[0]
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    for command in commands.splitlines():
        assert nlcl(*shlex.split(command)[1:], cwd=tmp_path).returncode == 0
    (tmp_path / "texts.dat").write_text(texts_as(" "))
    (tmp_path / "limit.tex").write_bytes(exported(STREET, "limit.tex", etas="0.8,0.1"))
    more = r"\par\input{limit.tex}\par \pgfplotstabletypeset[string type]{texts.dat} \end{document}"
    document = document.replace("{pgfplots}", "{pgfplots,pgfplotstable}")
    (tmp_path / "a.tex").write_text(document.replace(r"\end{document}", more))
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "a.tex"]
    assert "Lax--Friedrichs" in (tmp_path / "orders.tex").read_text()
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0 and "Overfull" not in done.stdout, done.stdout[-1500:]


CITY = Scenario.load(ROOT / "examples/city-light.toml").replace(dx="10 m", frames=15)


def test_real_times_and_places_are_round():
    stored = STREET.replace(units={**STREET.units, "speed": 25}, t_end=8.33333333333)
    assert table(stored, "counter", real_units=True)["t_s"].tolist() == list(range(0, 601, 100))
    assert table(stored, "moment", real_units=True)["x_m"].tolist() == list(range(5, 500, 10))


def test_the_measures_of_a_road():
    measured, run = table(CITY, "measures", real_units=True), CITY.solve()
    assert_close(measured["delay_general_veh_h"], run.delay * 75 * 40 / 3600, 1e-12)
    assert_close(measured["queue_general_m"], run.queue * 500, 1e-9)
    assert measured["longest_queue_general_m"][-1] == measured["queue_general_m"].max() > 0
    assert measured["travel_time_general_s"][-1] > 40
    with pytest.raises(ValueError, match="with a light, a speed limit or a ramp"):
        table(SMALL, "measures")


def test_a_sweep_of_an_object_s_number_has_its_unit_and_the_measures():
    swept = table(CITY, "sweep", sweep="lights.0.green", values="20 s, 1 min", real_units=True)
    assert swept["lights.0.green_s"][[0, -1]].tolist() == [20, 60]
    longer = CITY.replace(lights=[{**CITY.lights[0], "green": "1 min"}]).solve()
    assert_close(swept["delay_veh_h"][15:], longer.delay * 75 * 40 / 3600, 1e-9)
    assert "delay" in table(STREET, "sweep-measures", sweep="wait", values="0.5")
