"""Stability for a paper: its tables, its figure and its LaTeX."""

from typing import TYPE_CHECKING, Any

import numpy as np

from nlcl_app.exports import Columns, Request
from nlcl_app.exports.captions import caption
from nlcl_app.exports.latex import comments, in_powers, table_row
from nlcl_app.studies.stability.chart import UNSTABLE, Chart, growth_range, tabulated, whole_map
from nlcl_app.studies.study import Download
from nlcl_app.styles import STYLES
from nlcl_core import Stability

if TYPE_CHECKING:
    from nlcl_app.exports.figures.sheet import Sheet

_SHADE: dict[str, Any] = {"color": UNSTABLE, "alpha": 0.22, "linewidth": 0}
_GUIDE: dict[str, Any] = {"color": "#777", "linewidth": 0.7, "linestyle": ":"}


def _columns(study: Stability, request: Request) -> Columns:
    yield "wavelength", "length", study.wavelengths
    yield "growth", "rate", study.growth
    yield "wave_speed", "speed", study.wave_speed


def _map_columns(study: Stability, request: Request) -> Columns:
    found = whole_map(study)
    yield "q", "density", found.density
    yield "stable_from", "time", found.first
    yield "stable_to", "time", found.last


def _figure(study: Stability, request: Request) -> "Sheet":
    # matplotlib is slow to import.
    from nlcl_app.exports.figures import sheet as paper
    from nlcl_app.exports.figures.style import INK

    scenario, scales = request.scenario, request.scales
    verdict = "stable" if study.stable else "unstable"
    items = [
        f"{verdict} at q = {scales.text('density', study.density, 4)}",
        f"{STYLES[scenario.model].label} model",
        *caption(scenario, without=["dx", "method"]),
    ]
    sheet = paper.Sheet(3, items, width=request.width, notes=study.warnings)
    growth, speed, regions = sheet.panels
    lengths = study.wavelengths * scales.factor("length")
    rates = study.growth * scales.factor("rate")
    look = paper.line_style(scenario.model) | {"marker": "o" if scenario.road == "ring" else ""}

    sheet.title(growth, "Growth of a small wave")
    growth.semilogx(lengths, rates, markersize=2, **look)
    growth.fill_between(lengths, np.maximum(rates, 0), **_SHADE)
    growth.axhline(0, **_GUIDE)
    growth.set(ylabel=scales.title("rate"), ylim=growth_range(rates, scales.factor("rate")))

    sheet.title(speed, "Its speed")
    speed.semilogx(lengths, study.wave_speed * scales.factor("speed"), markersize=2, **look)
    speed.axhline(study.car_speed * scales.factor("speed"), label="the cars' speed", **_GUIDE)
    speed.set_ylabel(scales.title("speed", "wave speed"))
    for panel in (growth, speed):
        panel.set_xlabel(scales.title("length", "wavelength"))
        paper.tick_by_decade(panel.xaxis)

    sheet.title(regions, "Where traffic breaks up")
    chart = Chart.of(study)
    regions.fill(*chart.region, label="unstable", **_SHADE)
    regions.plot(*chart.threshold, color=UNSTABLE, linewidth=1)
    regions.plot(*chart.scenario, "o", color=INK, label="this scenario", clip_on=False)
    regions.set(xlim=(0, chart.densest), xlabel=scales.title("density"))
    regions.set(ylim=(0, chart.latest), ylabel=scales.title("time", "reaction time τ"))
    return sheet


def _latex(study: Stability, request: Request) -> str:
    study, scenario, scales = tabulated(study), request.scenario, request.scales
    verdict = "stable" if study.stable else "unstable"
    about = [
        f"{verdict} at q = {scales.text('density', study.density)}",
        *caption(scenario, without=["dx", "method"]),
    ]
    columns = {}
    for words, kind, values in (
        ("wavelength", "length", study.wavelengths),
        ("growth rate", "rate", study.growth),
        ("wave speed", "speed", study.wave_speed),
    ):
        unit = kind if request.real_units else None
        columns[scales.title(unit, words)] = values * scales.factor(unit)
    rows = [
        table_row(f"${length:.4g}$", in_powers(growth), f"${speed:.4g}$")
        for length, growth, speed in zip(*columns.values(), strict=True)
    ]
    lines = [*comments(request, about, [scenario.model]), r"\begin{tabular}{rrr}", r"\hline"]
    return "\n".join(
        [*lines, table_row(*columns), r"\hline", *rows, r"\hline", r"\end{tabular}", ""]
    )


DOWNLOADS = (
    Download("table", _columns),
    Download("figure", _figure),
    Download("latex", _latex, "Growth rates"),
    Download("table", _map_columns, "The map", part="map"),
)
