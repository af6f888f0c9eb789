"""Parts that several views share."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from nlcl_app.equations import speed_law
from nlcl_app.page.widgets import attributes, equation, plot, swatch
from nlcl_app.styles import PLAIN_NAMES, STYLES
from nlcl_core import Scenario

_MEASURES = (
    "From the start up to the time shown. Delay is the time lost against driving at the free "
    "speed. The travel time is the mean from one end of the road to the other."
)


def model_caption(model: str) -> Component:
    law = equation(model, speed_law(Scenario(), model))
    name = html.Button(
        [swatch(model), html.Strong(PLAIN_NAMES[model]), html.Small(STYLES[model].label)],
        className="model-name",
        title="Hide this model",
        **attributes(data_model=model),
    )
    count = html.Span(className="count", **attributes(data_model=model))
    measures = html.Span(className="measures", title=_MEASURES, **attributes(data_model=model))
    return html.Figcaption([name, law, measures, count], className="model-caption")


def captioned(element_id: str, caption: Any) -> Component:
    return html.Figure([html.Figcaption(caption), plot(element_id)], className="card")


def results_table(view: str) -> Component:
    label = attributes(aria_label="Results as a table")
    table = html.Table(id=f"{view}-table")
    return html.Div(table, className="results", tabIndex=0, role="region", **label)
