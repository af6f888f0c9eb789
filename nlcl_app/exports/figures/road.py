"""Lights, speed limits, ramps, a section's ends and the counter, drawn on a panel.

Hatches, dashes and markers tell them apart where colour cannot.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke

from nlcl_app.exports.marks import BANDS, COLOURS, LABELS, Mark, red_phases
from nlcl_app.exports.request import Request

_HATCHES = {"zone": "", "entrance": "/////", "exit": "\\\\\\\\\\"}
_POSTS: dict[str, dict[str, Any]] = {
    "end": {"linewidth": 1.6},
    "counter": {"linewidth": 0.8, "dashes": (4, 2), "marker": "v"},
    "red": {"linewidth": 1.2, "marker": "s"},
    "green": {"linewidth": 0.9, "dashes": (1, 1.5), "marker": "o"},
    "light": {"linewidth": 0.9, "dashes": (1, 1.5), "marker": "D"},
}


def _halo(width: float) -> list[Any]:
    """Sets a line off from a heat map."""
    return [withStroke(linewidth=width + 1, foreground="white")]


class Posts:
    """Upright lines of one kind, which a film can move. Set the panel's limits first."""

    def __init__(self, request: Request, panel: Axes, kind: str, places: Sequence[float]) -> None:
        self._factor, self._limits = request.scales.factor("length"), panel.get_xlim()
        self.line = Line2D(
            [], [], color=COLOURS[kind], transform=panel.get_xaxis_transform(), **_POSTS[kind]
        )
        self.line.set(markevery=slice(1, None, 3), clip_on=False, in_layout=False, zorder=1.8)
        panel.add_artist(self.line)
        if self.move(places):
            self.line.set_label(LABELS[kind])

    def move(self, places: Sequence[float]) -> bool:
        """Whether any is in view."""
        x = np.multiply(places, self._factor)
        x = x[(x >= self._limits[0]) & (x <= self._limits[1])]
        self.line.set_data(np.repeat(x, 3), np.tile([0, 1, np.nan], len(x)))
        return len(x) > 0


def draw_marks(
    request: Request, panel: Axes, marks: Iterable[Mark], *, on_map: bool = False
) -> None:
    factor = request.scales.factor("length")
    for kind, start, end in marks:
        if kind not in BANDS:
            line = Posts(request, panel, kind, [start]).line
            if on_map and kind == "counter":
                line.set(path_effects=_halo(line.get_linewidth()), zorder=2.6)
            continue
        colour, hatch, edges = COLOURS[kind], _HATCHES[kind], (factor * start, factor * end)
        look: dict[str, Any] = {"hatch": hatch, "linewidth": 0, "label": LABELS[kind]}
        if on_map:  # a tint would read as another density, so only the band's head is filled
            outline = panel.axvspan(*edges, fill=False, edgecolor=colour, linewidth=0.9, zorder=2.5)
            outline.set_path_effects(_halo(0.9))
            panel.axvspan(*edges, 0.95, 1, facecolor=colour, edgecolor="white", zorder=2.5, **look)
        else:
            tint = to_rgba(colour, 0.08 if hatch else 0.2)
            panel.axvspan(*edges, facecolor=tint, edgecolor=to_rgba(colour, 0.7), zorder=0, **look)


def draw_red_phases(request: Request, panel: Axes) -> None:
    if phases := red_phases(request.scenario):
        x, starts, ends = np.transpose(phases)
        across, up = request.scales.factor("length"), request.scales.factor("time")
        look: dict[str, Any] = {"linewidth": 2.2, "path_effects": _halo(2.2), "zorder": 3}
        panel.vlines(
            across * x, up * starts, up * ends, COLOURS["red"], label=LABELS["red"], **look
        )
