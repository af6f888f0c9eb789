"""Figures for print, as wide as a page of text. They use no global state of matplotlib's."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any, BinaryIO

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from nlcl_app.exports.captions import model_title, number, parameter_line, pin_label
from nlcl_app.exports.request import Request
from nlcl_app.styles import QUANTITIES, STYLES
from nlcl_app.workbench import OTHER_METHOD
from nlcl_core import Solution, car_paths
from nlcl_core.base import Array
from nlcl_core.formula import SYMBOLS
from nlcl_core.scenario import NONLOCAL_MODELS
from nlcl_core.solvers import nearest_frame

_INCHES, _POINTS = (7.2, 2.9), 8.5
# Both stop short of yellow, which vanishes on paper and under white lines.
_HEAT, _PACE = (
    ListedColormap(colormaps[name](np.linspace(0, 0.8, 256))) for name in ("viridis", "plasma")
)


def save_figure(figure: Figure, extension: str, file: BinaryIO) -> None:
    figure.savefig(file, format=extension, dpi=300)


def _page(columns: int, title: str, **options: Any) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=_INCHES, layout="constrained")
    figure.suptitle(title, fontsize=_POINTS, color="#444")
    panels = list(figure.subplots(1, columns, squeeze=False, **options)[0])
    for panel in panels:
        panel.tick_params(which="both", labelsize=_POINTS - 1, width=0.6)
        panel.spines[["top", "right"]].set_visible(False)
        panel.spines[["left", "bottom"]].set_linewidth(0.6)
        for text in (panel.xaxis.label, panel.yaxis.label):
            text.set_fontsize(_POINTS)
    return figure, panels


def _line(name: str) -> dict[str, Any]:
    style = STYLES[name.removesuffix(OTHER_METHOD)]
    if name.endswith(OTHER_METHOD):
        return {"color": style.colour, "linewidth": 0.6}
    width = 0.9 if name == "local" else 1.4
    return {"color": style.colour, "dashes": style.dashes or (None, None), "linewidth": width}


def _legend(panel: Axes) -> None:
    panel.legend(fontsize=_POINTS - 1.5, edgecolor="none", framealpha=0.9, handlelength=3)


def _tick_at(panel: Axes, values: Array) -> None:
    """A logarithmic axis's own labels collide when it spans less than two decades."""
    labelled = values[:: math.ceil(len(values) / 6)]
    panel.set_xticks(labelled, [number(value) for value in labelled])
    panel.set_xticks([], minor=True)


def _heading(request: Request, t: float | None, without: str = "") -> str:
    moment = "" if t is None else f"t = {t:g},  "
    return moment + parameter_line(request.scenario, without=without)


def _frame_axes(request: Request, panels: Iterable[Axes], runs: Iterable[Solution]) -> None:
    frames = sorted({0, request.frame})
    shown = np.concatenate([request.curve(run, k) for run in runs for k in frames])
    shown = shown[np.isfinite(shown)]
    top = max(1.05 * shown.max(initial=0.01), 1 if request.show == "density" else 0)
    whole = (request.scenario.x_min, request.scenario.x_max, shown.min(initial=0), top)
    x_from, x_to, y_from, y_to = request.zoom or whole
    for panel in panels:
        panel.set(xlim=(x_from, x_to), ylim=(y_from, y_to), xlabel="position x")


def _draw_pinned(request: Request, panel: Axes, models: Sequence[str]) -> None:
    if request.pinned is None:
        return
    for model in models:
        run = request.solve(request.pinned.replace(model=model))
        curve = request.curve(run, nearest_frame(run.t, request.t))
        label = pin_label(request.pinned, request.scenario) if model == models[0] else "_"
        panel.plot(run.x, curve, color=STYLES[model].colour, linewidth=3, alpha=0.3, label=label)


def comparison(request: Request) -> tuple[Figure, list[tuple[Line2D, Solution]]]:
    """The figure, and its lines with the runs that they show."""
    runs, scenario = request.models(extras=True), request.scenario
    heading = _heading(request, request.times[request.frame])
    figure, panels = _page(1 if request.overlay else 3, heading, sharey=True)
    lines = []
    for index, panel in enumerate(panels):
        models = NONLOCAL_MODELS if request.overlay else NONLOCAL_MODELS[index : index + 1]
        start = runs["general" if request.overlay else models[0]]
        panel.plot(start.x, request.curve(start, 0), color="#b4b8bf", linewidth=0.8, label="t = 0")
        _draw_pinned(request, panel, models)
        for name, run in runs.items():
            model = name.removesuffix(OTHER_METHOD)
            if model not in (*models, "local"):
                continue
            assert run.scenario is not None
            label = STYLES[run.scenario.method if name != model else model].label
            if name in models:
                label = model_title(scenario, name) if request.overlay else "_"
            (line,) = panel.plot(
                run.x, request.curve(run, request.frame), label=label, **_line(name)
            )
            lines.append((line, run))
        if not request.overlay:
            panel.set_title(model_title(scenario, models[0]), fontsize=_POINTS)
    panels[0].set_ylabel(QUANTITIES[request.show])
    _legend(panels[0])
    _frame_axes(request, panels, runs.values())
    return figure, lines


def _paths(run: Solution) -> tuple[Array, Array]:
    """Cars' positions by frame, broken where they pass a ring's seam, and their speeds."""
    paths = car_paths(run)
    assert run.scenario is not None
    if run.scenario.road != "ring":
        return paths.x, paths.speed
    start, length = run.scenario.x_min, run.scenario.x_max - run.scenario.x_min
    laps, x = np.divmod(paths.x - start, length)
    return np.where(np.diff(laps, axis=0, prepend=laps[:1]) == 0, start + x, np.nan), paths.speed


def _road_panels(request: Request) -> tuple[Figure, list[tuple[Axes, Solution]]]:
    figure, panels = _page(3, _heading(request, None), sharey=True)
    runs, scenario = request.models(), request.scenario
    for panel, model in zip(panels, runs, strict=True):
        panel.set_title(model_title(scenario, model), fontsize=_POINTS)
        panel.set(
            xlabel="position x", xlim=(scenario.x_min, scenario.x_max), ylim=(0, scenario.t_end)
        )
    panels[0].set_ylabel("time t")
    return figure, list(zip(panels, runs.values(), strict=True))


def _colour_bar(figure: Figure, coloured: Any, label: str) -> None:
    bar = figure.colorbar(coloured, ax=figure.axes, pad=0.02)
    bar.set_label(label, fontsize=_POINTS)
    bar.ax.tick_params(labelsize=_POINTS - 1)


def _space_time(request: Request) -> Figure:
    figure, panels = _road_panels(request)
    fields = [getattr(run, request.show) for _, run in panels]
    scale: dict[str, Any] = {
        "vmin": min(map(np.nanmin, fields)),
        "vmax": max(map(np.nanmax, fields)),
    }
    half = request.times[1] / 2
    for (panel, run), field in zip(panels, fields, strict=True):
        extent = (run.x[0] - run.dx / 2, run.x[-1] + run.dx / 2, -half, run.t[-1] + half)
        image = panel.imshow(
            field, origin="lower", aspect="auto", extent=extent, cmap=_HEAT, **scale
        )
        panel.plot(_paths(run)[0], run.t, color="white", linewidth=0.4, alpha=0.7)
        request.checkpoint()
    _colour_bar(figure, image, QUANTITIES[request.show])
    return figure


def _cars(request: Request) -> Figure:
    figure, panels = _road_panels(request)
    cars = [_paths(run) for _, run in panels]
    speeds = np.concatenate([speed[np.isfinite(speed)] for _, speed in cars] + [np.zeros(1)])
    for (panel, run), (x, speed) in zip(panels, cars, strict=True):
        t, some = np.broadcast_to(run.t[:, None], x.shape), slice(None, None, len(run.t) // 20 or 1)
        panel.plot(x, run.t, color="#b4b8bf", linewidth=0.4, zorder=0)
        dots = panel.scatter(
            x[some], t[some], 4, speed[some], cmap=_PACE, vmin=speeds.min(), vmax=speeds.max()
        )
    _colour_bar(figure, dots, QUANTITIES["speed"])
    return figure


def _sweep(request: Request) -> Figure:
    study, frame = request.sweep(), request.frame
    heading = _heading(request, request.times[frame], without=study.parameter)
    figure, (curves, *measures) = _page(3, heading, width_ratios=[2.6, 1, 1])
    symbol, colours = SYMBOLS[study.parameter], _HEAT(np.linspace(0, 1, len(study.runs)))
    curves.plot(study.runs[0].x, request.curve(study.runs[0], 0), color="#b4b8bf", linewidth=0.8)
    for value, run, colour in zip(study.values, study.runs, colours, strict=True):
        label = f"{symbol} = {number(value)}"
        curves.plot(run.x, request.curve(run, frame), color=colour, linewidth=1.2, label=label)
    curves.set_ylabel(QUANTITIES[request.show])
    _frame_axes(request, [curves], study.runs)
    _legend(curves)
    order = np.argsort(study.values)
    named = {"peak density": study.peak, "centre of the jam": study.centre}
    for panel, (label, values) in zip(measures, named.items(), strict=True):
        panel.plot(study.values[order], values[order, frame], color="#b4b8bf", linewidth=0.8)
        panel.scatter(study.values, values[:, frame], 14, colours, zorder=3)
        panel.set(
            xlabel=symbol, ylabel=label, xscale="log" if study.parameter == "dx" else "linear"
        )
    return figure


def _fitted(name: str, word: str, value: float) -> str:
    return STYLES[name].label + (f", {word} {value:.2f}" if math.isfinite(value) else "")


def _convergence(request: Request) -> Figure:
    study = request.convergence()
    figure, (by_grid, by_time) = _page(
        2, _heading(request, request.scenario.t_end, "dx"), sharey=True
    )
    for method, errors in study.error.items():
        look: dict[str, Any] = {"marker": "o", "markersize": 3, **_line(method)}
        errors = np.maximum(errors, 1e-17)
        by_grid.loglog(
            study.dx, errors, label=_fitted(method, "order", study.order[method]), **look
        )
        by_time.loglog(np.maximum(study.seconds[method], 1e-6), errors, **look)
    doubt = max(study.reference_error, 1e-17)
    by_grid.axhline(
        doubt, color="#888", linewidth=0.7, linestyle=":", label="doubt in the reference"
    )
    by_grid.set(xlabel="Δx", ylabel="L¹ error")
    by_time.set(xlabel="run time (s)")
    by_time.tick_params(axis="x", which="minor", labelbottom=False)
    _tick_at(by_grid, study.dx)
    _legend(by_grid)
    return figure


def _local_limit(request: Request) -> Figure:
    study = request.local_limit()
    heading = _heading(request, request.scenario.t_end, "eta") + "  (evidence, not proof)"
    figure, (distance, variation) = _page(2, heading)
    for model, values in study.distance.items():
        look: dict[str, Any] = {"marker": "o", "markersize": 3, **_line(model)}
        label = _fitted(model, "rate", study.rate[model])
        distance.loglog(study.eta, np.maximum(values, 1e-17), label=label, **look)
        variation.semilogx(study.eta, study.total_variation[model], **look)
    if not study.resolved.all():
        edges = (study.eta[-1] / 1.15, study.eta[~study.resolved][0] * 1.15)
        distance.axvspan(*edges, color="#eee", label="η not resolved by the grid")
    variation.axhline(study.local_total_variation, label="Local", **_line("local"))
    distance.set(xlabel="η", ylabel="L¹ distance from the local model")
    variation.set(xlabel="η", ylabel="total variation")
    for panel in (distance, variation):
        _tick_at(panel, study.eta)
        _legend(panel)
    return figure


FIGURES: dict[str, Callable[[Request], Figure]] = {
    "compare": lambda request: comparison(request)[0],
    "spacetime": _space_time,
    "cars": _cars,
    "sweep": _sweep,
    "convergence": _convergence,
    "limit": _local_limit,
}
