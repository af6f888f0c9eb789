"""`nlcl run`, and the files that it writes."""

import os
import pty
import signal
import subprocess
import sys
import termios
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from harness.servers import NLCL, ROOT, wait_until
from nlcl_app import animate
from nlcl_app.page.lessons import load_lessons
from nlcl_core import Scenario, car_paths, load_run, sweep
from tests.app.exports.exporting import STREET
from tests.support import MODELS, assert_close, nlcl, read_table

SCENARIO = Scenario(dx=0.01, v1="1 − w²", epsilon=0.3, frames=11)
RUN = SCENARIO.solve()


def written(folder, name, *options):
    SCENARIO.save(folder / "in.toml")
    done = nlcl("run", "in.toml", "-o", name, *options, cwd=folder)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
    return folder / name


def test_it_prints_the_last_frame_with_every_digit():
    table, run = read_table(nlcl("run", "--set", "eta=0.2").stdout), Scenario(eta=0.2).solve()
    assert list(table) == ["x", "q"]
    assert_close([table["x"], table["q"]], [run.x, run.density[-1]], 0)


def test_it_reads_a_link():
    assert_close(read_table(nlcl("run", SCENARIO.to_link()).stdout)["q"], RUN.density[-1], 0)


def test_tables(tmp_path):
    assert_close(read_table(written(tmp_path, "a.dat", "--time", 0.2), " ")["q"], RUN.density[4], 0)
    table = read_table(written(tmp_path, "a.CSV", "--all-frames"))
    assert_close(table["q"].reshape(RUN.density.shape), RUN.density, 0)
    assert_close(np.unique(table["t"]), RUN.t, 0)


@pytest.mark.parametrize("method", ["godunov", "characteristics"])
def test_an_npz_carries_its_scenario_and_opens_again(tmp_path, method):
    path = written(tmp_path, "a.npz", "--set", f"method={method}")
    run, expected = load_run(path), SCENARIO.replace(method=method).solve()
    assert run.scenario == expected.scenario
    for name in ("x", "t", "density", "speed", "inflow"):
        assert_close(getattr(run, name), getattr(expected, name), 0)
        assert_close(np.load(path)[name], getattr(expected, name), 0)
    np.testing.assert_array_equal(car_paths(run).x, car_paths(expected).x)


def test_the_script_reproduces_the_numbers(tmp_path):
    printed = subprocess.check_output([sys.executable, written(tmp_path, "a.py")], text=True)
    assert printed == written(tmp_path, "a.csv").read_text()


@pytest.mark.parametrize("name", ["a.toml", "a.json"])
def test_scenario_files(tmp_path, name):
    assert Scenario.load(written(tmp_path, name)) == SCENARIO


def test_figures(tmp_path):
    assert ElementTree.parse(written(tmp_path, "a.svg")).getroot().tag.endswith("svg")
    assert written(tmp_path, "a.pdf").read_bytes().startswith(b"%PDF")
    with (
        Image.open(written(tmp_path, "a.png")) as still,
        Image.open(written(tmp_path, "a.gif")) as film,
    ):
        assert still.width > 2000 and film.n_frames == 11


def test_set_reaches_inside_tables_and_lists_and_the_script_keeps_them(tmp_path):
    changes = ["parameters.wait=0.25", "lights.0.x=0.4", "units.system=us"]
    options = [STREET.to_link(), *(word for change in changes for word in ("--set", change))]
    assert nlcl("run", *options, "-o", tmp_path / "a.py").returncode == 0
    printed = subprocess.check_output([sys.executable, tmp_path / "a.py"], text=True)
    expected = STREET.replace(lights=[{"x": 0.4, "red": 0.25, "green": 0.5}]).solve()
    assert_close(read_table(printed)["q"], expected.density[-1], 0)
    assert "'system': 'us'" in (tmp_path / "a.py").read_text()


def test_only_with_view_does_a_link_s_screen_count():
    link = SCENARIO.replace(t_end=3).to_link() + "&view=sweep&sweep=eta&values=0.4,0.2&t=0.3"
    assert list(read_table(nlcl("run", link).stdout)) == ["x", "q"]
    done = nlcl("run", link, "--view")
    table, study = read_table(done.stdout), sweep(SCENARIO.replace(t_end=3), "eta", [0.2, 0.4])
    assert list(table) == ["eta", "t", "peak", "centre"]
    assert_close(table["peak"], study.peak.ravel(), 0)
    assert done.stderr.count("beyond the window") == 1


def test_a_lesson_s_link_means_its_step():
    lesson = next(one for one in load_lessons() if one["name"] == "local-limit")
    link = "http://127.0.0.1/?lesson=local-limit&step=2&dx=0.02"
    table = read_table(nlcl("run", link, "--view").stdout)
    expected = Scenario(**lesson["steps"][1]["scenario"] | {"dx": 0.02}).solve()
    assert "q_local" in table
    assert_close(table["q_general"], expected.density[-1], 0)
    assert_close(read_table(nlcl("run", link).stdout)["q"], expected.density[-1], 0)
    with pytest.raises(ValueError, match=r"'local-limit'.*nlcl run LINK -o"):
        Scenario.from_link(link)
    assert Scenario.from_link(f"{link}&version=1") == Scenario(dx=0.02)
    for wrong in ("lesson=locl-limit", "lesson=local-limit&step=9"):
        assert nlcl("run", f"http://127.0.0.1/?{wrong}").returncode == 2


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux enforces this limit.")
def test_running_out_of_memory_is_explained():
    cramped = ["sh", "-c", 'ulimit -v 900000; exec "$@"', "sh", *NLCL, "run"]
    keys = ["--set", "dx=0.001", "--set", "frames=80000"]
    done = subprocess.run([*cramped, *keys], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 2
    assert done.stderr == "nlcl: Out of memory. Use a larger dx or fewer frames.\n"


def test_a_damaged_run_file_is_refused_or_whole(tmp_path):
    path = written(tmp_path, "run.npz")
    data = path.read_bytes()
    directory = data.index(b"PK\x01\x02")
    for place in [
        *range(130),
        *range(directory, directory + 50),
        *range(len(data) - 22, len(data)),
    ]:
        path.write_bytes(data[:place] + bytes([data[place] ^ 0x61]) + data[place + 1 :])
        try:
            run = load_run(path)
        except ValueError as error:
            assert error.reason
        else:
            assert_close(run.density, RUN.density, 0)


@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/*.toml")), ids=lambda path: path.stem)
def test_the_examples_solve_without_a_warning(path):
    assert Scenario.load(path).solve().warnings == ()


def test_a_profile_in_real_units(tmp_path):
    (tmp_path / "road.csv").write_text("km;veh/km\n-2;30\n0;120\n2;30\n")
    refused = nlcl("run", "--initial", "road.csv", cwd=tmp_path)
    assert refused.returncode == 2 and "--jam-density is needed" in refused.stderr
    done = nlcl(
        "run", "--initial", "road.csv", "--jam-density", 150, "--unit-length", 2, cwd=tmp_path
    )
    expected = Scenario(initial=[[-1, 0.2], [0, 0.8], [1, 0.2]]).solve()
    assert_close(read_table(done.stdout)["q"], expected.density[-1], 0)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--set", "epsilon=7"], "epsilon: 7 is out of range"),
        (["--set", "etta=1"], "Did you mean 'eta'"),
        (["--set", "eta"], "KEY=VALUE"),
        (["nowhere.toml"], "Cannot read nowhere.toml"),
        (["--set", "dx=1e-8"], "--limit NAME=SIZE"),
        (["--limit", "cells=10"], "'cells' limit is 10"),
        (["--time", "9"], "--time: 9 is out of range"),
        (["-o", "a.docx"], "extension"),
        (["-o", "a.tex"], "Give --view too"),
        (["--view", "-o", "a.tex"], "'compare' has no LaTeX table"),
        (["--view", "--set", "view=swep"], "Did you mean 'sweep'"),
        (["--view", "--set", "view=sweep", "-o", "a.gif"], "Only Compare has an animation"),
        (["--real-units"], "what 1 stands for"),
    ],
)
def test_bad_input_exits_with_2_and_keeps_the_old_file(tmp_path, arguments, words):
    (old := tmp_path / "old.csv").write_text("old")
    done = nlcl("run", "-o", "old.csv", *arguments, cwd=tmp_path)
    assert done.returncode == 2 and words in done.stderr and "Traceback" not in done.stderr
    assert list(tmp_path.iterdir()) == [old] and old.read_text() == "old"


def test_an_unwritable_output_exits_with_1(tmp_path):
    done = nlcl("run", "-o", tmp_path / "nowhere" / "a.csv")
    assert done.returncode == 1 and "Cannot write" in done.stderr


def test_a_blow_up_exits_with_3_and_gives_the_last_frame():
    done = nlcl("run", "--set", "dx=0.01", "--set", "time_step=0.012")
    assert done.returncode == 3 and "blew up at t = 0.276" in done.stderr
    assert len(read_table(done.stdout)["q"]) == 301


def test_a_long_run_shows_a_bar_and_can_be_stopped_without_harm(tmp_path):
    (old := tmp_path / "old.csv").write_text("old")
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    os.set_blocking(screen, False)
    command = [*NLCL, "run", "--set", "dx=1e-5", "-o", old]
    with (
        open(screen, "rb") as shown,
        subprocess.Popen(command, cwd=ROOT, stderr=terminal) as process,
    ):
        try:
            wait_until(lambda: b"%|" in (shown.read() or b""))
        finally:
            process.send_signal(signal.SIGTERM)
    os.close(terminal)
    assert list(tmp_path.iterdir()) == [old] and old.read_text() == "old"


def test_one_call_gives_the_animated_comparison():
    figure = animate(SCENARIO)
    assert len(figure.frames) == 11
    for model, trace in zip(MODELS, figure.frames[4].data, strict=True):
        assert_close(trace.y, SCENARIO.replace(model=model).solve().density[4], 0)
