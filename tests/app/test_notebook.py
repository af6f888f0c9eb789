"""plot and animate hold the results' own numbers."""

import numpy as np
import plotly.graph_objects as go
import pytest

from nlcl_app import animate, plot
from nlcl_core import (
    Kernel,
    Model,
    Road,
    Scenario,
    car_paths,
    convergence,
    fit,
    local_limit,
    solve,
    sweep,
)
from tests.core.studies.fitting.made_up import made_up
from tests.support import assert_close

SCENARIO = Scenario(dx=0.02, frames=6)
REAL = SCENARIO.replace(units={"length": 1000, "speed": 50, "density": 150})


def named(figure, name):
    assert isinstance(figure, go.Figure) and figure.to_json()
    return next(trace for trace in figure.data if trace.name.startswith(name))


def own_run():
    model = Model(v1=lambda w: 1 - w, v2=lambda q: q, kernel=Kernel("linear", eta=0.2))
    road = Road(x_min=0, x_max=1, dx=0.02, ring=True)
    return solve(model, lambda x: 0.5 + 0.2 * np.sin(2 * np.pi * x), road, t_end=0.5, frames=4)


def test_a_run_is_drawn_in_its_units():
    run = REAL.solve()
    figure = plot(run)
    assert_close(named(figure, "t = 36 s").x, 1000 * run.x, 1e-9)
    assert_close(named(figure, "t = 36 s").y, 150 * run.density[-1], 1e-9)
    assert_close(named(figure, "density q (veh/km)").z, 150 * run.density, 1e-9)
    assert figure.layout.yaxis2.title.text == "time t (s)"
    assert_close(named(plot(own := own_run()), "t = 0.5").y, own.density[-1], 0)


def test_a_map_of_many_cells_keeps_a_spike():
    run = Scenario(dx=2e-4, t_end=1e-3, frames=2, initial="0.1 + 0.8*(abs(x) < 4e-4)").solve()
    z = named(plot(run), "density q").z
    assert z.shape[1] <= 4000 and z.max() == run.density.max()


def test_a_run_that_blew_up_says_so():
    run = SCENARIO.replace(time_step=0.08, t_end=5).solve()
    assert run.stopped_at is not None
    assert run.warnings[-1][:30] in plot(run).layout.title.text


def test_the_studies():
    study = convergence(SCENARIO, [0.04, 0.02])
    figure = plot(study)
    curve = named(figure, f"Godunov, order {study.order['godunov']:.2f}")
    assert_close([curve.x, curve.y], [study.dx, study.error["godunov"]], 0)
    assert figure.layout.xaxis2.type == figure.layout.yaxis.type == "log"
    limit = local_limit(SCENARIO, [0.8, 0.4])
    assert_close(named(plot(limit), "General, rate").y, limit.distance["general"], 0)
    paths = car_paths(SCENARIO.solve(), cars=5)
    assert_close(named(plot(paths), "car 2").x, paths.x[:, 2], 0)


def test_a_sweep_of_numbers_and_of_formulas():
    study = sweep(REAL, "eta", [0.4, 0.1])
    figure = plot(study)
    assert_close(named(figure, "η = 100 m").y, 150 * study.runs[1].density[-1], 1e-9)
    peak = named(figure, "Peak")
    assert_close([peak.x, peak.y], [[100, 400], 150 * study.peak[::-1, -1]], 1e-9)
    figure = plot(sweep(SCENARIO, "kernel", ["2 - (s<0.5)"]))
    assert named(figure, "Peak").x == ("2 - (s&lt;0.5)",)


def test_a_recording_and_its_fit():
    traffic = made_up().crop(t=(0, 100))
    assert_close(plot(traffic).data[0].z, traffic.density, 0)
    result = fit(traffic, Scenario(v1="1 - w", v2="q"))
    maps = [trace.z for trace in plot(result).data if trace.type == "heatmap"]
    difference = result.predicted - traffic.density
    np.testing.assert_array_equal(maps, [traffic.density, result.predicted, difference])


@pytest.mark.parametrize("model", ["density", "local", None])
def test_a_solution_is_animated_as_it_is(model, monkeypatch):
    run = SCENARIO.replace(model=model).solve() if model else own_run()
    monkeypatch.delattr(Scenario, "solve")
    figure = animate(run)
    assert_close([frame.data[0].y for frame in figure.frames], run.density, 0)
    assert {len(frame.data) for frame in figure.frames} == {1}
    assert len(figure.layout.sliders[0].steps) == len(run.t)


def test_other_things_are_refused():
    with pytest.raises(TypeError, match=r"scenario\.solve\(\)"):
        plot(SCENARIO)
    with pytest.raises(TypeError, match="a Scenario or a Solution"):
        animate([1])
