"""The figures of the results that no Python view draws, each by its caption."""

import math
from typing import Any

import numpy as np
from plotly.colors import make_colorscale, sample_colorscale

from nlcl_app.exports.captions import key_name
from nlcl_app.exports.units import number
from nlcl_app.plots.look import Figure, Look, line
from nlcl_app.plots.words import inert
from nlcl_app.styles import COLOUR_SCALES, MAP_INK, MEASURES, ORDERED_COLOURS, colour_range
from nlcl_core import CarPaths, Fit, Solution, Sweep, Traffic
from nlcl_core.base import Array

_DIFFERENCE = "RdBu_r"
_MOST_COLUMNS = 4000
_METRES, _SECONDS, _VEHICLES = "position x (m)", "time t (s)", "density q (veh/km)"


def run_figures(run: Solution, look: Look) -> dict[str, Figure]:
    scales = look.scales
    x, density = run.x * scales.factor("length"), run.density * scales.factor("density")
    curves = _density_axes(look)
    curves.add_trace(line("t = 0", x, density[0], {"color": look.faint, "width": 1}))
    end = f"t = {scales.text('time', run.t[-1])}"
    curves.add_trace(look.curve(look.scenario.model, x, density[-1], name=end))
    whole = look.figure(x={"title": scales.title("length")}, y={"title": scales.title("time")})
    ends = colour_range("density", np.nanmin(run.density), np.nanmax(run.density))
    low, high = (float(end) * scales.factor("density") for end in ends)
    cells = _map(x, run.t * scales.factor("time"), density, scales.title("density"))
    whole.add_trace(cells | {"zmin": low, "zmax": high})
    return {"First and last frame": curves, "The whole run": whole}


def car_figures(paths: CarPaths, look: Look) -> dict[str, Figure]:
    figure = look.figure(x={"title": look.scales.title("length")}, y={"title": "time t"})
    pen = {"color": look.soft, "width": 1.2}
    for car, x in enumerate(paths.x.T):
        figure.add_trace(line(f"car {car}", x, paths.t, pen) | {"showlegend": False})
    return {"The cars' paths": figure}


def traffic_figures(traffic: Traffic, look: Look) -> dict[str, Figure]:
    return {"Measured traffic": _recorded(traffic, traffic.density, look)}


def fit_figures(fit: Fit, look: Look) -> dict[str, Figure]:
    traffic, difference = fit.traffic, fit.predicted - fit.traffic.density
    scale = {"zmin": 0.0, "zmax": float(np.nanmax([traffic.density, fit.predicted]))}
    figures = {
        "Measured": _recorded(traffic, traffic.density, look, showscale=False, **scale),
        "Predicted": _recorded(traffic, fit.predicted, look, **scale),
        "Difference": _recorded(traffic, difference, look, colorscale=_DIFFERENCE, zmid=0),
    }
    for figure in figures.values():
        pen = {"color": MAP_INK, "width": 1.5, "dash": "dash"}
        border = line("held out from here", traffic.x[[0, -1]], [fit.held_out_from] * 2, pen)
        figure.add_trace(border | {"showlegend": figure is figures["Difference"]})
        if figure is not figures["Measured"]:
            figure.update_yaxes(title_text=None, showticklabels=False)
    return figures


def sweep_figures(study: Sweep, look: Look) -> dict[str, Figure]:
    scales, curves = look.scales, _density_axes(look)
    colours = sample_colorscale(
        make_colorscale(ORDERED_COLOURS), np.linspace(0, 1, len(study.runs)).tolist()
    )
    kind = scales.kind(study.parameter)
    name, is_text = key_name(study.parameter, scales), study.values.dtype.kind == "U"
    values = (
        np.array([*map(inert, study.labels)]) if is_text else study.values * scales.factor(kind)
    )
    for value, run, colour in zip(values.tolist(), study.runs, colours, strict=True):
        label = (
            value if is_text else inert(f"{name} = {number(value)} {scales.symbol(kind)}".strip())
        )
        x, y = run.x * scales.factor("length"), run.density[-1] * scales.factor("density")
        curves.add_trace(line(label, x, y, {"color": colour, "width": look.width}))
    measures = {"Peak density": ("density", study.peak)}
    if study.spilled is not None:
        measures = {m.title: (m.kind, getattr(study, name)) for name, m in MEASURES.items()}
    elif study.passed is None:
        measures["Centre of the jam"] = ("length", study.centre)
    else:
        measures[f"Past x = {scales.text('length', study.counter or 0)}"] = ("count", study.passed)
    across = {"title": name, "type": "category"} if is_text else {"title": scales.title(kind, name)}
    order = np.arange(len(values)) if is_text else np.argsort(values)
    figures = {"At the final time": curves}
    for caption, (unit, by_frame) in measures.items():
        figure = figures[caption] = look.figure(
            x=across, y={"title": scales.title(unit, "delay" * (unit == "delay"))}
        )
        ends = by_frame[order, -1] * scales.factor(unit)
        figure.add_trace(
            line(caption, values[order], ends, {"color": look.faint}),
        ).update_traces(
            mode="markers" if is_text else "lines+markers",
            marker={"size": 4 * look.width, "color": [colours[row] for row in order]},
            showlegend=False,
        )
    return figures


def _density_axes(look: Look) -> Figure:
    up = {"title": look.scales.title("density"), "rangemode": "tozero"}
    return look.figure(x={"title": look.scales.title("length")}, y=up)


def _recorded(traffic: Traffic, density: Array, look: Look, **others: Any) -> Figure:
    figure = look.figure(x={"title": _METRES}, y={"title": _SECONDS})
    return figure.add_trace(_map(traffic.x, traffic.t, density, _VEHICLES) | others)


def _map(x: Array, t: Array, z: Array, title: str) -> dict[str, Any]:
    """Of more cells than a screen has pixels, each group shows its densest."""
    starts = np.arange(0, len(x), math.ceil(len(x) / _MOST_COLUMNS))
    middles = np.add.reduceat(x, starts) / np.diff(starts, append=len(x))
    return {
        "type": "heatmap",
        "name": title,
        "x": middles,
        "y": t,
        "z": np.fmax.reduceat(z, starts, axis=1),
        "colorscale": make_colorscale(COLOUR_SCALES["density"]),
        "colorbar": {"title": {"text": title, "side": "right"}, "thickness": 12, "outlinewidth": 0},
    }
