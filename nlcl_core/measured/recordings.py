"""Recorded traffic from files as people save them."""

import os
from collections.abc import Mapping

import numpy as np

from nlcl_core.base import Array, InputError, limit, limits, quoted, read_bytes, require_file_size
from nlcl_core.measured.cells import Column, clocks_in, distinct_cells, labels_in, numbers_in
from nlcl_core.measured.detectors import gather
from nlcl_core.measured.headings import named
from nlcl_core.measured.hints import Hints, Understanding
from nlcl_core.measured.long_tables import (
    Layout,
    choose_columns,
    find_layout,
    heading_with_unit,
    samples_of,
    take_columns,
)
from nlcl_core.measured.matrices import read_matrix
from nlcl_core.measured.numbers import is_number
from nlcl_core.measured.rows import Sheet
from nlcl_core.measured.traffic import Traffic
from nlcl_core.measured.trajectories import MIRRORED, count_in_boxes
from nlcl_core.measured.units import listed, settle_units, unit_in

_LARGER_FILES = 3  # a million of NGSIM's rows take 150 MB
_ARGUMENTS = {"position": "x", "time": "t", "density": "density", "flow": "flow", "speed": "speed"}
_DENSEST = 5000.0  # vehicles a km: 25 lanes, bumper to bumper


def read_traffic(
    path: str | os.PathLike[str],
    *,
    x: str | None = None,
    t: str | None = None,
    density: str | None = None,
    rows: str | None = None,
    flow: str | None = None,
    speed: str | None = None,
    columns: Mapping[str, str | None] | None = None,
    direction: str | None = None,
) -> Traffic:
    """A matrix, a table from detectors, or trajectories, in a CSV, text, xlsx or npy file.

    `x`, `t`, `density`, `flow` and `speed` give the units that the header lacks. As a spacing,
    such as "20 ft", `x` and `t` stand in for a matrix's coordinates, or size the boxes in which
    trajectories are counted. `rows` is "places" or "times", for a matrix. `columns` gives headings
    by role. With `direction="decreasing"`, traffic runs towards lower positions.
    """
    hints = {"x": x, "t": t, "density": density, "flow": flow, "speed": speed}
    with limits(file_bytes=_LARGER_FILES * limit("file_bytes")):
        return parse_traffic(
            read_bytes(path), {**hints, "rows": rows, "columns": columns, "direction": direction}
        )


def parse_traffic(
    data: bytes, given: Mapping[str, object], found: Understanding | None = None
) -> Traffic:
    require_file_size(len(data))
    hints, found, sheet = Hints(given), found or Understanding(), Sheet(data)
    del data  # the sheet holds its text
    with np.errstate(all="ignore"):
        if layout := find_layout(sheet, hints):
            x, t, density = _read_table(sheet, layout, hints, found)
        else:
            x, t, density = read_matrix(sheet, hints, found)
    if len(x) < 2 or len(t) < 2:
        raise InputError(
            f"The file has only one {'place' if len(x) < 2 else 'time'}. A recording needs "
            "densities at several places and times."
        )
    if hints.direction == "decreasing" and found.shape != "trajectories":
        x, density = -x[::-1], density[:, ::-1]
        found.notes.append(MIRRORED)
    if missing := np.isnan(density).mean():
        found.notes.append(f"{100 * missing:.2g}% of the densities are missing.")
    if (highest := np.fmax.reduce(density, axis=None)) > _DENSEST:
        found.notes.append(f"The density reaches {highest:,.0f} vehicles a km: check its unit.")
    return Traffic(x, t, density, tuple(found.notes))


def _read_table(
    sheet: Sheet, layout: Layout, hints: Hints, found: Understanding
) -> tuple[Array, Array, Array]:
    chosen = choose_columns(layout, hints, found)
    headings = {
        key: heading_with_unit(layout, role, chosen[role], _is_unit(hints, key))
        for role, key in _ARGUMENTS.items()
        if role in chosen
    }
    if not any(map(is_number, samples_of(layout, chosen["time"]))):
        del headings["t"]
        found.units["t"] = "clock time"
    found.units |= {k: u.text if (u := unit_in(k, text)) else "" for k, text in headings.items()}
    units = settle_units(headings, hints.units)
    found.take_units(units)
    roles = [f"the {role} is {quoted(heading)}" for role, heading in found.columns.items()]
    found.notes.append(f"Among the columns, {listed(roles)}.")

    columns = take_columns(sheet, layout, chosen | _dividers(layout, chosen))
    if "direction" in columns:
        _require_one(columns["direction"], "directions")
    if "site" in columns:
        _require_one(columns["site"], "sites")
    numeric = {key: columns[role] for role, key in _ARGUMENTS.items() if key in units}
    numbers = dict(zip(numeric, numbers_in(list(numeric.values())), strict=True))
    time = columns["time"]
    if "t" in units:
        t = found.seconds(numbers["t"], units["t"])
    else:
        if "date" in columns:  # a spreadsheet's date comes with a time of 00:00
            days = np.strings.replace(np.strings.strip(columns["date"].texts), " 00:00:00", "")
            time = time._replace(texts=days + " " + np.strings.strip(time.texts))
        t = clocks_in(time, hints.date_order, found.notes)
    x = numbers["x"] * units["x"].size
    if found.shape == "trajectories":
        vehicle, box = labels_in(columns["vehicle"]), (hints.spacing("x"), hints.spacing("t"))
        lines = time.lines
        del columns, numeric, time
        return count_in_boxes(x, t, vehicle, lines, box, hints.direction, found.notes)

    for key in ("x", "t"):
        if hints.spacing(key):
            what = "positions" if key == "x" else "times"
            raise InputError(f"is a spacing, but the table has {what}. Give only their unit.", key)
    values = {
        key: found.without_negatives(numbers[key], key) * units[key].size
        for key in numbers
        if key not in ("x", "t")
    }
    if "density" not in values:  # a detector's speed of 0 says nothing of the density
        values["density"] = np.where(values["speed"] > 0, values["flow"] / values["speed"], np.nan)
    lane = labels_in(columns["lane"]) if "lane" in columns else None
    return gather(x, t, values["density"], lane, time.lines, found.notes)


def _is_unit(hints: Hints, key: str) -> bool:
    return bool(hints.units[key]) and not hints.spacing(key)


def _dividers(layout: Layout, chosen: dict[str, int]) -> dict[str, int]:
    """Columns that must hold one value: the direction, and the site in NGSIM's joined file."""
    others = [name if i not in chosen.values() else "" for i, name in enumerate(layout.headings)]
    dividers = dict(zip(["direction"], named(others, "direction"), strict=False))
    if "vehicle" in chosen and "Location" in others:
        dividers["site"] = others.index("Location")
    return dividers


def _require_one(column: Column, what: str) -> None:
    values = list({text: line for line, text in distinct_cells(column)[0] if text}.items())
    if len(values) > 1:
        (first, _), (second, line) = values[:2]
        raise InputError(
            f"Line {line}: the file holds several {what}, such as {quoted(first)} and "
            f"{quoted(second)}. Keep the rows of one."
        )
