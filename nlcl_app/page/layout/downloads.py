"""The Download menu. assets/js/controls/downloads.js shows the rows that apply."""

from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component

from nlcl_app.page.views import Offer, View
from nlcl_app.page.widgets import attributes, button, native_input, select

_FIGURE = {"svg": "SVG", "png": "PNG", "pdf": "PDF"}
_WIDTHS = {"full": "Full page", "column": "One column"}
_TABLE = {"csv": "CSV", "dat": "pgfplots"}
_FORMATS = {"figure": _FIGURE, "table": _TABLE, "latex": {"tex": "LaTeX"}}


def downloads(views: Sequence[View]) -> list[Component]:
    width = select("screen-width", _WIDTHS, data_screen="width")
    on_road = "compare spacetime"
    with_figure, with_table = (_views_with(kind, views) for kind in ("figure", "table"))
    with_any = " ".join(view.name for view in views if view.drawn_by == "script" or view.offers)
    return [
        html.H2("This view", **attributes(data_views=with_any)),
        _row("Figure", "view", _FIGURE, only=with_figure),
        html.Label(
            [html.Span("Figure width"), width],
            className="download-row",
            **attributes(data_views=with_figure),
        ),
        _row("Table", "view", _TABLE, only=with_table),
        _needing("units", _switch("real-units", "Tables in real units")),
        _switch("warnings", "Warnings in tables"),
        *(
            _row(offer.label, offer.subject, _FORMATS[offer.kind], only=view.name)
            for view in views
            for offer in view.offers
            if offer.label
        ),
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


def _views_with(kind: str, views: Sequence[View]) -> str:
    """Those that have a table, or a figure, of their own."""
    return " ".join(
        view.name
        for view in views
        if view.drawn_by == "script" or Offer(kind, view.name) in view.offers
    )


def _switch(name: str, label: str) -> Component:
    box = native_input(f"download-{name}", "checkbox", role="switch", defaultChecked=True)
    return html.Label([box, label], className="switch download-row")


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
