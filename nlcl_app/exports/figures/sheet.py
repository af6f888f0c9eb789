"""What every figure has: a caption above, lettered panels, and a legend and notes beneath."""

import math
from collections.abc import Iterable, Sequence
from string import ascii_lowercase
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.legend import Legend
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.ticker import AutoLocator, FuncFormatter, LogLocator, NullFormatter
from matplotlib.transforms import Bbox

from nlcl_app.exports.figures.style import INK, POINTS
from nlcl_app.exports.request import WIDTHS
from nlcl_app.exports.units import number
from nlcl_app.styles import COLOUR_SCALES, ORDERED_COLOURS, STYLES, WARNING_COLOUR
from nlcl_core.base import Array

SCALES = {
    quantity: LinearSegmentedColormap.from_list(quantity, colours)
    for quantity, colours in COLOUR_SCALES.items()
}
ORDERED = LinearSegmentedColormap.from_list("ordered", ORDERED_COLOURS)
LINE_POINTS = 1.3
LOG_FLOOR = 1e-17  # stands in for 0 on a logarithmic axis
_MARKERS = "os^Dv"
_ROW_INCHES, _STACKED_INCHES, _MARGIN = 2.45, 1.6, 0.05
_LINE_INCHES = 0.135
_GRAIN = 2.0**-16  # of the figure's size
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class _RepeatableLayout(ConstrainedLayoutEngine):
    """Its solver's last digits depend on where things lie in memory, so they are rounded off."""

    def execute(self, fig: Figure) -> None:
        super().execute(fig)
        for axes in fig.axes:
            corners, is_laid_out = axes.get_position(original=True).extents, axes.get_in_layout()
            axes.set_position(Bbox.from_extents(*np.round(np.array(corners) / _GRAIN) * _GRAIN))
            axes.set_in_layout(is_laid_out)


class Sheet:
    """`layout` is a number of panels, or a mosaic such as "abc;ddd". In a column they are stacked.

    `shared` gives all panels the same axes, and labels only the outer ones.
    """

    def __init__(
        self,
        layout: int | str,
        caption: Sequence[str],
        *,
        width: str = "full",
        notes: Iterable[str] = (),
        shared: bool = False,
        ratios: Sequence[float] | None = None,
    ) -> None:
        mosaic = ascii_lowercase[:layout] if isinstance(layout, int) else layout
        names = sorted(set(mosaic) - {";"})
        self.is_stacked = width == "column" and len(names) > 1
        if self.is_stacked:
            mosaic, ratios = ";".join(names), None
        rows = mosaic.count(";") + 1
        self._inches = WIDTHS[width]
        self._height = rows * _STACKED_INCHES + 0.4 if self.is_stacked else rows * _ROW_INCHES
        self.figure = Figure(figsize=(self._inches, self._height), layout="constrained")
        self.canvas = FigureCanvasAgg(self.figure)
        found = self.figure.subplot_mosaic(
            mosaic, sharex=shared, sharey=shared, width_ratios=ratios
        )
        self.panels = [found[name] for name in names]
        self.caption = self.figure.text(0.5, 1, "", ha="center", va="top", color=INK)
        self.set_caption(caption)
        self._notes, self._shared = list(dict.fromkeys(notes)), shared

    def make_room(self, lines: int) -> None:
        """For that many more lines in every panel's title."""
        rows = len(self.panels) if self.is_stacked else 1
        self._height += rows * lines * _LINE_INCHES
        self.figure.set_figheight(self._height)

    def set_caption(self, items: Sequence[str]) -> None:
        self.caption.set_text(self._wrapped(items, ",  ", POINTS))

    def title(self, panel: Axes, *lines: str) -> Text:
        letter = f"({ascii_lowercase[self.panels.index(panel)]}) " * (len(self.panels) > 1)
        return panel.set_title(letter + "\n".join(_printable(line) for line in lines if line))

    def colour_bar(self, coloured: Any, label: str, panels: Sequence[Axes] | None = None) -> None:
        beside = list(panels or self.panels)
        slim = 25 * (len(beside) if self.is_stacked else 1)
        bar = self.figure.colorbar(coloured, ax=beside, pad=0.02, aspect=slim, label=label)
        bar.outline.set_linewidth(0.6)

    def finished(self) -> Figure:
        """Adds the legend and the notes, and grows until they and the caption have room."""
        for panel in self.panels:
            panel.set(xlabel=_printable(panel.get_xlabel()))
            if not panel.get_title("left"):
                self.title(panel)
            if self._shared:
                panel.label_outer()
            if isinstance(ticks := panel.xaxis.get_major_locator(), AutoLocator):
                is_wide = panel.get_position().width * self._inches > 4
                ticks.set_params(nbins=8 if is_wide else 5, steps=[1, 2, 5, 10])
        self.figure.align_labels()
        text = "\n".join(self._wrapped(note.split(), " ", POINTS - 1) for note in self._notes)
        notes = self.figure.text(
            _MARGIN / self._inches, 0, text, va="bottom", color=WARNING_COLOUR, size=POINTS - 1
        )
        legend = self._legend()
        above = self._room(self.caption) + _MARGIN
        under_legend = _MARGIN + (self._room(notes) if text else 0)
        below = under_legend + (self._room(legend) if legend else 0)
        height = math.ceil((above + self._height + below) * 20) / 20
        self.figure.set_figheight(height)
        self.caption.set_y(1 - _MARGIN / height)
        notes.set_y(_MARGIN / height)
        if legend:
            legend.set_bbox_to_anchor((0.5, under_legend / height))
        area = (0, below / height, 1, 1 - (above + below) / height)
        self.figure.set_layout_engine(_RepeatableLayout(rect=area))
        return self.figure

    def _room(self, artist: Artist) -> float:
        return float(artist.get_window_extent().height / self.figure.dpi) + 1.5 * _MARGIN

    def _legend(self) -> Legend | None:
        """One entry for each label in any panel, in as few rows as fit."""
        entries: dict[str, Artist] = {}
        for panel in self.panels:
            for handle, label in zip(*panel.get_legend_handles_labels(), strict=True):
                entries.setdefault(self._wrapped(label.split(" "), " ", POINTS - 1, 0.5), handle)
        for rows in range(1, len(entries) + 1):
            columns = math.ceil(len(entries) / rows)
            legend = self.figure.legend(
                entries.values(), entries, loc="lower center", ncols=columns
            )
            if columns == 1 or legend.get_window_extent().width < 0.98 * self.figure.bbox.width:
                return legend
            legend.remove()
        return None

    def _wrapped(self, items: Sequence[str], between: str, points: float, less: float = 0) -> str:
        """The items in lines that fit the width, `less` some inches."""
        font, room = FontProperties(size=points), (self._inches - less - 3 * _MARGIN) * 72

        def fits(text: str) -> bool:
            return bool(text_to_path.get_text_width_height_descent(text, font, False)[0] < room)

        lines: list[str] = []
        for item in map(_printable, items):
            if lines and fits(lines[-1] + between + item):
                lines[-1] += between + item
            elif fits(item):
                lines.append(item)
            else:  # break it at its spaces, or else anywhere
                joint = " " * (" " in item)
                parts = item.split(" ") if joint else list(item)
                lines += self._wrapped(parts, joint, points, less).split("\n")
        return f"{between.strip()}\n".join(lines)


def _printable(text: str) -> str:
    """A character that the font lacks would print as a box, with a warning."""
    font = get_font(findfont(FontProperties()))
    return "".join(letter if font.get_char_index(ord(letter)) else "?" for letter in text)


def line_style(name: str) -> dict[str, Any]:
    """A model's or a method's line, as on the screen."""
    style = STYLES[name]
    width = LINE_POINTS * (0.65 if name == "local" else 1)
    return {"color": style.colour, "dashes": style.dashes or (None, None), "linewidth": width}


def dotted_style(name: str, index: int) -> dict[str, Any]:
    """The same with a marker, which differs by the index."""
    return {"marker": _MARKERS[index % len(_MARKERS)], **line_style(name)}


def hide_rounding(panel: Axes, unit: float) -> None:
    """Widens a nearly flat axis, on which rounding would look like a trend."""
    low, high = panel.get_ylim()
    if high - low < 2e-3 * unit:
        panel.set_ylim((low + high) / 2 - 1e-3 * unit, (low + high) / 2 + 1e-3 * unit)


def tick_at(axis: Axis, values: Array) -> None:
    """Labels a logarithmic axis at the values themselves."""
    labelled = np.sort(values)[:: -math.ceil(len(values) / 6)]
    axis.set_ticks(labelled, [number(value, 3) for value in labelled])
    axis.set_ticks([], minor=True)


def tick_by_decade(axis: Axis) -> None:
    """Labels a logarithmic axis in plain text, and between the decades if it spans few."""
    low, high = axis.get_view_interval()
    decades = math.log10(high / low)
    steps = (1,) if decades > 2.2 else (1, 2, 5) if decades > 0.7 else range(1, 10)
    axis.set_major_locator(LogLocator(subs=steps, numticks=8))

    def label(value: float, _: object) -> str:
        if low >= 1e-3 and high <= 1e4:
            return number(value, 3)
        digits, power = f"{value:.1e}".split("e")
        factor = "" if digits == "1.0" else f"{float(digits):g}×"
        return f"{factor}10{str(int(power)).translate(_SUPERSCRIPTS)}"

    axis.set_major_formatter(FuncFormatter(label))
    axis.set_minor_formatter(NullFormatter())
