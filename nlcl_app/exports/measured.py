"""A replay or a fit as a file: its table, its errors, its figure or its scenario."""

from collections.abc import Callable
from typing import BinaryIO

import numpy as np

from nlcl_app.exports.request import WIDTHS
from nlcl_app.exports.tables import Table, write_table
from nlcl_core.base import finite, one_of
from nlcl_core.scenario import to_json, to_toml
from nlcl_core.studies import Fit, Replay

MEASURED_FORMATS = ("csv", "dat", "svg", "png", "pdf", "toml", "json")


def write_measured(
    outcome: Fit | Replay,
    extension: str,
    file: BinaryIO,
    *,
    subject: object = "measured",
    place: object = None,
    width: object = "full",
    with_warnings: object = False,
    checkpoint: Callable[[], None] = lambda: None,
) -> None:
    """A figure shows the density over time at the measured place that is nearest to `place`."""
    match one_of(extension, "format", MEASURED_FORMATS):
        case "csv" | "dat":
            table = _errors(outcome) if subject == "measured-errors" else _densities(outcome)
            warnings = outcome.warnings if with_warnings else ()
            write_table(table, "," if extension == "csv" else " ", file, checkpoint, warnings)
        case "toml" | "json":
            as_text = to_toml if extension == "toml" else to_json
            file.write(as_text(outcome.scenario.to_dict()).encode())
        case _:
            from nlcl_app.exports.figures import write_figure  # matplotlib is slow to import
            from nlcl_app.exports.figures.measured import replay_sheet

            x, chosen = outcome.traffic.x, one_of(width, "width", WIDTHS)
            at = (x[0] + x[-1]) / 2 if place in (None, "") else finite(place, "place")
            column = 1 + int(np.abs(x[1:-1] - at).argmin())
            write_figure(lambda: replay_sheet(outcome, column, chosen), extension, file)


def _densities(outcome: Fit | Replay) -> Table:
    traffic = outcome.traffic
    x, t = (axis.ravel() for axis in np.meshgrid(traffic.x, traffic.t))
    return {
        "t_s": t,
        "x_m": x,
        "measured_veh_per_km": traffic.density.ravel(),
        "predicted_veh_per_km": outcome.predicted.ravel(),
        "held_out": (t >= outcome.held_out_from).astype(int),
    }


def _errors(outcome: Fit | Replay) -> Table:
    return {
        "prediction": np.array(list(outcome.error)),
        "fitted_part": np.array(list(outcome.training_error.values())),
        "held_out_part": np.array(list(outcome.error.values())),
    }
