"""A run's warnings go wherever its numbers go."""

import csv
import html
import io

import pytest

from nlcl_core import Scenario
from tests.app.exports.exporting import SMALL, TABLES, exported, words
from tests.support import assert_close, nlcl, read_table

STUDIES = {"values": "0,0.5", "grids": "0.04,0.02", "etas": "0.4,0.2"}
BLIND = SMALL.replace(eta=0.01)
OPENING = "The grid is too coarse for this look-ahead"


def rows_of(data):
    return list(csv.DictReader(io.StringIO(data.decode())))


@pytest.mark.parametrize("subject", ["compare", "spacetime", "cars", "sweep"])
def test_a_figure_notes_a_shared_warning_once(subject):
    assert words(exported(BLIND, f"{subject}.svg", **STUDIES)).count(OPENING) == 1
    assert OPENING not in words(exported(SMALL, f"{subject}.svg", **STUDIES))


def test_a_warning_of_some_runs_names_them():
    said = words(exported(BLIND, "compare.svg", local=1, hide="velocity,density"))
    assert f"General: {OPENING}" in said


def test_an_animation_has_it():
    assert OPENING in html.unescape(exported(BLIND, "compare.html").decode())


@pytest.mark.parametrize("subject", ["moment", "run", "compare", "spacetime", "counter", "sweep"])
def test_a_table_gains_a_column_and_keeps_its_numbers(subject):
    plain = rows_of(exported(BLIND, f"{subject}.csv", **STUDIES))
    warned = rows_of(exported(BLIND, f"{subject}.csv", with_warnings=True, **STUDIES))
    first, *others = [row.pop("warnings") for row in warned]
    assert first.count(OPENING) == 1 and not any(others)
    assert warned == plain


def test_a_study_s_table_has_the_study_s_warning():
    scenario = Scenario(initial="0.1*(abs(x)<=0.5)", dx=0.02)
    first, *_ = rows_of(exported(scenario, "limit.csv", with_warnings=True, etas="0.4,0.2,0.1"))
    assert "resolve" in first["warnings"]


@pytest.mark.parametrize("subject", [name for name in TABLES if "measures" not in name])
def test_a_sound_table_is_unchanged(subject):
    scenario = SMALL.replace(dx=0.005)
    table = exported(scenario, f"{subject}.csv", with_warnings=True, **STUDIES)
    assert b"warnings" not in table.splitlines()[0]


def test_pgfplots_gets_a_cell_in_every_row():
    _, first, second, *_ = exported(BLIND, "moment.dat", with_warnings=True).decode().splitlines()
    assert first.isascii() and first.split(" ", 2)[2].startswith("{" + OPENING)
    assert second.split(" ")[2] == "{}"


def test_the_command_adds_the_column_only_when_asked():
    plain, warned = (nlcl("run", BLIND.to_link(), *flag) for flag in ([], ["--with-warnings"]))
    assert_close(read_table(plain.stdout)["q"], BLIND.solve().density[-1], 0)
    assert plain.stdout.startswith("x,q\n") and OPENING in plain.stderr
    assert warned.stdout.encode() == exported(BLIND, "moment.csv", with_warnings=True)
