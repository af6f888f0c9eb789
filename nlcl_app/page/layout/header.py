"""The top bar and its menus."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from nlcl_app.page.presets import EXAMPLES
from nlcl_app.page.widgets import attributes, button, menu, native_input, typeset

_FIGURE = {"svg": "SVG", "png": "PNG", "pdf": "PDF"}
_TABLE = {"csv": "CSV", "dat": "pgfplots"}


def header(lessons: list[dict[str, Any]]) -> Component:
    examples = [
        _entry(example["title"], example["note"], data_example=index)
        for index, example in enumerate(EXAMPLES)
    ]
    examples += [
        html.Hr(),
        _entry("Open a scenario…", "A TOML or JSON file that you saved", id="open-scenario"),
        native_input("scenario-file", "file", hidden=True, accept=".toml,.json"),
    ]
    chapters = [
        _entry(f"{number}. {lesson['title']}", lesson["question"], data_lesson=lesson["name"])
        for number, lesson in enumerate(lessons, 1)
    ]
    actions = [
        menu("Examples", "examples", examples),
        menu("Lessons", "lessons", chapters),
        button("Share", "share"),
        menu("Download", "downloads", _downloads()),
        button("Controls", "all-controls", aria_pressed="false"),
        button("Present", "present"),
    ]
    return html.Header(
        [
            html.H1(["nlcl", html.Span("traffic that looks ahead")]),
            html.Div(typeset("∂ₜq + ∂ₓ(q V₁(γ∗V₂(q))) = 0"), className="equation"),
            html.Nav(actions, **attributes(aria_label="Menus")),
            html.P("Space plays · ← → step · Esc leaves", id="present-keys"),
            html.A("Open in full ↗", id="open-in-full", href="./", target="_blank"),
        ]
    )


def _entry(title: str, note: str, **others: Any) -> Component:
    return html.Button([title, html.Small(note)], className="entry", **attributes(**others))


def _downloads() -> list[Component]:
    return [
        html.H2("This view"),
        _row("Figure", "view", _FIGURE),
        _row("Table", "view", _TABLE),
        _row("Curves", "sweep-curves", _TABLE, only="sweep"),
        _row("Cars", "cars", {"svg": "SVG", "png": "PNG", "csv": "CSV"}, only="compare spacetime"),
        _row("Animation", "compare", {"html": "HTML", "gif": "GIF"}, only="compare"),
        html.H2(["One model: ", html.Span(id="download-model")]),
        _row("This moment", "moment", _TABLE),
        _row("Whole run", "run", {"csv": "CSV", "npz": "NPZ"}),
        html.H2("To repeat it"),
        _row("Scenario", "scenario", {"toml": "TOML", "py": "Python"}),
    ]


def _row(label: str, subject: str, formats: dict[str, str], only: str = "") -> Component:
    buttons = [
        button(
            name,
            f"download-{subject}-{extension}",
            data_subject=subject,
            data_format=extension,
            aria_label=f"{label} as {name}",
        )
        for extension, name in formats.items()
    ]
    views = attributes(data_views=only) if only else {}
    return html.Div([html.Span(label), *buttons], className="download-row", **views)
