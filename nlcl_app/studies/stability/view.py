"""Whether a small wave on uniform traffic grows, by wavelength, density and reaction time."""

import math
from collections.abc import Iterable
from typing import Any, ClassVar

import numpy as np
from dash import Dash, Input, Output, State

from nlcl_app.exports.units import Scales, number
from nlcl_app.plots import Figure, Look, log_axis
from nlcl_app.plots.look import line
from nlcl_app.studies.stability.bump import bump_on_a_ring
from nlcl_app.studies.stability.chart import UNSTABLE, Chart, growth_range, tabulated
from nlcl_app.studies.stability.downloads import DOWNLOADS
from nlcl_app.studies.study import Cells, Screen, Solve, Study
from nlcl_app.styles import STYLES
from nlcl_core import Scenario, Stability, stability
from nlcl_core.base import finite

_CLICKS_ACROSS, _CLICKS_UP = 50, 40
_CLEAR = [[0, "rgba(0,0,0,0)"], [1, "rgba(0,0,0,0)"]]


class StabilityStudy(Study[Stability]):
    name, title, result = "stability", "Stability", Stability
    captions: ClassVar = {
        "stability-growth": "How fast a small wave grows",
        "stability-speed": "How fast it travels",
        "stability-map": "Where traffic breaks up",
    }
    downloads = DOWNLOADS

    def steps(self, scenario: Scenario, screen: Screen, solve: Solve) -> Iterable[Stability]:
        yield stability(scenario)

    def figures(self, result: Stability, look: Look) -> list[Figure]:
        scales, model = look.scales, result.scenario.model
        lengths = result.wavelengths * scales.factor("length")
        across = log_axis(scales.title("length", "wavelength"), [lengths])
        rates = result.growth * scales.factor("rate")
        # A ring has no waves between those that fit it.
        is_discrete = result.scenario.road == "ring" or len(lengths) == 1
        points: dict[str, Any] = {"mode": "lines+markers" if is_discrete else "lines"}

        heights = growth_range(rates, scales.factor("rate"))
        growth = look.figure(x=across, y={"title": scales.title("rate"), "range": heights})
        growth.add_trace(look.curve(model, lengths, rates, showlegend=False, **points))
        growth.add_trace(look.guide("no growth", lengths[[0, -1]], [0, 0]))
        if not result.stable:
            growth.add_trace(_shaded(lengths, np.maximum(rates, 0), "tozeroy", showlegend=False))

        speeds = result.wave_speed * scales.factor("speed")
        cars = result.car_speed * scales.factor("speed")
        speed = look.figure(x=across, y={"title": scales.title("speed", "speed")})
        speed.add_trace(look.curve(model, lengths, speeds, name="the wave", **points))
        speed.add_trace(look.guide("the cars", lengths[[0, -1]], [cars] * 2) | {"showlegend": True})
        return [growth, speed, _map(Chart.of(result), look)]

    def verdict(self, result: Stability, look: Look) -> str:
        scales, model = look.scales, STYLES[result.scenario.model].label
        traffic = f"Uniform traffic at density {scales.text('density', result.density, 3)}"
        if result.scenario.model == "local":
            return f"{traffic} is neutral: in the local model small waves neither grow nor fade."
        if result.stable:
            finding = "is stable: no small wave grows."
        else:
            finding = f"is unstable. {_fastest(result, scales)}"
        return (
            f"{traffic} {finding} {_threshold(result, scales)} This is the {model} model. "
            "Click the map to watch a case on a ring."
        )

    def table(self, result: Stability, look: Look) -> Cells:
        few = tabulated(result)
        columns = {
            "wavelength": ("length", few.wavelengths),
            "growth rate": ("rate", few.growth),
            "wave speed": ("speed", few.wave_speed),
        }
        return {
            look.scales.title(kind, name): [number(v * look.scales.factor(kind), 4) for v in values]
            for name, (kind, values) in columns.items()
        }

    def add_callbacks(self, app: Dash) -> None:
        @app.callback(
            Output("scenario", "data", allow_duplicate=True),
            Output("open-view", "data", allow_duplicate=True),
            Input("stability-map", "clickData"),
            State("scenario", "data"),
            prevent_initial_call=True,
        )
        def open_case(click: Any, keys: dict[str, Any]) -> tuple[dict[str, Any], str]:
            scenario, point = Scenario(**keys), click["points"][0]
            density = finite(point["x"], "density") / Scales(scenario).factor("density")
            tau = finite(point["y"], "reaction_time") / Scales(scenario).factor("time")
            return bump_on_a_ring(scenario, density, tau).to_dict(), "spacetime"


def _map(chart: Chart, look: Look) -> Figure:
    title = look.scales.title
    figure = look.figure(
        x={"title": title("density"), "range": [0, chart.densest]},
        y={"title": title("time", "reaction time τ"), "range": [0, chart.latest]},
    )
    # Plotly reports a click only on a trace, so a clear one covers the map.
    figure.add_heatmap(
        name="",
        x=np.linspace(0, chart.densest, _CLICKS_ACROSS + 1)[1:-1].round(12).tolist(),
        y=np.linspace(0, chart.latest, _CLICKS_UP + 1).round(12).tolist(),
        z=np.zeros((_CLICKS_UP + 1, _CLICKS_ACROSS - 1), np.uint8),
        colorscale=_CLEAR,
        showscale=False,
        hovertemplate="q = %{x}, τ = %{y}<extra></extra>",
    )
    figure.add_trace(_shaded(*chart.region, "toself"))
    pen, passive = {"color": UNSTABLE, "width": look.width}, {"hoverinfo": "skip"}
    figure.add_trace(line("threshold", *chart.threshold, pen) | passive | {"showlegend": False})
    marker = {"size": 5 * look.width, "color": look.ink, "line": {"color": look.card, "width": 2}}
    here = line("this scenario", [chart.scenario[0]], [chart.scenario[1]], {}) | passive
    return figure.add_trace(here | {"mode": "markers", "marker": marker, "cliponaxis": False})


def _shaded(x: Any, y: Any, fill: str, **others: Any) -> dict[str, Any]:
    red, green, blue = bytes.fromhex(UNSTABLE[1:])
    shade = {"fill": fill, "fillcolor": f"rgba({red},{green},{blue},0.22)", "hoverinfo": "skip"}
    return line("unstable", x, y, {"width": 0}) | shade | others


def _fastest(result: Stability, scales: Scales) -> str:
    wave = result.growth.argmax()
    if not result.growth[wave] > 0:
        return "Only very short waves grow, and very slowly."
    speed = result.wave_speed[wave]
    return (
        f"A wave of length {scales.text('length', result.wavelengths[wave], 3)} doubles in a time "
        f"of {scales.text('time', math.log(2) / result.growth[wave], 3)}, and travels "
        f"{'backwards' if speed < 0 else 'forwards'} at {scales.text('speed', abs(speed), 3)}."
    )


def _threshold(result: Stability, scales: Scales) -> str:
    critical = result.critical_reaction_time
    if math.isinf(critical):
        return "No longer reaction time makes it unstable." if result.stable else ""
    if critical == 0:
        return "Some wave grows at any reaction time above 0."
    return f"Waves grow once the reaction time passes {scales.text('time', critical, 3)}."
