"""Convergence for a paper: its table, its figure and its LaTeX."""

from typing import TYPE_CHECKING

import numpy as np

from nlcl_app.exports import Columns, Request
from nlcl_app.exports.captions import caption, setting
from nlcl_app.exports.latex import comments, orders_table
from nlcl_app.exports.scene import moment
from nlcl_app.plots import fitted
from nlcl_app.studies.study import Download
from nlcl_app.styles import STYLES
from nlcl_core import Convergence

if TYPE_CHECKING:
    from nlcl_app.exports.figures.sheet import Sheet


def _columns(study: Convergence, request: Request) -> Columns:
    yield "dx", "length", study.dx
    yield from ((f"error_{method}", "count", errors) for method, errors in study.error.items())
    yield from ((f"seconds_{method}", None, times) for method, times in study.seconds.items())


def _figure(study: Convergence, request: Request) -> "Sheet":
    # matplotlib is slow to import.
    from nlcl_app.exports.figures import sheet as paper

    scenario, scales = request.scenario, request.scales
    items = [
        moment(request, scenario.t_end),
        f"{STYLES[scenario.model].label} model",
        *caption(scenario, without=["dx", "method"]),
        f"reference: {STYLES[study.reference_method].label} at "
        + setting("dx", study.reference_dx, scales),
    ]
    sheet = paper.Sheet(2, items, width=request.width, notes=study.warnings)
    by_grid, by_time = sheet.panels
    sheet.title(by_grid, "Error at the final time")
    sheet.title(by_time, "What that accuracy costs")
    dx, mass = study.dx * scales.factor("length"), scales.factor("count")
    for index, (method, errors) in enumerate(study.error.items()):
        errors, look = mass * np.maximum(errors, paper.LOG_FLOOR), paper.dotted_style(method, index)
        by_grid.loglog(dx, errors, label=fitted(method, "order", study.order[method]), **look)
        by_time.loglog(np.maximum(study.seconds[method], 1e-6), errors, **look)
    for panel in sheet.panels:
        doubt = mass * max(study.reference_error, paper.LOG_FLOOR)
        panel.axhline(doubt, color="#777", lw=0.7, linestyle=":", label="doubt in the reference")
        panel.set_ylabel(scales.title("count", "L¹ error"))
        paper.tick_by_decade(panel.yaxis)
    by_grid.set_xlabel(scales.title("length", "cell width Δx"))
    by_time.set_xlabel("run time (s)")
    paper.tick_at(by_grid.xaxis, dx)
    paper.tick_by_decade(by_time.xaxis)
    return sheet


def _latex(study: Convergence, request: Request) -> str:
    scenario = request.scenario
    about = [
        f"{STYLES[scenario.model].label} model",
        *caption(scenario, without=["dx", "method"]),
        f"against {STYLES[study.reference_method].label} at "
        + setting("dx", study.reference_dx, request.scales),
    ]
    return orders_table(
        request,
        comments(request, [moment(request, scenario.t_end), *about], [scenario.model]),
        (r"$\Delta x$", "$L^1$ error", "order"),
        study.dx,
        study.error,
        study.order,
        study.trusted,
        "too near the reference's own error",
    )


DOWNLOADS = (
    Download("table", _columns),
    Download("figure", _figure),
    Download("latex", _latex, "Errors and orders"),
)
