"""The bar above a study."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from nlcl_app.page.widgets import attributes, button, native_input


def study_bar(view: str, key: str, label: str, *controls: Any) -> Component:
    """A list of values under a screen key, with progress and a way to cancel."""
    values: list[Any] = [label, native_input(f"screen-{key}"), html.Span(id=f"{key}-unit")]
    return html.Div(
        [
            *controls,
            html.Label(values, className="values"),
            html.Progress(id=f"{view}-progress", **attributes(aria_label="Progress of the study")),
            button("Cancel", f"{view}-cancel"),
        ],
        className="study-bar",
    )
