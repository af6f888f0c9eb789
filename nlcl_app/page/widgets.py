"""Small parts of the page. They hold no state: the browser's scripts fill and watch them."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from nlcl_app.page.properties import FIRST_VALUES
from nlcl_core.scenario import SCREEN_KEYS

_INDICES = {"₁": "<mn>1</mn>", "₂": "<mn>2</mn>", "ₜ": "<mi>t</mi>", "ₓ": "<mi>x</mi>"}


class Native(Component):
    """A plain element, drawn by assets/components.js.

    Dash has no plain input, and its slider has no accessible name and rounds typed values.
    Only the sliders of properties.py have a `value`.
    """

    _namespace, _type = "nlcl", "Native"

    def __init__(self, tag: str, attributes: Mapping[str, Any], **properties: Any) -> None:
        self._prop_names = self.available_properties = ["id", "value", "tag", "attributes"]
        self._valid_wildcard_attributes = self.available_wildcard_properties = []
        super().__init__(tag=tag, attributes=dict(attributes), **properties)  # type: ignore[no-untyped-call]


class Start(Component):
    """Starts the browser's scripts with this configuration, once the layout is on the page."""

    _namespace, _type = "nlcl", "Start"

    def __init__(self, config: Mapping[str, Any]) -> None:
        self._prop_names = self.available_properties = ["config"]
        self._valid_wildcard_attributes = self.available_wildcard_properties = []
        super().__init__(config=dict(config))  # type: ignore[no-untyped-call]


def attributes(**values: Any) -> dict[str, Any]:
    """aria_label="…" as aria-label="…", which is no Python name."""
    return {name.replace("_", "-"): value for name, value in values.items()}


def native_input(element_id: str, kind: str = "text", **others: Any) -> Native:
    plain = {"autoComplete": "off", "autoCapitalize": "off", "spellCheck": False}
    shared = {"value": FIRST_VALUES[element_id]} if element_id in FIRST_VALUES else {}
    return Native("input", {"type": kind, **plain, **attributes(**others)}, id=element_id, **shared)


def as_mathml(laws: Sequence[str]) -> str:
    """Our own equations, such as v = V₁(γ∗q). A line may break between two."""
    texts = [*(f"{law}," for law in laws[:-1]), laws[-1]]
    return " ".join(f"<math>{_symbols(text)}</math>" for text in texts)


def _symbols(law: str) -> str:
    parts = []
    for gap, symbol, index in re.findall(r"((?<=[q)]) (?=[fVwγ]))?(\S)([₁₂ₜₓ]?)", law):
        spacing = ' stretchy="false" lspace="0" rspace="0"' if symbol in "()∂∗" else ""
        part = f"<mi>{symbol}</mi>" if symbol.isalpha() else f"<mo{spacing}>{symbol}</mo>"
        part = f"<mn>{symbol}</mn>" if symbol.isdigit() else part
        parts += ['<mspace width="0.17em"></mspace>'] if gap else []
        parts.append(f"<msub>{part}{_INDICES[index]}</msub>" if index else part)
    return "".join(parts)


def equation(name: str, laws: Sequence[str]) -> Native:
    """The default scenario's, until a picture brings another under this name."""
    markup = {"dangerouslySetInnerHTML": {"__html": as_mathml(laws)}}
    return Native("span", {"className": "law", "data-equation": name, **markup})


def button(label: Any, element_id: str, kind: str = "", **others: Any) -> Component:
    return html.Button(label, id=element_id, className=kind, type="button", **attributes(**others))


def menu(label: str, element_id: str, items: list[Any]) -> Component:
    body = html.Div(items, className="menu-items")
    return html.Details([html.Summary(label), body], id=element_id, className="menu")


def switch(label: str, key: str, meaning: str) -> Component:
    assert key in SCREEN_KEYS
    box = native_input(f"screen-{key}", "checkbox", role="switch", data_screen=key)
    return html.Label([box, label], className="switch", title=meaning)


def select(element_id: str, options: Mapping[str, str], **others: Any) -> Component:
    """`options` maps values to labels."""
    choices = [html.Option(label, value=value) for value, label in options.items()]
    return html.Select(choices, id=element_id, **attributes(**others))


def problem(key: str) -> Component:
    """The place for an error about one key, beside its control."""
    return html.P(id=f"{key}-error", className="problem", hidden=True)


def plot(element_id: str, kind: str = "") -> Component:
    label = attributes(aria_label="A plot, not yet drawn")
    return html.Div(id=element_id, className=f"plot {kind}", role="img", **label)


def swatch(name: str) -> Component:
    """A sample of a line; the browser draws it in the theme's colours."""
    return html.Span(className="swatch", **attributes(data_line=name))


def dialog(name: str, title: str, parts: list[Any], actions: list[Any], close: str) -> Component:
    closing = button(close, f"{name}-close", data_closes=f"{name}-dialog")
    return html.Dialog(
        [
            html.H2(title, id=f"{name}-title"),
            *parts,
            html.Div([closing, *actions], className="buttons"),
        ],
        id=f"{name}-dialog",
        **attributes(aria_labelledby=f"{name}-title"),
    )


def labelled(label: str, element_id: str, kind: str = "text", **others: Any) -> Component:
    return html.Label([label, native_input(element_id, kind, **others)], className="stacked")
