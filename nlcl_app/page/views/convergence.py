"""The error of both methods against the cell width."""

from dash import html
from dash.development.base_component import Component

from nlcl_app.page.views.parts import captioned, results_table, study_bar


def layout() -> list[Component]:
    key = html.Span(id="convergence-key", className="key")
    plots = [
        captioned("convergence-error", ["Error at the final time", key]),
        captioned("convergence-cost", "What that accuracy costs"),
    ]
    findings = [html.P(id="convergence-verdict"), results_table("convergence")]
    return [
        study_bar("convergence", "grids", "Cell widths Δx"),
        html.Div(plots, className="study-plots"),
        html.Div(findings, className="card findings"),
    ]
