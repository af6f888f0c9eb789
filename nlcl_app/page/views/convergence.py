"""The error of the chosen methods against the cell width."""

from dash import html
from dash.development.base_component import Component

from nlcl_app.page.views.parts import captioned, results_table
from nlcl_app.page.views.study import study_bar
from nlcl_app.page.widgets import attributes, native_input
from nlcl_app.styles import STYLES
from nlcl_core.solvers import METHODS


def layout() -> list[Component]:
    boxes = [
        html.Label([native_input(f"method-{m}", "checkbox", data_method=m), STYLES[m].label])
        for m in METHODS
    ]
    group = attributes(aria_label="Methods to compare")
    methods = html.Div(boxes, id="convergence-methods", role="group", **group)
    key = html.Span(id="convergence-key", className="key")
    plots = [
        captioned("convergence-error", ["Error at the final time", key]),
        captioned("convergence-cost", "What that accuracy costs"),
    ]
    findings = [html.P(id="convergence-verdict"), results_table("convergence")]
    return [
        study_bar("convergence", "grids", "Cell widths Δx", methods),
        html.Div(plots, className="study-plots"),
        html.Div(findings, className="card findings"),
    ]
