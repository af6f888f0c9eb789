"""The top bar and its menus."""

from collections.abc import Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from nlcl_app.equations import conservation_law
from nlcl_app.page.layout.downloads import downloads
from nlcl_app.page.presets import EXAMPLES
from nlcl_app.page.views import View
from nlcl_app.page.widgets import attributes, button, equation, menu, native_input
from nlcl_core import Scenario


def header(lessons: list[dict[str, Any]], views: Sequence[View]) -> Component:
    examples = [
        _entry(example["title"], example["note"], data_example=index)
        for index, example in enumerate(EXAMPLES)
    ]
    examples += [
        html.Hr(),
        _entry("Open a scenario…", "A TOML or JSON file that you saved", id="open-scenario"),
        native_input("scenario-file", "file", hidden=True),
    ]
    chapters = [
        _entry(f"{number}. {lesson['title']}", lesson["question"], data_lesson=lesson["name"])
        for number, lesson in enumerate(lessons, 1)
    ]
    chapters += [html.Hr(), _entry("About the model", "Its notation, and the paper", id="about")]
    actions = [
        menu("Examples", "examples", examples),
        menu("Lessons", "lessons", chapters),
        button("Share", "share"),
        menu("Download", "downloads", downloads(views)),
        button("Controls", "all-controls", aria_pressed="false"),
        button("Present", "present"),
    ]
    return html.Header(
        [
            html.H1(["nlcl", html.Span("traffic that looks ahead")]),
            html.Div(
                equation("header", conservation_law(Scenario(), "general")), className="equation"
            ),
            html.Nav(actions, **attributes(aria_label="Menus")),
            html.P("Space plays · ← → step · Esc leaves", id="present-keys"),
            html.A("Open in full ↗", id="open-in-full", href="./", target="_blank"),
        ]
    )


def _entry(title: str, note: str, **others: Any) -> Component:
    return html.Button([title, html.Small(note)], className="entry", **attributes(**others))
