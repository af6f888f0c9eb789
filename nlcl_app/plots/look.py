"""The units, colours and sizes in which a figure is drawn."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self, TypeAlias

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from nlcl_app.exports.units import Scales
from nlcl_app.styles import STYLES
from nlcl_core import Scenario
from nlcl_core.base import InputError, within
from nlcl_core.scenario import NONLOCAL_MODELS

Figure: TypeAlias = Any  # a plotly.graph_objects.Figure; Plotly has no type annotations
Trace: TypeAlias = dict[str, Any]

_COLOURS = ("ink", "soft", "faint", "grid", "card")


@dataclass(frozen=True, kw_only=True)
class Look:
    """The defaults suit a notebook. The page sends its own, for dark mode and for Present."""

    scenario: Scenario = field(default_factory=Scenario)
    models: Sequence[str] = NONLOCAL_MODELS  # those that are not hidden
    is_dark: bool = False
    font: str = "system-ui, sans-serif"
    font_size: float = 13.0
    width: float = 2.3  # of a line
    ink: str = "black"
    soft: str = "dimgray"
    faint: str = "silver"
    grid: str = "whitesmoke"
    card: str = "white"

    @classmethod
    def of_page(
        cls, sent: Mapping[str, Any], scenario: Scenario, screen: Mapping[str, str]
    ) -> Self:
        """`sent` is the `look` of assets/js/drawing/look.js."""
        colours: dict[str, Any] = {name: str(sent.get(name)) for name in _COLOURS}
        if not all(re.fullmatch(r"#[0-9a-fA-F]{6}", colour) for colour in colours.values()):
            raise InputError("The page's colours must be written as #rrggbb.")
        hidden = re.findall(r"\w+", screen["hide"])
        return cls(
            scenario=scenario,
            models=[model for model in NONLOCAL_MODELS if model not in hidden] or NONLOCAL_MODELS,
            is_dark=bool(sent.get("isDark")),
            font=str(sent.get("font") or cls.font),
            font_size=within(sent.get("fontSize"), "fontSize", 1, 500),
            width=within(sent.get("width"), "width", 0, 100),
            **colours,
        )

    @cached_property
    def scales(self) -> Scales:
        return Scales(self.scenario)

    def figure(self, *, x: Mapping[str, Any], y: Mapping[str, Any]) -> Figure:
        """An empty figure. `x` and `y` are Plotly's axes, with a plain text as the title."""
        em = self.font_size
        legend = {"orientation": "h", "x": 1, "xanchor": "right", "y": 1, "yanchor": "bottom"}
        layout = {
            "template": {},
            "margin": {"l": 4.2 * em, "r": 0.9 * em, "t": 0.6 * em, "b": 3.4 * em},
            "font": {"family": self.font, "size": em, "color": self.soft},
            "paper_bgcolor": "rgba(0,0,0,0)",
            "plot_bgcolor": "rgba(0,0,0,0)",
            "hoverlabel": {"bgcolor": self.card, "font": {"color": self.ink}, "namelength": -1},
            "showlegend": True,
            "legend": legend,
            "dragmode": False,
            "xaxis": self._axis(x),
            "yaxis": self._axis(y),
        }
        return go.Figure(layout=layout)

    def curve(
        self, style: str, x: ArrayLike, y: ArrayLike, *, weight: float = 1.0, **others: Any
    ) -> Trace:
        """A line in a model's or a method's colour and dashes."""
        look, width = STYLES[style], weight * self.width
        dash = ",".join(f"{length * width:.1f}px" for length in look.dashes) or "solid"
        colour = look.dark_colour if self.is_dark else look.colour
        pen = {"color": colour, "width": width, "dash": dash}
        return line(look.label, x, y, pen) | others

    def dotted(
        self, style: str, x: ArrayLike, y: ArrayLike, *, filled: ArrayLike, **others: Any
    ) -> Trace:
        """A curve with a point at each value. One that cannot be trusted is open."""
        symbols = np.where(filled, "circle", "circle-open").tolist()
        marker = {"size": 3.2 * self.width, "symbol": symbols}
        return self.curve(style, x, y, mode="lines+markers", marker=marker, **others)

    def guide(self, name: str, x: ArrayLike, y: ArrayLike) -> Trace:
        """A thin dotted line, which the legend leaves out."""
        pen = {"color": self.soft, "width": 1, "dash": "dot"}
        return line(name, x, y, pen) | {"showlegend": False}

    def _axis(self, given: Mapping[str, Any]) -> dict[str, Any]:
        em = self.font_size
        usual = {
            "gridcolor": self.grid,
            "linecolor": self.faint,
            "zeroline": False,
            "showline": True,
            "automargin": True,
            "ticklabelstandoff": 3,
            "exponentformat": "power",
            "hoverformat": ".5~g",
            "tickangle": 0,
        }
        title = {"text": given.get("title"), "standoff": 0.5 * em, "font": {"size": em}}
        return {**usual, **given, "title": title}


def line(name: str, x: ArrayLike, y: ArrayLike, pen: Mapping[str, Any]) -> Trace:
    points = {"x": np.asarray(x).tolist(), "y": np.asarray(y).tolist()}
    return {"type": "scatter", "mode": "lines", "name": name, "line": dict(pen), **points}
