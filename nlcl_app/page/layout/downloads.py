"""The Download menu. assets/js/controls/downloads.js shows the rows that apply."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from nlcl_app.page.widgets import attributes, button

_FIGURE = {"svg": "SVG", "png": "PNG", "pdf": "PDF"}
_TABLE = {"csv": "CSV", "dat": "pgfplots"}


def downloads() -> list[Component]:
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
    views: dict[str, Any] = attributes(data_views=only) if only else {}
    return html.Div([html.Span(label), *buttons], className="download-row", **views)
