"""`nlcl fit`, from a file to the report and the outputs."""

import io
from dataclasses import replace

import numpy as np
import pytest

from nlcl_app.cli import main
from nlcl_app.exports import write_measured
from nlcl_core import Scenario
from nlcl_core.studies import example_traffic, replay
from tests.core.studies.fitting.made_up import made_up
from tests.support import assert_close, nlcl, read_table

BARE = ["--x", "15 m", "--t", "4 s", "--density", "veh/km", "--rows", "times"]


@pytest.fixture
def file(tmp_path):
    np.savetxt(tmp_path / "road.txt", made_up().density[:12])
    return str(tmp_path / "road.txt")


def test_the_report_and_the_fitted_scenario(file, tmp_path):
    Scenario(v1="1 - w").save(laws := tmp_path / "laws.toml")
    choices = ["--scenario", laws, "--set", "v2=q", "--vary", "eta", "--vary", "speed,jam_density"]
    done = nlcl("fit", file, *BARE, *choices, "--crop-x", 30, 420, "-o", tmp_path / "fit.toml")
    assert done.returncode == 0, done.stderr
    assert "27 places from 30 to 420 m" in done.stderr
    assert done.stdout.splitlines()[-1].startswith("Looking ahead does")
    scenario = Scenario.load(tmp_path / "fit.toml")
    assert scenario.road == "section"
    assert (scenario.v1, scenario.v2, scenario.units["length"]) == ("1 - w", "q", 390)
    assert f"{scenario.units['density']:.0f} veh/km" in done.stdout


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        ([], 2, "--x '20 ft' --t '5 s'"),
        (BARE[:-2], 2, "Give --rows places or --rows times"),
        ([*BARE, "--vary", "etta"], 2, "--vary: 'etta' cannot be varied. Did you mean 'eta'?"),
        ([*BARE, "--hold-out", "50"], 2, "--hold-out: 50 is out of range"),
        ([*BARE, "--crop-t", "500", "600"], 2, "--crop-t: 500 to 600 s keeps too little"),
        ([*BARE, "--limit", "file_bytes=10"], 2, "raise the limit"),
        ([*BARE, "-o", "fit.gif"], 2, "extension"),
        ([*BARE, "-o", "no/folder/fit.csv"], 1, "Cannot write"),
    ],
)
def test_bad_input_is_refused_before_the_wait(file, capsys, arguments, code, words):
    assert main(["fit", file, *arguments]) == code
    assert words in capsys.readouterr().err


def test_tables_and_figures():
    outcome = replay(example_traffic(), Scenario(), 60, 160, 0.25, lambda _: None)

    def written(extension, **options):
        write_measured(outcome, extension, file := io.BytesIO(), **options)
        return file.getvalue().decode()

    table = read_table(written("csv"))
    assert_close(table["measured_veh_per_km"], example_traffic().density.ravel(), 0)
    assert_close(table["predicted_veh_per_km"], outcome.predicted.ravel(), 0)
    assert table["held_out"].mean() == 0.25
    outcome = replace(outcome, warnings=("=A doubt.",))
    assert "doubt" not in written("csv")
    assert written("csv", with_warnings=True).splitlines()[1].endswith(",'=A doubt.")
    errors = written("csv", subject="measured-errors")
    assert f"model,{outcome.training_error['model']},{outcome.error['model']}\n" in errors
    figure = written("svg", place=195, width="column")
    assert "At x = 200 m" in figure and "Made up" in figure
