"""The three models side by side, each over its road of cars, and their differences."""

from dash import html
from dash.development.base_component import Component

from nlcl_app.page.views.parts import model_caption
from nlcl_app.page.widgets import attributes, plot
from nlcl_core.scenario import NONLOCAL_MODELS


def layout() -> list[Component]:
    meaning = html.Small(" The area between two curves is their L¹ distance.")
    title = html.Span(["Difference from the general model.", meaning])
    difference = [
        html.Figcaption([title, html.Span(id="l1", className="key")]),
        plot("plot-difference"),
    ]
    keys = [html.Span(id="line-key", className="key"), html.Span(id="car-key", className="key")]
    return [
        html.Div([*map(_panel, NONLOCAL_MODELS)], id="panels", className="card panels"),
        html.Div(keys, className="keys"),
        html.P(id="coincidence", hidden=True),
        html.Figure(difference, id="difference", className="card"),
    ]


def _panel(model: str) -> Component:
    road = html.Div(
        [html.Canvas(id=f"cars-{model}"), html.Span(id=f"driver-{model}", className="driver")],
        id=f"road-{model}",
        className="road",
    )
    signs = html.Div(id=f"signs-{model}", className="signs")
    return html.Figure(
        [model_caption(model), plot(f"plot-{model}"), html.Div([road, signs], className="roadway")],
        className="panel",
        **attributes(data_panel=model),
    )
