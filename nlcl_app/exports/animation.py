"""The comparison as an animated Plotly figure, for a notebook or a page that needs no server."""

import html
from typing import Any

import numpy as np
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from nlcl_app.exports.captions import model_title, parameter_line
from nlcl_app.exports.request import Request
from nlcl_app.paths import ASSETS, PLOTLY_BUNDLE
from nlcl_app.styles import QUANTITIES, STYLES
from nlcl_core.scenario import NONLOCAL_MODELS, to_toml

_WIDTH, _MILLISECONDS = 2.5, 4000
_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Traffic that looks ahead</title>
<link rel="icon" href="data:,">
<style>body {{ margin: 1rem; font: 15px system-ui, sans-serif; }}</style>
<script>{plotly}</script>
<script>
// Plotly rejects a promise, with no reason, whenever Pause interrupts the animation.
addEventListener("unhandledrejection", (event) => event.reason || event.preventDefault());
</script>
</head>
<body>
{figure}
<details><summary>Scenario, made with nlcl</summary><pre>{scenario}</pre></details>
</body>
</html>
"""


def animated_figure(request: Request) -> Any:
    scenario, runs, times = request.scenario, request.models(extras=True), request.times
    titles = [model_title(scenario, model) for model in NONLOCAL_MODELS]
    columns = 1 if request.overlay else 3
    figure = make_subplots(
        cols=columns,
        shared_yaxes=True,
        horizontal_spacing=0.03,
        subplot_titles=None if request.overlay else titles,
    )
    moving = {}  # by the trace's index
    for column, model in enumerate(NONLOCAL_MODELS, 1):
        place = {"row": 1, "col": min(column, columns), "x": runs[model].x}
        if column <= columns:
            start = request.curve(runs[model], 0)
            figure.add_scatter(
                y=start, name="t = 0", line={"color": "#b4b8bf", "width": 1}, **place
            )
        for name in (model, *(["local"] if "local" in runs and column <= columns else [])):
            moving[len(figure.data)] = runs[name]
            label = titles[column - 1] if name == model else STYLES[name].label
            last = request.curve(runs[name], len(times) - 1)
            figure.add_scatter(y=last, name=label, line=_line(name), **place)
    frames, low, high = [], 0.0, 1.0 if request.show == "density" else 0.0
    for frame in range(len(times)):
        curves = [request.curve(run, frame) for run in moving.values()]
        low, high = np.nanmin(curves, initial=low), np.nanmax(curves, initial=high)
        data = [go.Scatter(y=curve) for curve in curves]
        frames.append(go.Frame(name=str(frame), data=data, traces=list(moving)))
        request.checkpoint()
    figure.frames = frames
    figure.update_xaxes(
        title_text="position x", range=[scenario.x_min, scenario.x_max], matches="x"
    )
    figure.update_yaxes(range=[low, 1.02 * high])
    figure.update_layout(
        template="simple_white",
        title={"text": parameter_line(scenario), "x": 0.5, "font": {"size": 14}},
        yaxis_title_text=QUANTITIES[request.show],
        showlegend=request.overlay,
        **_player(times.tolist()),
    )
    return figure


def _line(name: str) -> dict[str, Any]:
    style = STYLES[name]
    dash = ",".join(f"{length * _WIDTH:g}px" for length in style.dashes) or "solid"
    return {"color": style.colour, "width": _WIDTH, "dash": dash}


def _player(times: list[float]) -> dict[str, Any]:
    def show(frames: object, duration: float = 0) -> dict[str, Any]:
        timing = {"frame": {"duration": duration, "redraw": False}, "transition": {"duration": 0}}
        return {"method": "animate", "args": [frames, {"mode": "immediate", **timing}]}

    buttons = [
        {"label": "Play", **show(None, _MILLISECONDS / len(times))},
        {"label": "Pause", **show([None])},
    ]
    steps = [{"label": f"{t:.4g}", **show([str(frame)])} for frame, t in enumerate(times)]
    corner = {"y": -0.2, "yanchor": "top", "xanchor": "left"}
    return {
        "updatemenus": [
            {"type": "buttons", "direction": "left", "buttons": buttons, "x": 0, **corner}
        ],
        "sliders": [
            {
                "steps": steps,
                "active": len(times) - 1,
                "currentvalue": {"prefix": "t = "},
                "minorticklen": 0,
                "transition": {"duration": 0},
                "x": 0.16,
                "len": 0.84,
                **corner,
            }
        ],
    }


def standalone_page(request: Request) -> str:
    figure = animated_figure(request).to_html(
        full_html=False,
        include_plotlyjs=False,
        auto_play=False,
        default_height="85vh",
        div_id="figure",
        config={"showSendToCloud": False, "displaylogo": False},
    )
    return _PAGE.format(
        plotly=(ASSETS / PLOTLY_BUNDLE).read_text(encoding="utf-8"),
        figure=figure,
        scenario=html.escape(to_toml(request.scenario.to_dict())),
    )
