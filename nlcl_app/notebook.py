"""`plot` and `animate`: which figures each kind of result gets."""

from collections.abc import Callable, Mapping
from typing import Any

import plotly.graph_objects as go

from nlcl_app.exports import Request
from nlcl_app.exports.animation import animated_figure, player
from nlcl_app.plots import Figure, Look, results
from nlcl_app.plots.look import line
from nlcl_app.plots.sheet import side_by_side
from nlcl_app.studies import STUDIES
from nlcl_core import CarPaths, Fit, Scenario, Solution, Sweep, Traffic

_FIGURES: dict[type, Callable[[Any, Look], Mapping[str, Figure]]] = {
    Solution: results.run_figures,
    CarPaths: results.car_figures,
    Traffic: results.traffic_figures,
    Fit: results.fit_figures,
    Sweep: results.sweep_figures,
    **{study.result: study.captioned_figures for study in STUDIES},
}


def plot(result: object) -> Figure:
    draw = next((draw for kind, draw in _FIGURES.items() if isinstance(result, kind)), None)
    if draw is None:
        kinds = ", ".join(kind.__name__ for kind in _FIGURES)
        remedy = "Give it scenario.solve()." if isinstance(result, Scenario) else f"Give: {kinds}."
        raise TypeError(f"plot cannot draw a {type(result).__name__}. {remedy}")
    scenario = getattr(result.runs[0] if isinstance(result, Sweep) else result, "scenario", None)
    look = Look(scenario=scenario) if scenario else Look()  # the scenario brings its units
    return side_by_side(draw(result, look), getattr(result, "warnings", ()), look)


def animate(subject: object) -> Figure:
    if isinstance(subject, Scenario):
        return animated_figure(Request(subject))
    if not isinstance(subject, Solution):
        raise TypeError(f"animate takes a Scenario or a Solution, not a {type(subject).__name__}.")
    if scenario := subject.scenario:
        return animated_figure(Request(scenario, lambda _: subject, shown=(scenario.model,)))
    return _animated_curve(subject)


def _animated_curve(run: Solution) -> Figure:
    """A run of Python functions has no scenario to give it a caption, units or a road."""
    look, low, high = Look(), min(run.density.min(), 0), max(1.05 * run.density.max(), 1)
    axes = look.figure(
        x={"title": look.scales.title("length")},
        y={"title": look.scales.title("density"), "range": [low, high]},
    )
    axes.add_trace(line("t = 0", run.x, run.density[0], {"color": look.faint, "width": 1}))
    axes.add_trace(look.curve("general", run.x, run.density[-1], name="density"))
    figure = side_by_side({"": axes}, run.warnings, look)
    figure.frames = [
        go.Frame(name=str(frame), traces=[1], data=[go.Scatter(y=density)])
        for frame, density in enumerate(run.density)
    ]
    return figure.update_layout(showlegend=False, **player(run.t, ""))
