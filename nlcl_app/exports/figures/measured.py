"""Measured and predicted traffic, their difference, and both over time at one place."""

import numpy as np
from matplotlib import colormaps

from nlcl_app.exports.figures.sheet import SCALES, Sheet, line_style
from nlcl_app.exports.figures.style import INK
from nlcl_core.formula import SYMBOLS
from nlcl_core.studies import Fit, Replay, amount, real_values

_DENSITY, _TIME = "density (veh/km)", "time t (s)"


def replay_sheet(outcome: Fit | Replay, column: int, width: str) -> Sheet:
    traffic, predicted, scenario = outcome.traffic, outcome.predicted, outcome.scenario
    values = [
        f"{SYMBOLS.get(name, name.replace('_', ' '))} = {amount(name, value)}"
        for name, value in real_values(scenario).items()
    ]
    errors = [f"{name} {error:.3f}" for name, error in outcome.error.items()]
    caption = [f"V1 = {scenario.v1}", f"V2 = {scenario.v2}", f"kernel {scenario.kernel}", *values]
    caption += [] if scenario.model == "general" else [f"model {scenario.model}"]
    caption += [f"held-out error: {errors[0]}", *errors[1:]]
    made_up = [note for note in traffic.notes if note.startswith("Made up")]
    sheet = Sheet("abc;ddd", caption, width=width, notes=[*made_up, *outcome.warnings])
    *maps, series = sheet.panels

    difference = predicted - traffic.density
    top, most = np.nanmax([traffic.density, predicted]), max(np.nanmax(np.abs(difference)), 1e-9)
    low = np.nanmin([traffic.density, predicted])
    contents = (
        ("Measured", traffic.density, SCALES["density"], low, top),
        ("Predicted", predicted, SCALES["density"], low, top),
        ("Difference", difference, colormaps["RdBu_r"], -most, most),
    )
    for panel, (title, z, colours, least, highest) in zip(maps, contents, strict=True):
        image = panel.pcolormesh(
            traffic.x, traffic.t, z, cmap=colours, vmin=least, vmax=highest, rasterized=True
        )
        panel.axhline(outcome.held_out_from, color=INK, dashes=(4, 3), lw=0.8)
        panel.grid(False)
        panel.set(xlabel="position x (m)")
        sheet.title(panel, f"{title} (veh/km)")
        if panel is maps[0] or sheet.is_stacked:
            panel.set(ylabel=_TIME)
        else:
            panel.tick_params(labelleft=False)
        sheet.colour_bar(image, "", [panel])

    series.axvspan(outcome.held_out_from, traffic.t[-1], color="0.93", lw=0, label="Held out")
    series.plot(traffic.t, traffic.density[:, column], ".-", c=INK, lw=0.5, ms=2, label="Measured")
    series.plot(traffic.t, predicted[:, column], label="Predicted", **line_style(scenario.model))
    series.set(xlabel=_TIME, ylabel=_DENSITY, xlim=traffic.t[[0, -1]])
    sheet.title(series, f"At x = {traffic.x[column]:.6g} m")
    return sheet
