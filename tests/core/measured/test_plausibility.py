"""Recordings that could pass for other traffic than they hold."""

import numpy as np
import pytest

from nlcl_core.measured import Traffic, after_holes, find_undercount, parse_traffic
from nlcl_core.studies import example_traffic
from tests.support import assert_close

# Vehicles 25 m apart at 10 m/s: 40 to a km, on [0, 600] m for 100 s.
STREAM = [
    (car, t, x)
    for car in range(-30, 44)
    for t in np.arange(0, 101, 1.25)
    if 0 <= (x := 10 * t - 25 * car) <= 600
]


def read(header, rows, **hints):
    lines = [header, *(",".join(map(str, row)) for row in rows)]
    return parse_traffic("\n".join(lines).encode(), hints)


def is_the_stream(traffic, times=20):
    assert traffic.density.shape == (times, 30)
    assert_close(traffic.density, 40, 1e-9)


def on_edges(name):
    starts = {"west": 0, "bridge": 310, "east": 380}
    for car, t, x in STREAM:
        edge = [each for each, start in starts.items() if start <= x][-1]
        yield car, t, name.format(edge, car % 2), x - starts[edge]


@pytest.mark.parametrize(("heading", "name"), [("link id", "{}"), ("vehicle_lane", "{}_{}")])
def test_edges_are_laid_end_to_end(heading, name):
    is_the_stream(read(f"vehicle_id,t [s],{heading},x [m]", on_edges(name)))


def test_edges_that_make_no_road_are_refused():
    with pytest.raises(ValueError, match="position starts anew"):
        read("id,t [s],part,x [m]", on_edges("{}"))
    side_road = [(100 + car, t, "side", x) for car, t, x in STREAM]
    with pytest.raises(ValueError, match="4 edges, which form no single road"):
        read("id,t [s],edge,x [m]", [*on_edges("{}"), *side_road])


def test_sections_of_one_road_and_rings_stay_as_they_are():
    is_the_stream(read("id,t [s],x [m],segment", [(*row, row[2] // 200) for row in STREAM]))
    ring = [(car, t, (25 * car + 10 * t) % 600) for car in range(24) for t in np.arange(0, 99, 0.5)]
    assert_close(read("id,t [s],x [m]", ring).density.mean(), 40, 0.5)


@pytest.mark.parametrize("hints", [{}, {"columns": {"time": "n"}}])
def test_frames_last_as_long_as_is_said(hints):
    rows = [(car, round(t / 0.05), x) for car, t, x in STREAM]
    traffic = read(f"id,{'n' if hints else 'frame'},x [m]", rows, t="0.05 s", **hints)
    is_the_stream(traffic)
    assert_close(traffic.t[-1], 97.5, 1e-9)


def test_days_that_share_a_clock_follow_each_other():
    rows = [(f"2025-03-0{day}", *row) for day in (3, 4) for row in STREAM]
    traffic = read("date,id,t [s],x [m]", rows)
    is_the_stream(traffic, times=40)
    assert (after_holes(traffic), traffic.t[20]) == ([20], 86402.5)
    assert "hole" in traffic.notes[-1]
    with pytest.raises(ValueError, match="several days whose times overlap"):
        read("day,id,t [s],x [m]", [(day, *row) for day in ("Mon", "Tue") for row in STREAM])


@pytest.mark.parametrize(
    "extra", [[("Total", 5e4, 7e5)], [("all", 5e4, 7e5)], [("", -t, "") for t in range(300)]]
)
def test_rows_that_are_no_vehicles_change_nothing(extra):
    is_the_stream(read("id,t [s],x [m]", extra + STREAM))


def loops(changes, flow=1600, speed=80):
    rows = [(t, x, *changes.get((t, x), (flow, speed))) for t in range(5) for x in (0, 500, 900)]
    return read("t [min],x [m],flow [veh/h],speed [km/h]", rows)


@pytest.mark.parametrize("failure", [(255, 255), (1600, 999), (9999, 80), (65535, 65535)])
def test_failure_codes_are_missing(failure):
    traffic = loops({(2, 500): failure})
    assert np.argwhere(np.isnan(traffic.density)).tolist() == [[2, 1]]
    assert "failure" in " ".join(traffic.notes)


def test_a_flow_of_255_among_others_is_a_flow():
    assert loops({(2, 500): (255, 85)}).density[2, 1] == 3


@pytest.mark.parametrize("speed", [0, -1, ""])
def test_no_flow_is_an_empty_road_unless_it_is_a_jam_or_a_dead_detector(speed):
    assert loops({(2, 500): (0, speed)}).density[2, 1] == 0
    assert np.isnan(loops({(2, 500): (0, speed)}, 600, 6).density[2, 1])
    assert np.isnan(loops({(t, 500): (0, speed) for t in range(5)}).density[:, 1]).all()


def test_undercounted_ends_are_found_with_their_crop():
    clean = example_traffic()
    assert find_undercount(clean) is None
    density = clean.density.copy()
    density[:, [0, 1, -1]] *= [0.3, 0.7, 0.6]
    density[0] *= 0.4
    traffic = Traffic(clean.x + 0.125, clean.t, density)
    warning, crop = find_undercount(traffic)
    assert all(end in warning for end in ("first 2 places", "last place", "first time"))
    assert_close(traffic.crop(**crop).density, clean.density[1:, 2:-1], 0)
    assert find_undercount(traffic.crop(**crop)) is None
