"""matplotlib, with our own settings in place of the user's. Import this before matplotlib."""

import contextlib
import importlib
import os
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

POINTS = 8.0
INK = "#222"
_SETTINGS: dict[str, Any] = {
    "pdf.fonttype": 42,  # TrueType; publishers refuse Type 3
    "svg.fonttype": "none",
    "svg.hashsalt": "nlcl",  # the same figure is the same file
    "text.parse_math": False,  # a $ in a user's text stays a $
    # matplotlib carries the first. The others stand in where an SVG's reader lacks it.
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "font.size": POINTS,
    "axes.titlesize": POINTS,
    "axes.titlelocation": "left",
    "axes.titlepad": 6,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "lines.markersize": 3.5,
    "legend.fontsize": POINTS - 1,
    "legend.frameon": False,
    "legend.handlelength": 2.8,
    "legend.columnspacing": 1.6,
    "legend.borderaxespad": 0,
    "hatch.linewidth": 0.5,
    "savefig.dpi": 300,
    **{f"{axis}tick.labelsize": POINTS - 1 for axis in "xy"},
    **{f"{axis}tick.major.width": 0.6 for axis in "xy"},
    **{f"{axis}tick.minor.width": 0.5 for axis in "xy"},
}


def _import_matplotlib() -> Any:
    """Importing reads MPLBACKEND and a matplotlibrc, and a fault in either would end it."""
    theirs = {name: os.environ.pop(name, None) for name in ("MPLBACKEND", "MATPLOTLIBRC")}
    os.environ["MATPLOTLIBRC"] = os.devnull
    # A file in the working folder outranks that variable.
    is_beside = os.path.exists("matplotlibrc")
    try:
        with contextlib.chdir(Path(__file__).parent) if is_beside else contextlib.nullcontext():
            return importlib.import_module("matplotlib")
    finally:
        del os.environ["MATPLOTLIBRC"]
        os.environ.update({name: value for name, value in theirs.items() if value is not None})


_matplotlib = _import_matplotlib()
_lock, _undo, _users = threading.Lock(), contextlib.ExitStack(), 0


@contextlib.contextmanager
def house_style() -> Iterator[None]:
    """The settings are global, so they hold from the first thread's start to the last one's end."""
    global _users
    with _lock:
        if not _users:
            usual = {k: v for k, v in _matplotlib.rcParamsDefault.items() if k != "backend"}
            _undo.enter_context(_matplotlib.rc_context(usual | _SETTINGS))
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            if not _users:
                _undo.close()
