"""The whole run at a glance: a heat map for each model."""

from dash import html
from dash.development.base_component import Component

from nlcl_app.page.views.parts import model_caption
from nlcl_app.page.widgets import attributes, plot
from nlcl_core.scenario import NONLOCAL_MODELS


def layout() -> list[Component]:
    hint = "Each thin line is a car. Click a map to go to that time."
    keys = [html.Span(hint), html.Span(id="heat-key", className="key")]
    return [
        html.Div([*map(_panel, NONLOCAL_MODELS)], className="card panels"),
        html.Div(keys, className="keys"),
    ]


def _panel(model: str) -> Component:
    heat = html.Div([plot(f"heat-{model}"), html.Div(className="now")], className="heat")
    return html.Figure(
        [model_caption(model), heat], className="panel", **attributes(data_panel=model)
    )
