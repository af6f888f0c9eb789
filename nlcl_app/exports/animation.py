"""The comparison as an animated Plotly figure, for a notebook or a page that needs no server."""

import html
import textwrap
from typing import Any

import numpy as np
import plotly.graph_objects as go
from plotly.subplots import make_subplots

from nlcl_app.exports.captions import caption
from nlcl_app.exports.marks import BANDS, COLOURS, LABELS, fixed_marks, lights_at
from nlcl_app.exports.request import Request
from nlcl_app.exports.scene import Curve, Panel, Scene, axis_ranges
from nlcl_app.styles import WARNING_COLOUR
from nlcl_core.base import Array

_WIDTH, _MILLISECONDS, _LINE_LETTERS = 2.5, 4000, 130
_DASHES = {"green": "dot", "counter": "dash"}
_SYMBOLS = {"red": "square", "green": "circle", "counter": "triangle-down"}


class Film:
    """The figure at its last frame, and what its traces hold in each of the others."""

    def __init__(self, request: Request) -> None:
        self._request, self._scene = request, Scene(request, is_film=True)
        scene, scales = self._scene, request.scales
        self.figure = make_subplots(
            cols=len(scene.panels),
            shared_yaxes=True,
            horizontal_spacing=0.03,
            subplot_titles=[panel.title for panel in scene.panels],
        )
        self.curves: dict[int, Array] = {}  # by the trace's index: its y, of shape (frames, cells)
        self.marks: dict[int, list[dict[str, Any]]] = {}  # and the other traces that move
        self._in_legend: set[str] = set()
        by_run: dict[tuple[int, bool], Array] = {}  # every panel shows the same local run
        values = {}
        for curve in scene.curves:
            key = id(curve.run), curve.role == "start"
            if key not in by_run:
                frames = range(1 if curve.role == "start" else len(request.times))
                by_run[key] = np.array([scene.y(curve, frame) for frame in frames])
            values[curve] = by_run[key]
            request.checkpoint()
        self._x, self._y = axis_ranges(request, values.values())
        for column, panel in enumerate(scene.panels, 1):
            self._add_road(column)
            # The solid line goes under the dashed ones, so that all show where they coincide.
            for curve in sorted(
                panel.curves, key=lambda c: c.role == "model" and c.model != "general"
            ):
                self._add_curve(column, curve, values[curve], is_titled=bool(panel.title))
            self._add_count(column, panel)
        lines = _lines(caption(request.scenario))
        notes = (part for note in scene.notes() for part in textwrap.wrap(note, _LINE_LETTERS))
        lines += [f'<span style="color:{WARNING_COLOUR}">{_text(note)}</span>' for note in notes]
        counts = len(scene.counted(scene.panels[0], 0))
        self.figure.update_annotations(yshift=18 * counts + 6 * bool(self.marks))
        self.figure.update_xaxes(title_text=scales.title("length"), range=self._x, matches="x")
        self.figure.update_yaxes(range=self._y)
        self.figure.update_layout(
            template="simple_white",
            title={"text": "<br>".join(lines), "x": 0.5, "font": {"size": 14}},
            margin_t=80 + 20 * (len(lines) + counts),
            yaxis_title_text=scales.title(request.show),
            showlegend=len(self._in_legend) > 1,
            **player(request.times * scales.factor("time"), scales.symbol("time")),
        )

    def _add(self, column: int, label: str, *, listed: bool = True, **trace: Any) -> int:
        is_first = listed and label not in self._in_legend
        self._in_legend.update([label] * listed)
        name = "<br>".join(_lines(label.split(", "), 36, ", "))
        self.figure.add_scatter(
            row=1, col=column, name=name, legendgroup=name, showlegend=is_first, **trace
        )
        return len(self.figure.data) - 1

    def _add_curve(self, column: int, curve: Curve, values: Array, *, is_titled: bool) -> None:
        look, x = curve.look, self._scene.x(curve)
        width = _WIDTH * look["width"]
        dash = ",".join(f"{length * width:g}px" for length in look["dashes"]) or "solid"
        index = self._add(
            column,
            curve.label,
            listed=not (is_titled and curve.role == "model"),
            x=x,
            y=values[-1],
            mode="lines",
            line={"color": look["colour"], "width": width, "dash": dash},
            opacity=look["opacity"],
        )
        if curve.role != "start":
            self.curves[index] = values

    def _add_road(self, column: int) -> None:
        request, (low, high) = self._request, self._y
        factor = request.scales.factor("length")

        def posts(places: list[float]) -> dict[str, Any]:
            x = [end for place in places for end in (factor * place, factor * place, None)]
            return {"x": x or [None], "y": [low, high, None] * len(places) or [None]}

        def add_posts(kind: str, places: list[float]) -> int:
            count = max(len(places), most)
            return self._add(
                column,
                LABELS[kind],
                **posts(places),
                mode="lines+markers" if kind in _SYMBOLS else "lines",
                line={"color": COLOURS[kind], "width": 2, "dash": _DASHES.get(kind, "solid")},
                marker={"symbol": _SYMBOLS.get(kind), "size": [0, 11, 0] * count, "opacity": 1},
                cliponaxis=False,
                hoverinfo="name",
            )

        states = [lights_at(request.scenario, t) for t in request.times]
        most = sum(map(len, states[0].values()))
        for kind, start, end in fixed_marks(request.scenario, request.counter):
            if kind not in BANDS:
                add_posts(kind, [start])
                continue
            x, y = [factor * edge for edge in (start, end, end, start)], [low, low, high, high]
            band: dict[str, Any] = {
                "fill": "toself",
                "fillcolor": COLOURS[kind],
                "opacity": 0.2,
                "mode": "none",
            }
            self._add(column, LABELS[kind], x=x, y=y, hoverinfo="name", **band)
        for colour in states[0] if most else ():
            index = add_posts(colour, states[-1][colour])
            self.marks[index] = [posts(state[colour]) for state in states]

    def _add_count(self, column: int, panel: Panel) -> None:
        if self._request.counter is None:
            return
        frames = range(len(self._request.times))
        texts = [{"text": ["<br>".join(self._scene.counted(panel, frame))]} for frame in frames]
        look: dict[str, Any] = {"mode": "text", "textposition": "top right", "cliponaxis": False}
        look |= {"x": self._x[:1], "y": self._y[1:], "hoverinfo": "skip", **texts[-1]}
        self.marks[self._add(column, "count", listed=False, **look)] = texts


def animated_figure(request: Request) -> Any:
    film = Film(request)
    film.figure.frames = [
        go.Frame(
            name=str(frame),
            traces=[*film.curves, *film.marks],
            data=[
                *(go.Scatter(y=values[frame]) for values in film.curves.values()),
                *(go.Scatter(**states[frame]) for states in film.marks.values()),
            ],
        )
        for frame in range(len(request.times))
    ]
    return film.figure


def _text(words: str) -> str:
    """Plotly reads tags in its labels."""
    return html.escape(words, quote=False)


def _lines(items: list[str], letters: int = _LINE_LETTERS, between: str = ",  ") -> list[str]:
    lines: list[str] = []
    for item in items:
        if lines and len(lines[-1] + item) < letters:
            lines[-1] += between + item
        else:
            lines.append(item)
    return [_text(line) + "," * (row < len(lines) - 1) for row, line in enumerate(lines)]


def player(times: Array, unit: str) -> dict[str, Any]:
    def show(frames: object, duration: float = 0) -> dict[str, Any]:
        timing = {"frame": {"duration": duration, "redraw": False}, "transition": {"duration": 0}}
        return {"method": "animate", "args": [frames, {"mode": "immediate", **timing}]}

    buttons = [
        {"label": "Play", **show(None, _MILLISECONDS / len(times))},
        {"label": "Pause", **show([None])},
    ]
    steps = [{"label": f"{t:.4g}", **show([str(frame)])} for frame, t in enumerate(times)]
    corner = {"y": -0.2, "yanchor": "top", "xanchor": "left"}
    return {
        "updatemenus": [
            {"type": "buttons", "direction": "left", "buttons": buttons, "x": 0, **corner}
        ],
        "sliders": [
            {
                "steps": steps,
                "active": len(times) - 1,
                "currentvalue": {"prefix": "t = ", "suffix": f" {unit}"},
                "minorticklen": 0,
                "transition": {"duration": 0},
                "x": 0.16,
                "len": 0.84,
                **corner,
            }
        ],
    }
