"""What stands on the road, and the units. assets/js/views/road fills these."""

from dash import html
from dash.development.base_component import Component

from nlcl_app.page.widgets import attributes, native_input, problem, select

_ADDABLE = {
    "light": "Light",
    "zone": "Speed limit",
    "entrance": "On-ramp",
    "exit": "Exit",
    "counter": "Counter",
}
_SIGN_KEYS = (
    "On the road, drag a sign to move it and click it to edit it. By keyboard, ← → move it, "
    "Enter edits it and Delete removes it."
)


def add_buttons(*, named: bool = False) -> Component:
    """The page has several such rows; one is `named`, with ids."""
    buttons = [
        html.Button(
            f"+ {label}",
            **attributes(data_add=what, aria_label=f"Add {label.lower()}"),
            **(attributes(id=f"add-{what}") if named else {}),
        )
        for what, label in _ADDABLE.items()
    ]
    return html.Div(buttons, className="adding")


def objects() -> list[Component]:
    formulas = "A number may be a formula in your own parameters. Formulas have no units."
    return [
        html.Div(id="objects"),
        add_buttons(),
        html.P(_SIGN_KEYS, id="sign-keys", className="meaning"),
        html.P(formulas, className="meaning"),
    ]


def popup() -> Component:
    adding = html.Div([html.Strong(id="road-adding-title"), add_buttons()], id="road-adding")
    return html.Div(
        [html.Div(id="road-editing"), adding],
        id="road-popup",
        role="dialog",
        hidden=True,
        **attributes(aria_label="On the road"),
    )


def units() -> Component:
    systems = {"": "None", "metric": "Metric", "us": "US"}
    scales = {"length": "Length", "speed": "Speed", "density": "Density"}
    boxes = [
        html.Label([f"{label} ", html.Small(), native_input(f"units-{kind}")])
        for kind, label in scales.items()
    ]
    meaning = "What 1 stands for. It changes what is shown, and no result. Formulas have no units."
    return html.Div(
        [
            html.Label("Units", htmlFor="units-system"),
            select("units-system", systems, aria_describedby="units-meaning units-error"),
            html.Div(boxes, id="units-scales", className="object-fields", hidden=True),
            html.P(meaning, id="units-meaning", className="meaning"),
            problem("units"),
        ],
        className="field",
    )
