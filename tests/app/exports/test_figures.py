"""What figures and animations show."""

import io
import json
import re

import numpy as np
import pytest
from PIL import Image, ImageColor

from nlcl_app.exports.animation import animated_figure
from nlcl_app.exports.captions import caption, pin_label
from nlcl_app.exports.figures.style import house_style
from nlcl_app.styles import ROAD_COLOURS
from nlcl_core import Scenario
from tests.app.exports.exporting import FIGURES, SMALL, STREET, exported, request_for, words
from tests.support import assert_close, nlcl

STUDIES = {"values": "0,0.5", "grids": "0.1,0.05", "etas": "0.4,0.2"}


def drawn(scenario, subject, **screen):
    with house_style():
        sheet = FIGURES[subject](request_for(scenario, subject, **screen))
        sheet.finished().draw_without_rendering()
    return sheet


def line(panel, label):
    (found,) = (one for one in panel.lines if one.get_label() == label)
    return found.get_xydata().T


def test_a_user_s_matplotlib_settings_change_no_byte(tmp_path):
    (tmp_path / "matplotlibrc").write_text("text.usetex: True\nfont.size: 30\nnonsense: 1")
    (settings := tmp_path / "unreadable").write_bytes(b"\xff\xfe")
    theirs = {"MPLBACKEND": "no such back end", "MATPLOTLIBRC": settings}
    done = nlcl("run", SMALL.to_link(), "-o", "a.pdf", cwd=tmp_path, **theirs)
    assert (done.returncode, done.stderr) == (0, "")
    assert (tmp_path / "a.pdf").read_bytes() == exported(SMALL, "compare.pdf")


def test_the_settings_of_a_program_that_draws_too_are_neither_used_nor_lost():
    from matplotlib import rc_context, rcParams

    usual = exported(SMALL, "compare.svg")
    with rc_context({"text.usetex": True, "axes.grid": True}):
        assert exported(SMALL, "compare.svg") == usual
        assert rcParams["axes.grid"]


@pytest.mark.parametrize(("width", "points"), [("full", 518.4), ("column", 252)])
def test_a_pdf_has_its_width_and_embeds_truetype(width, points):
    pdf = exported(SMALL, "compare.pdf", width=width)
    assert b"/FontFile2" in pdf and b"/Type3" not in pdf
    assert float(re.search(rb"/MediaBox \[ 0 0 (\S+)", pdf)[1]) == points


@pytest.mark.parametrize("subject", FIGURES)
def test_in_one_column_nothing_overlaps_or_leaves_the_page(subject):
    pin = json.dumps(STREET.replace(v1="1 - w" + "*1" * 60, eta=0.2).to_dict())
    sheet = drawn(STREET, subject, width="column", pin=pin, counter=0.7, **STUDIES)
    figure = sheet.figure
    parts = [*figure.axes, *figure.legends, *(text for text in figure.texts if text.get_text())]
    boxes = [part.get_tightbbox() for part in parts]
    for index, box in enumerate(boxes):
        assert box.x0 >= 0 and box.y0 >= 0 and (box.p1 <= figure.bbox.p1).all()
        assert not any(box.overlaps(other) for other in boxes[:index])


def test_hidden_models_and_the_pin_in_a_figure_and_a_film():
    pinned = SMALL.replace(eta=0.2, kernel="constant", frames=9)
    screen = {"hide": "general,density", "pin": json.dumps(pinned.to_dict()), "t": 0.25}
    label = "pinned, η = 0.2, kernel constant, frames = 9"
    expected = pinned.replace(model="velocity").solve().density
    (panel,) = drawn(SMALL, "compare", **screen).panels
    assert panel.get_title("left").startswith("V1 ≡ Id")
    assert_close(line(panel, label)[1], expected[4], 0)
    film = animated_figure(request_for(SMALL, "compare", **screen))
    assert [trace.name.replace("<br>", " ") for trace in film.data][:2] == ["t = 0", label]
    assert len(film.data) == 3
    assert_close([frame.data[0].y for frame in film.frames], expected[::2], 0)


def test_a_pin_names_every_difference():
    pinned = STREET.replace(eta=0.2, v1="1 − 𝑤", parameters={"wait": 0.5}, zones=[], ramps=[])
    pinned = pinned.replace(initial=[[0, 0.2], [1, 0.3]])
    assert set(pin_label(pinned, STREET).split(", ")) == {
        *(
            "pinned",
            "η = 100 m",
            "V₁ = 1 − w",
            "wait = 0.5",
            "no speed limits",
            "no ramps",
            "other start",
        )
    }
    assert pin_label(STREET, STREET) == "pinned, the same scenario"


def test_a_street_in_its_units():
    run = STREET.solve()
    for frame, colour in [(2, "red"), (4, "green")]:
        sheet = drawn(STREET, "compare", t=run.t[frame], overlay=1, hide="velocity", counter=0.7)
        (panel,) = sheet.panels
        general = line(panel, "General:  v = V₁(γ∗V₂(q))")
        assert_close(general, [500 * run.x, 150 * run.density[frame]], 1e-9)
        assert line(panel, f"{colour} light")[0, 0] == 300 and line(panel, "counter")[0, 0] == 350
        assert f"General: passed {round(75 * run.passed(0.7)[frame], 1):g}," in panel.get_title(
            "left"
        )
    bands = {band.get_label(): (band.get_x(), band.get_width()) for band in panel.patches}
    assert bands == {"speed limit": (50, 50), "exit": (400, 50)}
    said = words(exported(STREET, "compare.svg"))
    for part in [
        *("t = 60 s", "η = 50 m", "wait = 0.75", "upstream q = 45 veh/km", "density q (veh/km)"),
        *("light at x = 300 m (red 30 s, green 20 s)", "speed limit 27 km/h", "end of the section"),
    ]:
        assert part in said


def test_red_phases_are_bars_in_space_and_time():
    (bars,) = drawn(STREET, "spacetime").panels[0].collections
    assert_close(bars.get_segments(), [[[300, 0], [300, 30]], [[300, 50], [300, 60]]], 1e-9)


def test_a_light_changes_colour_in_the_gif():
    def pixels(film, frame, colour):
        film.seek(frame)
        gap = np.array(film.convert("RGB"), int) - ImageColor.getrgb(ROAD_COLOURS[colour])
        return (np.abs(gap).max(axis=2) < 20).sum()

    with Image.open(io.BytesIO(exported(STREET, "compare.gif", hide="velocity,density"))) as film:
        assert pixels(film, 2, "red") > pixels(film, 4, "red") + 40
        assert pixels(film, 4, "green") > pixels(film, 2, "green") + 40


def test_a_sweep_s_figure_names_its_formulas_and_bears_its_warnings():
    screen = {"sweep": "v1", "values": "1 - w^2; $(1-w)*(w<2)$"}
    said = words(exported(SMALL.replace(t_end=3), "sweep.svg", **screen))
    assert "V₁ = 1 - w^2" in said and "$(1-w)*(w<2)$" in said
    assert "Widen the window" in said and "open: the jam reaches beyond" in said


@pytest.mark.parametrize(
    ("key", "label"), [("upstream", "upstream 45 veh/km"), ("method", "Lax–Friedrichs")]
)
def test_a_sweep_of_choices_names_them_as_a_reader_would(key, label):
    assert label in drawn(STREET, "sweep", sweep=key).panels[0].get_legend_handles_labels()[1]


def test_as_on_the_page_a_senseless_counter_zoom_or_pin_is_left_out():
    screen = {"counter": 7, "zoom": "1,0,0,1", "pin": '{"eta": 0.'}
    assert exported(SMALL, "compare.svg", **screen) == exported(SMALL, "compare.svg")
    warnings = request_for(SMALL, "compare", **screen).warnings
    assert {text.split()[1] for text in warnings} == set(screen)
    with pytest.raises(ValueError, match="counter: 7 is out of range"):
        exported(SMALL, "counter.csv", **screen)


def test_a_figure_says_that_a_run_blew_up():
    said = words(exported(Scenario(dx=0.01, time_step=0.012), "compare.svg"))
    assert "General: the run blew up at t = 0.276" in said


def test_the_default_page_is_under_3_mb():
    assert len(exported(Scenario(), "compare.html")) < 3e6


def test_the_layout_is_the_same_to_the_last_bit():
    request = request_for(STREET, "sweep", sweep="wait", values="0.5,1", width="column")
    layouts = set()
    for _ in range(10):
        with house_style():
            figure = FIGURES["sweep"](request).finished()
            figure.get_layout_engine().execute(figure)
        layouts.add(tuple(tuple(axes.get_position().extents) for axes in figure.axes))
    assert len(layouts) == 1


def test_no_caption_states_a_flow_that_a_ramp_does_not_carry():
    stretch = {"start": 0.8, "end": 0.9}
    ramps = [{**stretch, "rate": -0.2}, {**stretch, "flow": "600 veh/h"}, {**stretch, "share": 0.1}]
    *_, rate, flow, share = caption(STREET.replace(ramps=ramps))
    assert rate.startswith("exit of rate 0.2 (model units)")
    assert "demand of 600 veh/h" in flow and share.startswith("exit for 10% of the traffic")


def test_figures_give_the_measures_and_ring_the_best_value():
    run = STREET.solve()
    title = drawn(STREET, "compare").panels[1].get_title("left")
    assert f"{run.delay[-1] * 75 * 40 / 3600:.3g} veh·h in all" in title
    _, per_vehicle, *_ = drawn(STREET, "sweep", sweep="wait", values="0.2,0.1,0.4").panels
    assert per_vehicle.get_ylabel() == "delay per vehicle (s)"
    assert line(per_vehicle, "best")[0].tolist() == [0.1]
