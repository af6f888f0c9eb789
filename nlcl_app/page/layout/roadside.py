"""What stands on the road, and the units. assets/js/views/road fills these."""

from dash import html
from dash.development.base_component import Component

from nlcl_app.page.widgets import attributes, button, native_input, problem, select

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


def _box(label: str, element_id: str, **others: str) -> Component:
    """The script writes the unit between the label and the box."""
    return html.Label([f"{label} ", html.Small(), native_input(element_id, "text", **others)])


def short_form() -> Component:
    """What a traffic engineer says first about a road. It shows once a scenario has units."""
    boxes = {
        "road-length": ("Length", "Such as 800, or 3 km"),
        "units-speed": ("Free speed", "The speed on an empty road"),
        "units-density": ("Jam density", "How many vehicles a standing queue holds"),
        "road-demand": ("Demand", "The flow that arrives: a number, a formula in t, or a table"),
        "road-duration": ("Duration", "Such as 600, or 10 min"),
    }
    fields = [
        _box(label, element_id, title=meaning, aria_describedby="road-form-error")
        for element_id, (label, meaning) in boxes.items()
    ]
    return html.Div(
        [
            html.Div([html.Strong("The road"), html.Small(id="road-capacity")], className="title"),
            html.Div(fields, className="object-fields"),
            problem("road-form"),
            add_buttons(),
        ],
        id="road-form",
        role="group",
        hidden=True,
        **attributes(aria_label="The road"),
    )


def new_road() -> Component:
    meaning = "Start a road in metres, seconds and vehicles an hour. Undo brings this one back."
    return button("Build a real road", "new-road", "without-units", title=meaning)


def objects() -> list[Component]:
    formulas = "A number may have its own unit, as 2 min does, or be a formula in your parameters."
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
    length = _box("A bare length of 1", "units-length")
    meaning = (
        "With units, any number may be a quantity, such as 3 km. In a formula a bare number is a "
        "multiple of this length, of the free speed or of the jam density."
    )
    return html.Div(
        [
            html.Label("Units", htmlFor="units-system"),
            select("units-system", systems, aria_describedby="units-meaning units-error"),
            html.Div(length, id="units-scales", className="object-fields", hidden=True),
            html.P(meaning, id="units-meaning", className="meaning"),
            problem("units"),
        ],
        className="field",
    )
