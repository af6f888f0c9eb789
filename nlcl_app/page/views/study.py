"""The bar above a study, and the controls that stand in it."""

from collections.abc import Mapping
from typing import Any

from dash import html
from dash.development.base_component import Component

from nlcl_app.page.widgets import attributes, button, native_input


def study_bar(view: str, *controls: Component) -> Component:
    """The controls, then progress and a way to cancel."""
    progress = html.Progress(
        id=f"{view}-progress", **attributes(aria_label="Progress of the study")
    )
    return html.Div(
        [*controls, progress, button("Cancel", f"{view}-cancel")], className="study-bar"
    )


def list_box(key: str, label: str) -> Component:
    """A list of values under a screen key; lists.py reads it."""
    box = native_input(f"screen-{key}", data_list=key)
    parts: list[Any] = [label, box, html.Span(id=f"{key}-unit")]
    return html.Label(parts, className="values")


def tick_boxes(key: str, id_prefix: str, label: str, choices: Mapping[str, str]) -> Component:
    """One or more choices under a screen key. `choices` maps values to labels."""
    boxes = [
        html.Label([native_input(f"{id_prefix}-{value}", "checkbox", data_choice=value), words])
        for value, words in choices.items()
    ]
    group = attributes(aria_label=label, data_choices=key)
    return html.Div(boxes, className="tick-boxes", role="group", **group)
