"""The distance from the local model as η → 0."""

from dash import html
from dash.development.base_component import Component

from nlcl_app.page.views.parts import captioned, results_table
from nlcl_app.page.views.study import study_bar


def layout() -> list[Component]:
    plots = [
        captioned(
            "limit-distance",
            ["Distance from the local model", html.Span(id="limit-key", className="key")],
        ),
        captioned(
            "limit-variation", ["Total variation", html.Span(id="variation-key", className="key")]
        ),
    ]
    findings = [html.P(id="limit-verdict"), results_table("limit")]
    return [
        study_bar("limit", "etas", "Look-ahead distances η"),
        html.Div(plots, className="study-plots"),
        html.Div(findings, className="card findings"),
    ]
