"""Plotly figures in the page's style, for its callbacks and for `plot()` in a notebook."""

from nlcl_app.plots.axes import log_axis, log_axis_at
from nlcl_app.plots.look import Figure, Look
from nlcl_app.plots.words import decimal, duration, fitted, scientific, summary

__all__ = [
    "Figure",
    "Look",
    "decimal",
    "duration",
    "fitted",
    "log_axis",
    "log_axis_at",
    "scientific",
    "summary",
]
