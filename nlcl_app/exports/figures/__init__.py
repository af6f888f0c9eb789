"""Figures for print, one file a view. They depend on no setting of the user's."""

from nlcl_app.exports.figures.style import house_style

# isort: split

from collections.abc import Callable
from typing import BinaryIO

from nlcl_app.exports.figures import compare, spacetime, sweep
from nlcl_app.exports.figures.sheet import Sheet
from nlcl_app.exports.request import Request

__all__ = ["FIGURES", "write_figure"]

FIGURES: dict[str, Callable[[Request], Sheet]] = {
    "compare": lambda request: compare.Comparison(request).sheet,
    "spacetime": spacetime.heat_maps,
    "cars": spacetime.cars,
    "sweep": sweep.sweep,
}
# With no date in it, the same figure is the same file.
_UNDATED = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


def write_figure(draw: Callable[[], Sheet], extension: str, file: BinaryIO) -> None:
    with house_style():
        draw().finished().savefig(file, format=extension, metadata=_UNDATED.get(extension))
