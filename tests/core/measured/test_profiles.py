"""Profile files as people save them."""

import gzip

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nlcl_core import limits, read_profile
from nlcl_core.measured.profiles import parse_profile
from tests.core.measured.saved import npy, workbook

POINTS = ((-1.0, 0.25), (-0.5, 0.25), (-0.5, 0.75), (0.5, 0.75), (1.25, 0.125))
CLEAN = "x,q\n-1,0.25\n-0.5,0.25\n-0.5,0.75\n0.5,0.75\n1.25,0.125\n"
ROWS = CLEAN.splitlines()[1:]


def lines(header, row):
    return header + "\n" + "\n".join(row.format(i=i, x=x, q=q) for i, (x, q) in enumerate(POINTS))


@pytest.fixture
def read(tmp_path):
    def read(content, **scales):
        path = tmp_path / "profile"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_profile(path, **scales)

    return read


SAME = {
    "clean": CLEAN,
    **{
        name: ("Dichte é\n" + CLEAN).encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252")
    },
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "    "),
    "comma and space": CLEAN.replace(",", ", "),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "decimal commas and spaces": CLEAN.replace(",", " ").replace(".", ","),
    "quoted decimal commas": "\n".join(
        '"' + row.replace(",", '","').replace(".", ",") + '"' for row in ROWS
    ),
    "typeset minus": CLEAN.replace("-", "−"),
    "title and comments": "Loop 7, 12 May 2026\n# by position\n\n" + CLEAN + "# end\n",
    "numpy's header": "# " + CLEAN.replace(",", " "),
    "code fence": f"```csv\n{CLEAN}```\n",
    "no header": "\n".join(ROWS),
    "index column": ",x,q\n" + "\n".join(f"{i},{row}" for i, row in enumerate(ROWS)),
    "index column, no header": "\n".join(f"{i},{row}" for i, row in enumerate(ROWS, 1)),
    "named, turned round": "Density,Position\n" + "\n".join(f"{q},{x}" for x, q in POINTS),
    "a further column": "x,speed,density\n" + "\n".join(f"{x},3,{q}" for x, q in POINTS),
    "empty rows": CLEAN.replace("\n", "\n,\n\n"),
    "reversed": "\n".join(reversed(ROWS)),
    "unsorted": "\n".join(ROWS[i] for i in (3, 2, 0, 4, 1)),
    "xlsx": workbook([["My road"], [], ["x", "q"], *POINTS]),
    "padded header": lines("x\t\trho\tv", "{x}\t{q}\t0.9"),
    "padded rows": lines("# x\trho\tv", "{x}\t\t{q}\t\t\t0.9\t"),
    "padded unevenly": "# x\t\trho\n" + CLEAN[4:].replace("5,", "5\t").replace(",", "\t\t"),
    "padded, no header": CLEAN[4:].replace("5,", "5\t").replace(",", "\t\t"),
    "spaced header above tabs": lines("# v x rho", "0.9\t{x}\t{q}"),
    "an unnamed column": lines("x\t\trho", "{x}\t0.9\t{q}"),
    "an empty column": lines("x\tv\trho", "{x}\t\t{q}"),
    **{
        f"pandas, {name} {mark!r}": lines(header, row).replace(",", mark)
        for mark in ",;\t |"
        for name, header, row in (("bare", "0,1", "{x},{q}"), ("index", ",0,1", "{i},{x},{q}"))
    },
    "pandas, xlsx": workbook([[None, 0, 1], *([i, *point] for i, point in enumerate(POINTS))]),
    "postmiles": lines("Speed,Postmile,Density", "3,{x},{q}"),
    "one lane at one time": lines("t,x,lane,density", "5,{x},1,{q}"),
    "a speed that follows the density": lines("x,q,v", "{x},{q},{q}"),
    "gzipped": gzip.compress(CLEAN.encode()),
    "units in the cells": lines("x,q", "{x} km,{q} veh/m"),
    "a row of totals": CLEAN + "Total,2.125\n",
    "a long preamble": "# remark\n" * 500 + CLEAN,
    "npy": npy(POINTS),
    "npy, turned round": npy(np.array(POINTS, np.float32).T),
    "npy with names": npy(np.array([(q, x) for x, q in POINTS], [("rho", "f8"), ("x", ">f8")])),
}


@pytest.mark.parametrize("name", SAME)
def test_the_same_profile_in_many_forms(read, name):
    assert read(SAME[name]) == POINTS


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "two columns of numbers"),
        ("x,q\n0,0.5\n", "only one point"),
        ("x,q\n0,0.5\n1,\n2,0.5\n", "Line 3: the density is missing"),
        ("x,q\n0,0.5\n1,n/a\n2,0.5\n", "Line 3: the density 'n/a' is not a number"),
        ("x,q\nNaN,0.1\n1,0.5\n2,0.5\n", "Line 2: the position 'NaN'"),
        ("x;q\n0;1\n500;0\n1.000;1\n", "Line 4: .* thousands separator"),
        ("x,q\n0,oops\n1,0.5\n2,0.5\n", "Line 2: the density 'oops'"),
        ("x,q\n0,0.5\n1,-0.5\n", "Line 3: .* negative"),
        ("x,q\n-1,0,5\n1,0,25\n", "Line 2 .* decimal commas"),
        ("x;q\n0;0.5\n1;0,25\n", "Line 3: .* another decimal mark"),
        ("x;q\n0;1\n1,500;0\n", "Line 3: .* thousands separator"),
        ("5,0.1,0.2\n7,0.3,0.4\n", "Line 1 has 3 columns"),
        ("0,0.1\n0,0.2\n0,0.3\n", "Line 3: a third density"),
        ("1,0.5\n0,0.1\n2,0.9\n1,0.6\n", "Line 1 and line 4 make a jump"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(1, 200)), "not text"),
        (b"PK\x03\x04 cut short", "damaged"),
        ("x,lane,density\n0,1,0.2\n0,2,0.4\n1,1,0.3\n1,2,0.5", "'lane' holds 2 lanes"),
        ("Zeit;x;Dichte\n7:00;0;0,2\n7:00;1;0,4\n7:05;0;0,3\n7:05;1;0,5", "'Zeit' holds 2 times"),
        ("x,run,q\n0,a,0.2\n0,b,0.4\n1,a,0.3\n1,b,0.5", "'run' holds 2"),
        ("x,speed\n0,0.2\n1,0.4", "'speed' holds the speed"),
        ("x\t\trho\tv\n0\t0.2\t0.8\n1\t0.4\t0.6\n2\t\t0.5", "Line 4 has 2 of 3 values"),
        ("x\trho\tv\n0\t\t0.8\n1\t0.4\t0.6", "Line 2: the density is missing"),
        ("0,1\n0.5,0.2\n1.5,0.4", "Line 1 could be the point"),
        pytest.param(("0.25 " * 3000 + "\n") * 9, "space–time matrix", id="wide matrix"),
        ("x,t0,t1,t2\n0,.1,.2,.3\n1,.1,.2,.3\n2,.1,.2,.3", "space–time matrix"),
        pytest.param(npy(np.ones((5, 9))), "space–time matrix", id="npy matrix"),
        pytest.param(npy(np.array([{}, {}])), "never loaded", id="pickle"),
        pytest.param(npy(POINTS)[:-9], "cut short", id="npy cut short"),
        pytest.param(npy([[0, 0.2], [1, 0.4]]), "rows or in columns", id="2 by 2"),
    ],
)
def test_what_is_unclear_is_refused_with_its_line(read, content, words):
    with pytest.raises(ValueError, match=words):
        read(content)


@pytest.mark.parametrize(
    ("content", "points"),
    [
        ("0,1\n0.5,0.4\n1,0.2", ((0, 1), (0.5, 0.4), (1, 0.2))),
        ("0,1\n1,0.5\n2,0.25", ((0, 1), (1, 0.5), (2, 0.25))),
        ("0,1\n0.5,0.4\n1.0,0.2", ((0.5, 0.4), (1, 0.2))),
        ("0,1\n0.0,0.4\n0.5,0.2", ((0, 0.4), (0.5, 0.2))),
        ("0, 0.5\n1, -2e-17", ((0, 0.5), (1, 0))),
    ],
)
def test_the_first_and_the_last_point(read, content, points):
    assert read(content) == points


def test_real_units_are_never_guessed(read):
    content = "position (km),density (veh/km)\n0,30\n4,120\n"
    with pytest.raises(ValueError, match=r"jam_density: .* Line 3 has the density 120"):
        read(content)
    assert read(content, jam_density=150, unit_length=2) == ((0, 0.2), (2, 0.8))


@pytest.mark.parametrize(("name", "size"), [("file_bytes", 1000), ("points", 100)])
def test_limits(read, name, size):
    with limits(**{name: size}), pytest.raises(ValueError, match=f"'{name}' limit"):
        read("\n".join(f"{x},0.5" for x in range(1000)))


def test_one_point_too_many_is_refused(read):
    with limits(points=999), pytest.raises(ValueError, match="1,000 points"):
        read("\n".join(f"{x},0.5" for x in range(1000)))


def test_a_long_shuffled_table_keeps_its_lines(read):
    order = np.random.default_rng(0).permutation(9000)
    rows = [f"{i},{i / 4},{i % 8 / 8}" for i in order]
    assert read("\n".join(rows)) == tuple((i / 4, i % 8 / 8) for i in range(9000))
    rows[8000] = "1,2,oops"
    with pytest.raises(ValueError, match="Line 8001: the density 'oops'"):
        read("\n".join(rows))


CELLS = st.sampled_from(
    [
        "x",
        "q",
        "0",
        "1",
        "2",
        "0.5",
        "0,5",
        "1,000",
        "#",
        '"',
        "",
        ",",
        ",",
        ";",
        " ",
        "\t",
        "\n",
        "\n",
    ]
)


@settings(max_examples=400)
@given(content=st.binary(max_size=60) | st.lists(CELLS, max_size=30).map("".join).map(str.encode))
def test_any_bytes_give_points_or_a_message(content):
    try:
        points = parse_profile(content).scaled(1)
    except ValueError as error:
        assert error.reason
    else:
        assert [x for x, _ in points] == sorted(x for x, _ in points)
