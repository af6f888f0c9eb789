"""Numbers and names as a figure or a table shows them. What is not known yet is a dash."""

import html
import math

from nlcl_app.exports.units import number
from nlcl_app.plots.look import Figure
from nlcl_app.styles import STYLES

_UNKNOWN = "–"


def decimal(value: float, places: int) -> str:
    return f"{value:.{places}f}".replace("-", "−") if math.isfinite(value) else _UNKNOWN


def scientific(value: float) -> str:
    if not math.isfinite(value):
        return _UNKNOWN
    digits, power = f"{value:.2e}".split("e")
    return f"{digits}e{int(power):+}".replace("-", "−")


def duration(seconds: float) -> str:
    if not math.isfinite(seconds):
        return _UNKNOWN
    return f"{number(1000 * seconds, 2)} ms" if seconds < 1 else f"{number(seconds, 2)} s"


def fitted(name: str, word: str, value: float) -> str:
    """Such as "Godunov, order 0.52", or the name alone if nothing could be fitted."""
    label = STYLES[name].label
    return f"{label}, {word} {decimal(value, 2)}" if math.isfinite(value) else label


def inert(text: str) -> str:
    """A user's text, which Plotly would read as markup."""
    return html.escape(text, quote=False)


def summary(caption: str, figure: Figure) -> str:
    """A figure for a screen reader."""
    across, up = figure.layout.xaxis.title.text, figure.layout.yaxis.title.text
    names = [trace.name for trace in figure.data if trace.name and trace.showlegend is not False]
    return ". ".join([f"{caption}: {up} against {across}", *names]) + "."
