"""Local limit for a paper: its table, its figure and its LaTeX."""

from typing import TYPE_CHECKING

import numpy as np

from nlcl_app.exports import Columns, Request
from nlcl_app.exports.captions import caption
from nlcl_app.exports.latex import comments, orders_table
from nlcl_app.exports.scene import moment
from nlcl_app.plots import fitted
from nlcl_app.studies.study import Download
from nlcl_core import LocalLimit

if TYPE_CHECKING:
    from nlcl_app.exports.figures.sheet import Sheet


def _columns(study: LocalLimit, request: Request) -> Columns:
    yield "eta", "length", study.eta
    yield "resolved", None, study.resolved.astype(int)
    yield from ((f"distance_{m}", "count", study.distance[m]) for m in request.shown)
    yield from ((f"variation_{m}", "density", study.total_variation[m]) for m in request.shown)


def _figure(study: LocalLimit, request: Request) -> "Sheet":
    # matplotlib is slow to import.
    from nlcl_app.exports.figures import sheet as paper

    scenario, scales = request.scenario, request.scales
    items = [moment(request, scenario.t_end), *caption(scenario, without=["eta"])]
    sheet = paper.Sheet(
        2, [*items, "evidence, not proof"], width=request.width, notes=study.warnings
    )
    distance, variation = sheet.panels
    sheet.title(distance, "Distance from the local model")
    sheet.title(variation, "Total variation")
    eta, mass, density = (
        study.eta * scales.factor("length"),
        *map(scales.factor, ("count", "density")),
    )
    for index, model in enumerate(study.distance):
        if model in request.shown:
            look, label = paper.dotted_style(model, index), fitted(model, "rate", study.rate[model])
            look["markersize"] = 6 - 1.3 * index  # so that all show where they coincide
            gaps = mass * np.maximum(study.distance[model], paper.LOG_FLOOR)
            distance.loglog(eta, gaps, label=label, **look)
            variation.semilogx(eta, density * study.total_variation[model], **look)
    variation.axhline(
        density * study.local_total_variation, label="Local", **paper.line_style("local")
    )
    distance.set_ylabel(scales.title("count", "L¹ distance"))
    variation.set_ylabel(scales.title("density", "∫ |∂q/∂x| dx"))
    for panel in sheet.panels:
        if not study.resolved.all():
            edges = (eta[-1] / 1.15, eta[~study.resolved][0] * 1.15)
            panel.axvspan(*edges, color="#eee", zorder=0, label="η not resolved by the grid")
        panel.set_xlabel(scales.title("length", "look-ahead η"))
        paper.tick_at(panel.xaxis, eta)
    paper.tick_by_decade(distance.yaxis)
    paper.hide_rounding(variation, density)
    return sheet


def _latex(study: LocalLimit, request: Request) -> str:
    scenario = request.scenario
    about = ["against the local model", *caption(scenario, without=["eta"])]
    return orders_table(
        request,
        comments(request, [moment(request, scenario.t_end), *about], request.shown),
        (r"$\eta$", "$L^1$ distance", "rate"),
        study.eta,
        {model: study.distance[model] for model in request.shown},
        study.rate,
        dict.fromkeys(request.shown, study.resolved),
        r"the grid does not resolve $\eta$",
    )


DOWNLOADS = (
    Download("table", _columns),
    Download("figure", _figure),
    Download("latex", _latex, "Distances and rates"),
)
