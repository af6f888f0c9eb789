"""The figure of Stability."""

from typing import Any

import numpy as np

from nlcl_app.exports.captions import caption
from nlcl_app.exports.figures.sheet import Sheet, line_style, tick_by_decade
from nlcl_app.exports.figures.style import INK
from nlcl_app.exports.request import Request
from nlcl_app.exports.waves import UNSTABLE, Chart, growth_range
from nlcl_app.styles import STYLES

_SHADE: dict[str, Any] = {"color": UNSTABLE, "alpha": 0.22, "linewidth": 0}
_GUIDE: dict[str, Any] = {"color": "#777", "linewidth": 0.7, "linestyle": ":"}


def stability(request: Request) -> Sheet:
    study, scenario, scales = request.stability(), request.scenario, request.scales
    verdict = "stable" if study.stable else "unstable"
    items = [
        f"{verdict} at q = {scales.text('density', study.density, 4)}",
        f"{STYLES[scenario.model].label} model",
        *caption(scenario, without=["dx", "method"]),
    ]
    sheet = Sheet(3, items, width=request.width, notes=study.warnings)
    growth, speed, regions = sheet.panels
    lengths = study.wavelengths * scales.factor("length")
    rates = study.growth * scales.factor("rate")
    look = line_style(scenario.model) | {"marker": "o" if scenario.road == "ring" else ""}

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
        tick_by_decade(panel.xaxis)

    sheet.title(regions, "Where traffic breaks up")
    chart = Chart.of(study)
    regions.fill(*chart.region, label="unstable", **_SHADE)
    regions.plot(*chart.threshold, color=UNSTABLE, linewidth=1)
    regions.plot(*chart.scenario, "o", color=INK, label="this scenario", clip_on=False)
    regions.set(xlim=(0, chart.densest), xlabel=scales.title("density"))
    regions.set(ylim=(0, chart.latest), ylabel=scales.title("time", "reaction time τ"))
    return sheet
