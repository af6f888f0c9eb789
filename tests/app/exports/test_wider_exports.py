import io
import runpy

import numpy as np
import pytest

from nlcl_app import plot
from nlcl_app.exports import Request, write_export
from nlcl_app.studies.stability.bump import bump_on_a_ring
from nlcl_core import Scenario, stability
from tests.app.exports.exporting import WRITERS
from tests.support import assert_close

UNITS = {"length": 1000, "speed": 36, "density": 200}
LATE = Scenario(
    v1="1 - w", v2="q", eta=0.1, dx=0.02, initial="0.75", reaction_time="10 s", units=UNITS
)


def exported(scenario, subject, extension, **options):
    write_export(Request(scenario, **options), subject, extension, file := io.BytesIO(), WRITERS)
    return file.getvalue().decode()


def test_the_tables_of_stability_are_in_real_units():
    text = exported(LATE, "stability", "csv", real_units=True)
    assert text.splitlines()[0] == "wavelength_m,growth_per_s,wave_speed_km_per_h"
    result = stability(LATE)
    expected = [1000 * result.wavelengths, result.growth / 100, 36 * result.wave_speed]
    assert_close(np.loadtxt(io.StringIO(text), delimiter=",", skiprows=1).T, expected, 1e-6)
    rows = exported(LATE, "stability-map", "csv", real_units=True).splitlines()
    assert_close([*map(float, rows[151].split(","))], [150, 0, 100 / 15], 1e-5)


def test_figures_and_latex_name_the_model_that_is_solved():
    wide = LATE.replace(saturation="1 - q", look_behind="20 m")
    for subject in ("stability", "compare"):
        figure = exported(wide, subject, "svg")
        assert all(words in figure for words in ("f = 1 - q", "τ = 10 s", "ℓ = 20 m"))
    law = r"q f(q) V_1(w)) = 0$, $\tau\partial_t w = \gamma *V_2(q(x-\ell)) - w$"
    assert law in exported(wide, "stability", "tex")
    assert law in exported(wide.replace(t_end=0.05), "convergence", "tex", values=(0.04, 0.02))


def test_the_script_keeps_the_terms(tmp_path):
    wide = LATE.replace(saturation="1 - q", memory="delay")
    (tmp_path / "run.py").write_text(exported(wide, "scenario", "py"))
    assert runpy.run_path(str(tmp_path / "run.py"))["scenario"] == wide


@pytest.mark.parametrize(
    "keys", [{}, {"model": "local"}, {"memory": "delay"}, {"look_behind": 0.05, "road": "ring"}]
)
def test_every_kind_of_stability_can_be_drawn(keys):
    result = stability(LATE.replace(**keys))
    assert_close(plot(result).data[0].y, result.growth / 100, 1e-12)
    assert "this scenario" in exported(result.scenario, "stability", "svg", width="column")


@pytest.mark.parametrize(
    "keys",
    [
        {"units": {}, "reaction_time": 0, "method": "characteristics"},
        {"units": UNITS | {"system": "us"}},
        {"parameters": {"m": 2}},
        {"road": "section", "upstream": "600 veh/h", "saturation": "1 - q"},
    ],
)
def test_a_case_from_the_map_has_the_density_and_reaction_time_asked_for(keys):
    case = bump_on_a_ring(LATE.replace(**keys), 0.6, 0.2)
    assert (case.road, case.reaction_time) == ("ring", pytest.approx(0.2))
    assert stability(case).density == pytest.approx(0.6, abs=1e-4)
