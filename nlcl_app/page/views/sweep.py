"""One parameter, formula or choice over a list of values."""

from dash import html
from dash.development.base_component import Component

from nlcl_app.page.views.parts import captioned
from nlcl_app.page.views.study import list_box, study_bar
from nlcl_app.page.widgets import attributes
from nlcl_app.styles import MEASURES
from nlcl_core.formula import PARAMETERS, SYMBOLS

_NAMES = {
    "kernel": "the kernel",
    "v1": "the law V1",
    "v2": "the reading V2",
    "initial": "the initial density",
    "upstream": "the arriving traffic",
    "downstream": "the density beyond",
    "model": "the model",
    "method": "the method",
    "compare": "the special cases",
    "road": "the road",
    "time_step": "the time step",
}


def _best(measure: str) -> Component:
    return html.Small(id=f"sweep-{measure}-best", className="best")


def layout() -> list[Component]:
    texts = [html.Option(name, value=key) for key, name in _NAMES.items()]
    groups = [
        html.Optgroup(
            [html.Option(SYMBOLS[key], value=key) for key in PARAMETERS], label="Sliders"
        ),
        html.Optgroup(id="sweep-objects", label="On the road"),
        html.Optgroup(id="sweep-own", label="Your parameters"),
        html.Optgroup(texts, label="Formulas and choices"),
        html.Optgroup(id="sweep-wider", label="Beyond the paper"),
    ]
    parameter = html.Select(groups, id="screen-sweep", **attributes(data_screen="sweep"))
    cut = html.Small("○ only the part within the window", id="sweep-cut", hidden=True)
    plots = [
        captioned(
            "sweep-curves",
            [html.Span(id="sweep-model"), html.Span(id="sweep-key", className="key")],
        ),
        *(
            captioned(f"sweep-{name}", [measure.title, _best(name)])
            for name, measure in MEASURES.items()
        ),
        captioned("sweep-passed", [html.Span(id="sweep-counter"), _best("passed")]),
        captioned("sweep-peak", "Peak density"),
        captioned("sweep-centre", ["Centre of the jam", cut]),
    ]
    return [
        study_bar("sweep", html.Label(["Vary", parameter]), list_box("values", "over")),
        html.Div(plots, id="sweep-plots", className="sweep-plots"),
    ]
