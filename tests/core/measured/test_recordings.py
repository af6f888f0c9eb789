"""Recordings in every shape, as people save them."""

import bz2
import datetime
import gzip

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nlcl_core import limits
from nlcl_core.measured import Traffic, parse_traffic, read_traffic
from tests.core.measured.saved import npy, workbook
from tests.support import assert_close

X, T = np.array([0.0, 250, 750, 1500]), np.array([0.0, 60, 120, 180, 240])
K = 10.5 + 7.25 * (np.arange(20).reshape(5, 4) * 7 % 11)
START = datetime.datetime(2025, 3, 1, 23, 58)


def table(header, row):
    cells = [
        {"x": x, "km": x / 1000, "t": t, "k": K[i, j], "half": K[i, j] / 2, "flow": 80 * K[i, j]}
        | {"at": START + datetime.timedelta(seconds=t), "minute": t / 60, "n": 4 * i + j}
        | {
            "day": 45717.5 + t / 86400,
            "mi": x / 1609.344,
            "count": 80 * K[i, j] / 12,
            "mph": 80 / 1.609344,
        }
        for i, t in enumerate(T)
        for j, x in enumerate(X)
    ]
    return "\n".join([header, *(row.format(**each) for each in cells)]) + "\n"


def matrix(rows, mark=","):
    return "\n".join(mark.join(map(str, row)) for row in rows) + "\n"


def framed(corner, top, side, body):
    return [[corner, *top], *([label, *row] for label, row in zip(side, body, strict=True))]


def german(text):
    return text.replace(",", ";").replace(".", ",")


@pytest.fixture
def read(tmp_path):
    def read(content, **arguments):
        path = tmp_path / "recording"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_traffic(path, **arguments)

    return read


CLEAN = table("time [s],position [m],density [veh/km]", "{t},{x},{k}")
HEADER, *ROWS = CLEAN.splitlines()
UNITS = {"x": "m", "t": "s", "density": "veh/km"}
CLOCKS = [START + datetime.timedelta(seconds=t) for t in T]
SAME = {
    "clean": (CLEAN, {}),
    "utf-16 with a title": (("Loops 3, 4 and 7\n\n" + CLEAN).encode("utf-16"), {}),
    "a title that names columns": ("Density by time, and position, A9\n" + CLEAN, {}),
    "shuffled, with repeats": ("\n".join([HEADER, *ROWS[::-1], HEADER, *ROWS[:3]]), {}),
    "units as arguments": (table("t,x,rho", "{t},{x},{k}"), UNITS),
    "units in a second row": (table("t,x,k\nmin,km,veh/km", "{minute},{km},{k}"), {}),
    "units that look like names": (table("time,pos,rho\ns,m,veh/km", "{t},{x},{k}"), {}),
    "an empty lane column": (table("t,x,lane,k", "{t},{x},,{k}"), UNITS),
    "named detectors": (table("t,location,x,k", "{t},Exit {n},{x},{k}"), UNITS),
    "a spreadsheet's days": (table("t [days],x,k", "{day},{x},{k}"), {**UNITS, "t": None}),
    "units in names": (table("time_s,pos_km,density_veh_per_km", "{t},{km},{k}"), {}),
    "spaces": (table("# t [s]  x (m) rho [veh / km]", "{t} {x}   {k}"), {}),
    "spaces and clocks": (table("time x [m] k [1/km]", "{at} {x} {k}"), {}),
    "padded": (table("t/s\t\tx/m\tk [veh/km]", "{t}\t{x}\t\t\t{k}"), {}),
    "index": (table(",t,x,k", "{n},{t},{x},{k}"), UNITS),
    "German": (
        german(table("Zeit,Position [km],Dichte [Fz/km]", "{at:%d_%m_%Y %H:%M},{km},{k}"))
        .replace("_", ".")
        .encode("cp1252"),
        {},
    ),
    "German flows": (
        table(
            "Datum,Uhrzeit,Ort [m],Verkehrsstärke [Kfz/h],Geschwindigkeit [km/h]",
            "{at:%d.%m.%Y},{at:%H:%M:%S},{x},{flow},80",
        ),
        {},
    ),
    "French": (
        table(
            "Horodatage,PK (km),Débit (véh/h),Vitesse (km/h)", "{at:%d/%m/%Y %H:%M},{km},{flow},80"
        ).encode("cp1252"),
        {},
    ),
    "Italian": (table("Ora,Posizione (m),Densità (veicoli/km)", "{at:%H:%M},{x},{k}"), {}),
    "American": (
        table(
            "Timestamp,Station,Postmile (mi),Flow (Veh/5 Minutes),Speed (mph)",
            "{at:%m/%d/%Y %I:%M %p},S{x},{mi},{count},{mph}",
        ),
        {"t": "month-first"},
    ),
    "ISO": (
        table("time,x [m],q [veh/h],v [km/h]", "{at:%Y-%m-%dT%H:%M:%S}+01:00,{x},{flow},80"),
        {},
    ),
    "k, q and u": (table("t,x,k,q,u", "{t},{x},{k},{flow},80"), UNITS),
    "lanes": (table("t,x,Spur,density", "{t},{x},left,{half}\n{t},{x},right,{half}"), UNITS),
    "own headings": (
        table("when,where,how", "{t},{x},{k}"),
        {**UNITS, "columns": {"time": "when", "position": "where", "density": "how"}},
    ),
    "falling positions": (table("t,x,k", "{t},-{x},{k}"), {**UNITS, "direction": "decreasing"}),
    "xlsx": (
        workbook(
            [["A9"], ["Time", "Position [km]", "Density [veh/km]"]]
            + [[at, x / 1000, K[i, j]] for i, at in enumerate(CLOCKS) for j, x in enumerate(X)]
        ),
        {},
    ),
    "gzipped": (gzip.compress(CLEAN.encode()), {}),
    "bzip2": (bz2.compress(CLEAN.encode()), {}),
    **{
        f"month names, {form}, {mark!r}": (
            table(mark.join("txk"), mark.join([f"{{at:{form}}}", "{x}", "{k}"])),
            {**UNITS, "t": None},
        )
        for form, mark in (
            ("%d %b %Y %H:%M:%S", ","),
            ("%d %b %Y %H:%M:%S", " "),
            ("%d-%b-%y %H:%M", "\t"),
            ("%a, %B %d, %Y %I:%M %p", ";"),
            ("%d. März %Y %H:%M", ";"),
        )
    },
    "units in the cells": (table("t,x,k", "{minute} min,{km}km,{k} veh/km"), {}),
    "units in German cells": (german(table("t,x [m],k", "{t} s, {x} m, {k} Fz/km")), {}),
    "a row of totals": (CLEAN + "Total,12500,935\n", {}),
    "totals of lanes": (
        table("t,x,lane,k", "{t},{x},1,{half}\n{t},{x},2,{half}\n{t},{x},Total,{k}"),
        UNITS,
    ),
    "a count of lanes": (table("t,x,k,# Lane Points", "{t},{x},{k},{n}"), UNITS),
    "frames": (table("frame,x,k", "{minute},{x},{k}"), {**UNITS, "t": "60 s"}),
    "no header": (
        table("", "{t} {x} {k}"),
        {**UNITS, "columns": {"time": 1, "position": "column 2", "density": "3"}},
    ),
    "matrix with totals": (
        matrix([*framed("", [*X, "Total"], T, np.c_[K, K.sum(1)]), ["Mean", *K.mean(0), 1]]),
        {**UNITS, "rows": "times"},
    ),
    "matrix": (matrix(framed("", X, T, K)), {**UNITS, "rows": "times"}),
    "matrix, a number in its corner": (matrix(framed(0, T, X, K.T)), {**UNITS, "rows": "places"}),
    "matrix without a corner": (matrix(framed("", X, T, K), " "), {**UNITS, "rows": "times"}),
    "matrix that says it all": (
        "Density [veh/km]\n" + german(matrix(framed("x [km] \\ t [min]", T / 60, X / 1000, K.T))),
        {},
    ),
    "matrix with clocks": (
        matrix(framed("", [f"{x / 1000} km" for x in X], CLOCKS, K), "\t"),
        {"density": "veh/km"},
    ),
    "matrix with places only": (matrix([X, *K]), {**UNITS, "t": "1 min", "rows": "times"}),
    "matrix in xlsx": (workbook(framed("Time", X, CLOCKS, K)), {"x": "m", "density": "veh/km"}),
}


@pytest.mark.parametrize("name", SAME)
def test_the_same_recording_in_many_forms(read, name):
    content, arguments = SAME[name]
    traffic = read(content, **arguments)
    assert_close(traffic.x, X, 1e-9)
    assert_close(traffic.t, T, 1e-9)
    assert_close(traffic.density, K, 1e-9)


BARE = {"x": "20 ft", "t": "5 s", "density": "veh/ft", "rows": "places"}


@pytest.mark.parametrize(
    "content",
    [
        matrix(K.T, "   "),
        "Site 101, 15 June\n" + german(matrix(K.T)),
        matrix(K.T).replace("\n", ",\n"),
        matrix(framed("", range(5), range(4), K.T)),
        matrix([range(5), *K.T]),
        matrix([["V1", "V2", "V3", "V4", "V5"], *K.T]),
        npy(K.T),
    ],
    ids=["spaces", "title", "trailing commas", "pandas", "pandas, no index", "R", "npy"],
)
def test_a_bare_matrix(read, content):
    traffic = read(content, **BARE)
    assert_close(traffic.x, 6.096 * np.arange(4), 1e-12)
    assert_close(traffic.t, 5 * np.arange(5), 0)
    assert_close(traffic.density, K / 0.3048e-3, 1e-6)


def test_gaps_stay_gaps(read):
    rows = "0,0,1,900,90\n0,0,2,600,60\n0,9,1,900,90\n5,0,1,,90\n5,0,2,1,1\n5,9,1,-1,50\n"
    rows += "9,0,1,0,0\n9,0,2,5,5\n9,9,1,0,80\n12,0,1,5,5\n12,9,1,n/a,n/a\n"
    traffic = read("t,x,lane,flow,speed\n" + rows, x="m", t="s", flow="veh/h", speed="km/h")
    expected = [[20, 10], [np.nan, np.nan], [np.nan, 0], [np.nan, np.nan]]
    np.testing.assert_array_equal(traffic.density, expected)
    holed = np.where(K[1, 1] == K, np.nan, K)
    for gap in ("", "NaN", "-1"):
        text = matrix(holed, "\t").replace("nan", gap)
        traffic = read(text, x="1 m", t="1 s", density="veh/km", rows="times")
        np.testing.assert_array_equal(traffic.density, holed)


@pytest.mark.parametrize(
    ("content", "arguments", "words"),
    [
        ("", {}, "holds no recording"),
        (table("t,x,k", "{t},{x},{k}"), {"t": "s"}, 'positions and densities.*x="m", density='),
        (table("t,x,flow,speed", "{t},{x},{k},9"), UNITS, 'flow="veh/h", speed="km/h"'),
        (table("t,x,flow", "{t},{x},{k}"), UNITS, "No column is named as the speed"),
        (table("t,x,occupancy", "{t},{x},{k}"), UNITS, "No column names a density"),
        (table("a,b,c", "{t},{x},{k}"), UNITS, "Line 1 is a header"),
        (table("t,x,density a,density b", "{t},{x},{k},1"), UNITS, "could each be the density"),
        (table("t,x,k,Richtung", "{t},{x},{k},N\n{t},{x},1,S"), UNITS, "several directions"),
        (CLEAN, {"x": "km"}, r"x: is 'km', but the file says 'position \[m\]'"),
        (CLEAN, {"x": "parsec"}, "x: 'parsec' is no unit"),
        (CLEAN, {"x": "20 m"}, "x: is a spacing"),
        (CLEAN, {"columns": {"time": "when"}}, "no column 'when'"),
        (CLEAN + "0,0,99\n", {}, "Line 2 and line 22 give different"),
        (CLEAN + "0,here,99\n", {}, "Line 22: the position 'here' is not a number"),
        (CLEAN.replace("0.0,0.0", "0.0,inf"), {}, "Line 2: the position 'inf' is not a number"),
        (table("t,x,k", "{at:%d %B %H:%M},{x},{k}"), UNITS, "Line 2: .* is not a time"),
        (CLEAN + "0,5,9,5\n", {}, "Line 22 has more numbers"),
        (table("t,x,k", "{at:%m/%d/%Y %H:%M},{x},{k}"), {**UNITS, "t": None}, 't="month-first"'),
        (table("t,x,k", "31.02.2025 {at:%H:%M},{x},{k}"), UNITS, "Line 2: .* is not a time"),
        (table("", "{t} {x} {k}"), UNITS, 'without a header.*"column 1"'),
        (table("frame,x,k", "{minute},{x},{k}"), UNITS, "counts frames"),
        (table("t [s],x,k", "{minute} min,{x},{k}"), UNITS, "wrong unit"),
        (table("t,x,k", "{t},{x} m,{k}") + "0,2 km,1", UNITS, "Line 22: .*'2 km' is not in m"),
        (table("t,x,k,run", "{t},{x},{k},1\n{t},{x}1,1,2"), UNITS, "several runs"),
        (table("t,x,k,link", "{t},{x},{k},a\n{t},{x}1,1,b"), UNITS, "several edges"),
        ("t,x,k\n" + "".join(f"26.10.2025 02:30,0,{k}\n" for k in (1, 2)), UNITS, "clocks went"),
        (gzip.compress(CLEAN.encode())[:-20], {}, "cut short"),
        (b"PAR1\x15\x04\0", {}, "Parquet.*read_parquet"),
        (b"\x89HDF\r\n\x1a\n\0", {}, "HDF5.*h5py"),
        (b"MATLAB 7.3 MAT-file, \0", {}, "MATLAB.*writematrix"),
        ('<?xml version="1.0"?>'.encode("utf-16"), {}, "XML.*xml2csv"),
        ('<fcd-export>\n <timestep time="0">', {}, "XML"),
        (matrix(K), {}, 'x="20 ft", t="5 s".*rows="places"'),
        (matrix(K), {**BARE, "rows": None}, 'Give rows="places"'),
        (matrix(K), {**BARE, "density": None}, 'density="veh/km"'),
        (matrix(K), {**UNITS, "rows": "times"}, "out of order"),
        (matrix(K) + "1,2\n", BARE, "Line 6 has 2 values"),
        (matrix(framed("", X, T, K)), BARE, "has its own"),
        (matrix(framed(0, X, T, K)), BARE, "has its own"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_what_is_unclear_is_refused_with_the_remedy(read, content, arguments, words):
    with pytest.raises(ValueError, match=words):
        read(content, **arguments)


def stream(step):
    """Vehicles 25 m apart at 10 m/s: 40 to a km, on [0, 400] m for 100 s."""
    times = np.arange(0, 100 + step / 2, step)
    return [
        (car + 20, t, x)
        for car in range(-20, 44)
        for t in times
        if 0 <= (x := 10 * t - 25 * car) <= 400
    ]


def ngsim(mark):
    return matrix(
        [
            [car, 1, 9, 1118846980200 + round(1000 * t), 6, x / 0.3048, *[1] * 12]
            for car, t, x in stream(0.5)
        ],
        mark,
    )


NGSIM = "Vehicle_ID,Frame_ID,Total_Frames,Global_Time,Local_X,Local_Y,Global_X,Global_Y,v_Length,"
NGSIM += "v_Width,v_Class,v_Vel,v_Acc,Lane_ID,Preceding,Following,Space_Headway,Time_Headway\n"


@pytest.mark.parametrize(
    "content",
    [
        NGSIM + ngsim(","),
        ngsim("   "),
        "Fahrzeug;Zeit [s];Position [m]\n" + matrix(stream(2.5)[::-1], ";"),
        "id,t [s],x [m],v [m/s]\n" + matrix([(car, t, 400 - x, 10) for car, t, x in stream(0.5)]),
    ],
    ids=["NGSIM", "NGSIM's text", "seldom sampled", "falling positions"],
)
def test_a_steady_stream_has_its_density_in_every_box(read, content):
    traffic = read(content, x="50 m", t="10 s")
    assert_close(np.diff(traffic.x), 50, 1e-6)
    assert_close(traffic.t, 5 + 10 * np.arange(10), 1e-6)
    assert_close(traffic.density, 40, 1e-6)


def test_boxes_agree_with_counting_vehicles_at_many_instants(read):
    random = np.random.default_rng(1)
    t = np.arange(0, 61, 3.0)
    paths = np.cumsum(random.uniform(0, 30, (12, len(t))) * (random.random((12, len(t))) > 0.3), 1)
    rows = [(car, *point) for car, path in enumerate(paths) for point in zip(t, path, strict=True)]
    traffic = read("vehicle,t,x\n" + matrix(rows), x="35 m", t="7.5 s")
    instants = (np.arange(60_000) + 0.5) / 1000
    where = np.concatenate([np.interp(instants, t, path) for path in paths])
    edges = np.minimum(paths.min() + 35 * np.arange(len(traffic.x) + 1), paths.max())
    counts = np.histogram2d(np.tile(instants, 12), where, [np.arange(9) * 7.5, edges])[0]
    assert_close(traffic.density, counts / 7.5 / np.diff(edges), 0.05)


def test_a_number_that_is_used_again_is_another_vehicle(read):
    again = [(car % 20, t, x) for car, t, x in stream(0.5)]
    assert_close(read("id,t,x\n" + matrix(again), x="50 m", t="10 s").density, 40, 1e-6)
    with pytest.raises(ValueError, match="Check the units"):
        read("id,t,x\n" + matrix(again), x="km", t="s")


def test_limits(read):
    with limits(file_bytes=50), pytest.raises(ValueError, match="'file_bytes' limit"):
        read(CLEAN)
    with limits(file_bytes=1000), pytest.raises(ValueError, match="'file_bytes' limit"):
        read(gzip.compress(CLEAN.encode() * 100))
    with pytest.raises(ValueError, match="'cells' limit"):
        read("id,t,x\n" + matrix(stream(2.5)), x="0.001 m", t="0.001 s")


def test_traffic_from_arrays():
    part = Traffic(X, T, K).crop(x=(250, 800), t=(50, None))
    assert (part.x.tolist(), part.t.tolist()) == ([250, 750], [60, 120, 180, 240])
    assert_close(part.density, K[1:, 1:3], 0)
    for make, words in [
        (lambda: Traffic(X, T, K.T), "Transpose"),
        (lambda: Traffic(X[::-1], T, K), "x: must rise"),
        (lambda: Traffic(X, T, -K), "not negative"),
        (lambda: Traffic(X, np.array(CLOCKS, "datetime64[ns]"), K), "t: must be .* plain numbers"),
        (lambda: part.crop(x=(0, 10)), "runs from 250 to 750 m"),
    ]:
        with pytest.raises(ValueError, match=words):
            make()


CELL = st.sampled_from(["t", "x", "k", "id", "lane", "0", "1", "2", "0,5", "7:00", "", "#", "1 km"])


@settings(max_examples=400)
@given(
    header=st.sampled_from(["", "t;x;k\n", "id;t;x\n", "t;x;lane;flow;speed\n", ";1;2\n"]),
    rows=st.lists(st.lists(CELL, min_size=2, max_size=5), max_size=6),
    hints=st.sampled_from([{}, UNITS, BARE, {**UNITS, "rows": "times"}]),
)
def test_any_cells_give_a_recording_or_a_message(header, rows, hints):
    try:
        traffic = parse_traffic((header + matrix(rows, ";")).encode(), hints)
    except ValueError as error:
        assert error.reason
    else:
        assert traffic.density.shape == (len(traffic.t), len(traffic.x))
