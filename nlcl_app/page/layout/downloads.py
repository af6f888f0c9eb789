"""The Download menu. assets/js/controls/downloads.js shows the rows that apply."""

from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component

from nlcl_app.page.views import View
from nlcl_app.page.widgets import attributes, button, native_input, select

_FIGURE = {"svg": "SVG", "png": "PNG", "pdf": "PDF"}
_WIDTHS = {"full": "Full page", "column": "One column"}
_TABLE = {"csv": "CSV", "dat": "pgfplots"}


def downloads(views: Sequence[View]) -> list[Component]:
    width = select("screen-width", _WIDTHS, data_screen="width")
    real = native_input("download-real-units", "checkbox", role="switch", defaultChecked=True)
    on_road = "compare spacetime"
    ours = " ".join(view.name for view in views if view.drawn_by != "user")
    in_ours = attributes(data_views=ours)
    return [
        html.H2("This view", **in_ours),
        _row("Figure", "view", _FIGURE, only=ours),
        html.Label([html.Span("Figure width"), width], className="download-row", **in_ours),
        _row("Table", "view", _TABLE, only=ours),
        _needing(
            "units", html.Label([real, "Tables in real units"], className="switch download-row")
        ),
        _row("Errors and orders", "convergence", {"tex": "LaTeX"}, only="convergence"),
        _row("Distances and rates", "limit", {"tex": "LaTeX"}, only="limit"),
        _row("Growth rates", "stability", {"tex": "LaTeX"}, only="stability"),
        _row("The map", "stability-map", _TABLE, only="stability"),
        _row("Curves", "sweep-curves", _TABLE, only="sweep"),
        _needing(
            "objects",
            _row("Delay and queues", "measures", _TABLE, only=on_road),
            _row("Delay and queues", "sweep-measures", _TABLE, only="sweep"),
            _row("On the road", "road", _TABLE, only=on_road),
        ),
        _row("Errors", "measured-errors", _TABLE, only="measured"),
        _row("Cars", "cars", _FIGURE, only=on_road),
        _row("Cars' table", "cars", _TABLE, only=on_road),
        _needing("counter", _row("Counter", "counter", _TABLE, only=on_road)),
        _row("Animation", "compare", {"html": "HTML", "gif": "GIF"}, only="compare"),
        html.H2(["One model: ", html.Span(id="download-model")]),
        _row("This moment", "moment", _TABLE),
        _row("Whole run", "run", {"csv": "CSV", "npz": "NPZ"}),
        html.H2("To repeat it"),
        _row("Scenario", "scenario", {"toml": "TOML", "py": "Python"}),
    ]


def _needing(what: str, *rows: Component) -> Component:
    return html.Div(list(rows), id=f"downloads-with-{what}", hidden=True)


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
