"""A recording beside its replay, and the fit. assets/js/views/measured draws it."""

from dash import html
from dash.development.base_component import Component

from nlcl_app.page.views.parts import captioned, results_table
from nlcl_app.page.widgets import attributes, button, dialog, labelled, native_input, plot, select

_MAPS = {"measured": "Measured", "predicted": "Predicted", "difference": "Predicted − measured"}
_HOLD_OUTS = {"0.25": "the last quarter", "0.5": "the second half", "0.75": "three quarters"}
_UNITS = {
    "x": ("Positions are in", "m, or a spacing: 20 ft"),
    "t": ("Times are in", "s, or a spacing: 5 s"),
    "density": ("Densities are in", "such as veh/km"),
    "flow": ("Flows are in", "such as veh/h"),
    "speed": ("Speeds are in", "such as km/h"),
}
_CROPS = {"x-0": "Keep from (m)", "x-1": "to (m)", "t-0": "Keep from (s)", "t-1": "to (s)"}


def layout() -> list[Component]:
    maps = [
        html.Figure([html.Figcaption(title), plot(f"measured-{name}")], className="panel")
        for name, title in _MAPS.items()
    ]
    hint = "Cars drive to the right. Above the dashed line lies the held-out part."
    keys = [html.Span(hint), html.Span(id="measured-key", className="key")]
    place = [
        html.Label(["Density at", select("measured-place", {})], className="inline"),
        html.Span(id="measured-lines", className="key"),
    ]
    findings = [
        html.P(id="measured-verdict", **attributes(aria_live="polite")),
        results_table("measured"),
        html.P(id="measured-values", className="meaning"),
    ]
    curves = html.Details(
        [
            html.Summary("How firmly the recording fixes each value"),
            html.P("The error on the fitted part, as the others adjust.", className="meaning"),
            html.Div(id="measured-curves"),
        ],
        id="measured-firmness",
        className="card",
        hidden=True,
    )
    return [
        _source_bar(),
        _fit_bar(),
        _crop_offer("measured"),
        html.Div(
            [html.Div(maps, id="measured-maps"), html.Div(keys, className="keys")],
            className="card maps",
        ),
        html.Div(
            [captioned("measured-series", place), html.Div(findings, className="card verdict")],
            id="measured-results",
        ),
        curves,
        _dialog(),
    ]


def _source_bar() -> Component:
    source = html.P([html.Strong(id="measured-name"), html.Small(id="measured-extent")])
    sliders = [
        _slider("free_speed", "Free speed", "km/h", "How fast cars drive on an empty road"),
        _slider("jam", "Jam density", "veh/km", "The density at which all lanes stand still"),
    ]
    parts = [source, button("Upload or crop…", "measured-upload"), *sliders]
    return html.Div(parts, id="measured-source")


def _slider(key: str, label: str, unit: str, meaning: str) -> Component:
    parts = [
        html.Label(label, htmlFor=f"measured-{key}"),
        native_input(f"measured-{key}", "range", min=5, max=200, step="any"),
        native_input(f"measured-{key}-box", inputMode="decimal", aria_label=f"{label} in {unit}"),
        html.Small(unit),
    ]
    return html.Div(parts, className="inline scale", title=meaning)


def _fit_bar() -> Component:
    hold_out = select("screen-hold_out", _HOLD_OUTS, data_screen="hold_out")
    meaning = "The fit never sees this part, so it is a fair test"
    parts = [
        button("Fit", "measured-fit", "primary"),
        html.Div(id="measured-vary", role="group", **attributes(aria_label="What the fit varies")),
        html.Label(["Hold out", hold_out], className="inline", title=meaning),
        html.Progress(id="measured-progress", **attributes(aria_label="Progress of the fit")),
        button("Open as a scenario", "measured-open", title="This model, with the measured ends"),
    ]
    return html.Div(parts, id="measured-bar")


def _crop_offer(prefix: str) -> Component:
    parts = [html.P(id=f"{prefix}-undercount"), button("Crop the ends", f"{prefix}-crop-ends")]
    return html.Div(parts, id=f"{prefix}-offer", className="offer", hidden=True)


def _dialog() -> Component:
    rows = {"": "", "places": "a place", "times": "a time"}
    directions = {"": "higher positions", "decreasing": "lower positions"}
    units = [
        labelled(label, f"recording-{key}", placeholder=example, data_hint=key)
        for key, (label, example) in _UNITS.items()
    ]
    choices = [
        html.Label([label, select(f"recording-{key}", options, data_hint=key)], className="stacked")
        for key, label, options in (
            ("rows", "Each row is", rows),
            ("direction", "Cars drive to", directions),
        )
    ]
    crops = [labelled(label, f"recording-crop-{key}") for key, label in _CROPS.items()]
    parts = [
        html.P(
            "A matrix of densities, a table from detectors, or trajectories, as CSV, text, xlsx "
            "or npy, gzipped or not. Links do not hold the file."
        ),
        labelled("File", "recording-file", "file"),
        html.Div(id="recording-columns", className="recording-fields"),
        html.Div([*units, *choices], id="recording-units", className="recording-fields"),
        html.P(id="recording-error", className="problem", role="alert", hidden=True),
        html.Div(crops, id="recording-crop", className="recording-fields"),
        _crop_offer("recording"),
        html.Div(
            [plot("recording-preview"), html.P(id="recording-notes", className="meaning")],
            id="recording-result",
        ),
    ]
    actions = [
        button("Back to the example", "recording-example"),
        button("Use it", "recording-use", "primary"),
    ]
    return dialog("recording", "A recording of traffic", parts, actions, "Cancel")
