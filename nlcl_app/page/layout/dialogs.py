"""Drawing, uploading, sharing, and a word about the model."""

from dash import html
from dash.development.base_component import Component

from nlcl_app.page.widgets import attributes, button, dialog, labelled, native_input, plot

_ABOUT = (
    "Traffic runs to the right, with density q. A driver reads V2(q) from the road ahead, averages "
    "it with the weights γ, and turns that average w into a speed V1(w).",
    "“V1 ≡ Id” and “V2 ≡ Id” are the two classical models, in which the step after or before the "
    "average does nothing. By default their other step holds the whole speed law.",
    "The paper: J. Friedrich, S. Göttlich, A. Keimer and L. Pflug, “Conservation laws with "
    "nonlocality in density and velocity and their applicability in traffic flow modelling”. It "
    "varies ε and α one at a time; using both at once is our extension.",
)


def dialogs() -> list[Component]:
    about = dialog("about", "About the model", [*map(html.P, _ABOUT)], [], "Close")
    return [_draw(), _upload(), _share(), about]


def _draw() -> Component:
    parts = [
        html.P("Drag across the road. By keyboard, ← → move the pen and ↑ ↓ change the density."),
        html.Canvas(
            id="draw-canvas",
            tabIndex=0,
            role="slider",
            **attributes(aria_label="Density under the pen", aria_valuemin="0", aria_valuenow="0"),
        ),
    ]
    actions = [button("Empty the road", "draw-clear"), button("Use it", "draw-use", "primary")]
    return dialog("draw", "Draw the initial density", parts, actions, "Cancel")


def _upload() -> Component:
    scales = [
        labelled("Jam density, in the file's units", "jam_density", placeholder="such as 150"),
        labelled("Length that counts as 1", "unit_length", placeholder="such as 2"),
    ]
    fit = native_input("upload-fit", "checkbox", role="switch")
    parts = [
        html.P(
            "Two columns, position and density, as CSV, TSV, text or xlsx. Points are joined by "
            "straight lines, and a repeated position makes a jump."
        ),
        labelled("File", "profile-file", "file"),
        html.Div(scales, className="pair"),
        html.P(id="upload-error", className="problem", role="alert", hidden=True),
        html.Div(
            [
                plot("upload-preview"),
                html.P(id="upload-notes", className="meaning"),
                html.Label([fit, "Fit the window and the grid to it"], className="switch"),
            ],
            id="upload-result",
            hidden=True,
        ),
    ]
    actions = [button("Use it", "upload-use", "primary")]
    return dialog("upload", "Upload a profile", parts, actions, "Cancel")


def _share() -> Component:
    parts = [
        html.P(id="share-status", role="status"),
        labelled("Link to this screen", "share-link", readOnly=True),
        labelled("For a course page", "share-embed", readOnly=True),
        html.P(id="share-sites", className="meaning"),
    ]
    return dialog("share", "Share", parts, [button("Copy the embed code", "share-copy")], "Close")
