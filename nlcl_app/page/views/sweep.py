"""One parameter over a list of values."""

from dash import html
from dash.development.base_component import Component

from nlcl_app.page.views.parts import captioned, study_bar
from nlcl_app.page.widgets import select
from nlcl_core.formula import PARAMETERS, SYMBOLS


def layout() -> list[Component]:
    parameter = select(
        "screen-sweep", {key: SYMBOLS[key] for key in PARAMETERS}, data_screen="sweep"
    )
    plots = [
        captioned(
            "sweep-curves",
            [html.Span(id="sweep-model"), html.Span(id="sweep-key", className="key")],
        ),
        captioned("sweep-peak", "Peak density"),
        captioned("sweep-centre", "Centre of the jam"),
    ]
    return [
        study_bar("sweep", "values", "over", html.Label(["Vary", parameter])),
        html.Div(plots, className="sweep-plots"),
    ]
