"""Recorded traffic from files as people save them."""

import os
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from nlcl_core.base import Array, InputError, limit, limits, quoted
from nlcl_core.measured.binary import bytes_of
from nlcl_core.measured.cells import Column, clocks_in, is_blank_in, labels_in, numbers_in, unit_of
from nlcl_core.measured.detectors import density_from, gather
from nlcl_core.measured.dividers import edges_of, find_dividers, on_one_clock, require_one_road
from nlcl_core.measured.headings import named
from nlcl_core.measured.hints import Hints, Understanding
from nlcl_core.measured.long_tables import MEASURES, choose_columns, find_layout, heading_with_unit
from nlcl_core.measured.matrices import read_matrix
from nlcl_core.measured.numbers import is_value
from nlcl_core.measured.packed import unpacked
from nlcl_core.measured.rows import Worksheet
from nlcl_core.measured.tables import TableShape, take_columns
from nlcl_core.measured.traffic import Traffic, after_holes
from nlcl_core.measured.trajectories import MIRRORED, count_in_boxes
from nlcl_core.measured.units import FileUnit, UnclearError, listed, settle_units, unit_in

_LARGER_FILES = 3  # a million of NGSIM's rows take 150 MB
_ARGUMENTS = {"position": "x", "time": "t", "density": "density", "flow": "flow", "speed": "speed"}
_DENSEST = 5000.0  # vehicles a km: 25 lanes, bumper to bumper


def read_traffic(
    path: str | os.PathLike[str] | ArrayLike,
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
    by role. For times that count frames, `t` is a frame's duration. With
    `direction="decreasing"`, traffic runs towards lower positions.

    A DataFrame or an array may stand in for the path.
    """
    hints = {"x": x, "t": t, "density": density, "flow": flow, "speed": speed}
    with limits(file_bytes=_LARGER_FILES * limit("file_bytes")):
        return parse_traffic(
            bytes_of(path), {**hints, "rows": rows, "columns": columns, "direction": direction}
        )


def parse_traffic(
    data: bytes, given: Mapping[str, object], found: Understanding | None = None
) -> Traffic:
    hints, found, sheet = Hints(given), found or Understanding(), Worksheet(unpacked(data))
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
    if holes := after_holes(Traffic(x, t, density)):
        what = "a hole" if len(holes) == 1 else f"{len(holes):,} holes, the first"
        found.notes.append(
            f"The recording has {what} with no measurements, which ends at {t[holes[0]]:,.0f} s. "
            "A replay starts afresh after a hole."
        )
    return Traffic(x, t, density, tuple(found.notes))


def _read_table(
    sheet: Worksheet, layout: TableShape, hints: Hints, found: Understanding
) -> tuple[Array, Array, Array]:
    chosen = choose_columns(layout, hints, found)
    units = _units(layout, chosen, hints, found)
    roles = [f"the {role} is {quoted(heading)}" for role, heading in found.columns.items()]
    found.notes.append(f"Among the columns, {listed(roles)}.")

    columns = _columns(sheet, layout, chosen | find_dividers(layout, chosen, hints), found.notes)
    numeric = {key: columns[role] for role, key in _ARGUMENTS.items() if key in units}
    numbers = dict(zip(numeric, numbers_in(list(numeric.values())), strict=True))
    time, box_duration = columns["time"], hints.spacing("t")
    if "t" not in units:
        if "date" in columns:  # a spreadsheet's date comes with a time of 00:00
            days = np.strings.replace(np.strings.strip(columns["date"].texts), " 00:00:00", "")
            time = time._replace(texts=days + " " + np.strings.strip(time.texts))
        t = clocks_in(time, hints.date_order, found.notes)
    elif box_duration and _counts_frames(found.columns["time"], numbers["t"], units["t"]):
        found.notes.append(f"The times count frames of {box_duration:.6g} s.")
        t, box_duration = numbers["t"] * box_duration, None
    else:
        t = found.seconds(numbers["t"], units["t"])
    t = on_one_clock(t, columns, hints, found.notes)
    x = numbers["x"] * units["x"].size
    if found.shape == "trajectories":
        vehicle, edge = labels_in(columns["vehicle"]), edges_of(x, columns)
        lines, box = time.lines, (hints.spacing("x"), box_duration)
        del columns, numeric, time
        return count_in_boxes(x, t, vehicle, edge, lines, box, hints.direction, found.notes)

    for key, spacing in (("x", hints.spacing("x")), ("t", box_duration)):
        if spacing:
            what = "positions" if key == "x" else "times"
            raise InputError(f"is a spacing, but the table has {what}. Give only their unit.", key)
    require_one_road(x, columns)
    values = {k: found.measurements(numbers[k], k, units[k]) for k in MEASURES if k in numbers}
    if "density" not in values:
        values["density"] = density_from(values["flow"], values["speed"], x, t, found.notes)
    lane = labels_in(columns["lane"]) if "lane" in columns else None
    return gather(x, t, values["density"], lane, time, found.notes)


def _units(
    layout: TableShape, chosen: dict[str, int], hints: Hints, found: Understanding
) -> dict[str, FileUnit]:
    """By argument, from the headings, the cells or the caller. Clock times need none."""
    headings = {}
    for role, key in _ARGUMENTS.items():
        if role in chosen:
            is_given = bool(hints.units[key]) and not hints.spacing(key)
            heading = heading_with_unit(layout, role, chosen[role], is_given)
            headings[key] = _with_unit_of_cells(key, heading, layout.samples_of(chosen[role]))
    if not any(map(is_value, layout.samples_of(chosen["time"]))):
        del headings["t"]
        found.units["t"] = "clock time"
    found.units |= {k: u.text if (u := unit_in(k, text)) else "" for k, text in headings.items()}
    if _names_frames(headings.get("t", "")) and not hints.spacing("t"):
        raise UnclearError(
            f"The column {quoted(headings['t'])} counts frames. Give the duration of one, "
            'as in t="0.04 s".',
            ["t"],
        )
    units = settle_units(headings, hints.units)
    found.take_units(units)
    return units


def _with_unit_of_cells(key: str, heading: str, cells: list[str]) -> str:
    if not (text := unit_of(cells)):
        return heading
    above, within = unit_in(key, heading), unit_in(key, f"[{text}]")
    if not within or (above and above.size != within.size):
        raise InputError(f"The cell {quoted(cells[0])} has the wrong unit for {quoted(heading)}.")
    return f"{heading} [{text}]"


def _names_frames(heading: str) -> bool:
    is_time = named([heading], "time", plainly=True) or unit_in("t", heading)
    return bool(named([heading], "frame")) and not is_time


def _counts_frames(heading: str, times: Array, unit: FileUnit) -> bool:
    """Nobody counts in boxes that are shorter than the tick of the clock."""
    is_finer = (unit.spacing or 0) < unit.size and not (times % 1).any()
    return _names_frames(heading) or (is_finer and not unit_in("t", heading))


def _columns(
    sheet: Worksheet, layout: TableShape, chosen: dict[str, int], notes: list[str]
) -> dict[str, Column]:
    lines, taken = take_columns(sheet, layout, list(chosen.values()), notes)
    texts = dict(zip(chosen, taken, strict=True))
    # Simulators write the time alone for a step with no vehicle.
    contents = [texts[role] for role in ("position", "vehicle", *MEASURES) if role in texts]
    is_blank = np.logical_and.reduce([is_blank_in(cells) for cells in contents])
    if is_blank.any() and not is_blank.all():
        lines, texts = lines[~is_blank], {role: cells[~is_blank] for role, cells in texts.items()}
    units = {role: unit_of(layout.samples_of(index)) for role, index in chosen.items()}
    return {role: Column(role, lines, texts[role], role in MEASURES, units[role]) for role in texts}
