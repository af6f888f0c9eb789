"""Finding the columns of a table that has a row for each measurement, and taking them out."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from nlcl_core.base import InputError, quoted
from nlcl_core.measured.cells import Column, Texts, as_texts, is_missing
from nlcl_core.measured.clocks import is_clock
from nlcl_core.measured.headings import named, too_many_columns, words
from nlcl_core.measured.hints import ROLES, Hints, Understanding
from nlcl_core.measured.numbers import is_number, tidy
from nlcl_core.measured.rows import Row, Sheet, is_padded, unpadded
from nlcl_core.measured.units import QUANTITIES, UnclearError, listed, parse_unit, unit_in

# NGSIM's data dictionary fixes these units. Its text files have no header.
_NGSIM = {"vehicle": "vehicle id", "time": "global time", "position": "local y"}
_NGSIM_UNITS = {"time": "ms", "position": "ft"}
_NGSIM_START = ["Vehicle_ID", "Frame_ID", "Total_Frames", "Global_Time", "Local_X", "Local_Y"]
_NGSIM_WIDTHS = (18, 24)
_MEASURES = ("density", "flow", "speed")


class Layout(NamedTuple):
    header: Row
    headings: list[str]
    first_line: int
    is_padded: bool
    samples: list[list[str]]


def find_layout(sheet: Sheet, hints: Hints) -> Layout | None:
    """None if no header names a time and a position."""
    wanted = {str(name).casefold() for name in hints.columns.values() if name}
    for index, row in reversed(list(enumerate(sheet.head))):
        if row.is_data or len(row.filled) < 3 or len(row.cells) > 500:
            continue
        if index and _is_units(row) and len(sheet.head[index - 1].filled) >= len(row.filled):
            continue
        has_time = named(row.cells, "time") or named(row.cells, "date")
        is_wanted = wanted.intersection(cell.casefold() for cell in row.cells)
        has_measure = any(named(row.cells, role) for role in (*_MEASURES, "vehicle"))
        if is_wanted or bool(has_time) + bool(named(row.cells, "position")) + has_measure >= 2:
            below = sheet.head[index + 1 :]
            is_repeat = any(other.cells == row.cells for other in sheet.head[:index])
            if not is_repeat and (layout := _layout(row, below)):
                return layout
    first = next((row for row in sheet.head if row.is_data), None)
    if first and len(first.filled) in _NGSIM_WIDTHS and _is_ngsim_time(first.cells[3]):
        names = _NGSIM_START + [""] * (len(first.filled) - len(_NGSIM_START))
        return Layout(Row(0, names), names, first.line, False, [first.cells])
    return None


def _is_units(row: Row) -> bool:
    units = [cell.strip("()[]") for cell in row.cells]
    return 2 * sum(any(parse_unit(key, unit) for key in QUANTITIES) for unit in units) > len(
        row.filled
    )


def _is_ngsim_time(cell: str) -> bool:
    return cell.isdecimal() and len(cell) == 13 and cell.startswith("11")


def _layout(header: Row, below: list[Row]) -> Layout | None:
    data = [row for row in below if not row.is_comment and any(map(is_number, row.cells))]
    if not data:
        return None
    if padded := is_padded(header, data):
        header, data = header.without_padding(), [row.without_padding() for row in data]
    headings, widest = header.cells, max(row.filled[-1] + 1 for row in data)
    if len(headings) > widest and (header.is_comment or len(headings) > len(data[0].cells)):
        return None  # a sentence, or a title
    starts = [row.cells[0] for row in data[:3]]
    if widest == len(headings) + 1 and starts in (["0", "1", "2"], ["1", "2", "3"]):
        headings = ["", *headings]  # R gives the index column no heading
    for row in below[: 1 if below[0].line < data[0].line else 0]:
        units = [cell.strip("()[]") for cell in (row.without_padding() if padded else row).cells]
        if any(parse_unit(key, unit) for key in QUANTITIES for unit in units):
            units += [""] * len(headings)
            headings = [f"{h} [{u}]" if u else h for h, u in zip(headings, units, strict=False)]
    return Layout(header, headings, data[0].line, padded, [row.cells for row in data])


def choose_columns(layout: Layout, hints: Hints, found: Understanding) -> dict[str, int]:
    """The column of each role that the reading needs."""
    headings = found.headings = layout.headings
    chosen = {role: _index(name, headings) for role, name in hints.columns.items() if name}
    plain = [" ".join(words(heading)) for heading in headings]
    if set(_NGSIM.values()) <= set(plain):
        chosen = {role: plain.index(name) for role, name in _NGSIM.items()} | chosen
    options = {
        role: [chosen[role]] if role in chosen else _candidates(layout, role, chosen, hints)
        for role in ROLES
    }
    _part_dates_from_times(options, layout)
    if options["flow"] and options["speed"]:  # beside a speed, q is the flow
        others = options["flow"] + options["speed"]
        options["density"] = [i for i in options["density"] if i not in others]
    taken = {i for role in ("position", "time", *_MEASURES) for i in options[role]}
    options["vehicle"] = [i for i in options["vehicle"] if i not in taken]
    wants_flow = {"flow", "speed"} & set(chosen) and "density" not in chosen
    if "vehicle" in chosen or not (options["density"] or options["flow"]):
        needed = ["vehicle"]
    elif options["density"] and not wants_flow:
        needed = ["density", "lane"]
    else:
        needed = ["flow", "speed", "lane"]
    options = {role: options[role] for role in ("position", "time", "date", *needed)}
    found.shape = "trajectories" if options.get("vehicle") else "table"
    found.columns = {role: headings[i[0]] for role, i in options.items() if len(i) == 1}
    for role, indices in options.items():
        if len(indices) > 1 or not (indices or role in ("date", "lane")):
            raise _unclear(role, indices, headings)
    return {role: indices[0] for role, indices in options.items() if indices}


def _index(name: object, headings: list[str]) -> int:
    for names in (headings, [heading.split(" [")[0] for heading in headings]):
        if (wanted := str(name).casefold()) in (folded := [each.casefold() for each in names]):
            return folded.index(wanted)
    raise InputError(f"The file has no column {quoted(name)}. {_has(headings)}", "columns")


def _has(headings: list[str]) -> str:
    return f"It has {listed([quoted(heading) for heading in headings[:30] if heading])}."


def samples_of(layout: Layout, column: int) -> list[str]:
    cells = (row[column] for row in layout.samples[:20] if column < len(row))
    return [cell for cell in cells if not is_missing(cell)]


def _candidates(layout: Layout, role: str, chosen: dict[str, int], hints: Hints) -> list[int]:
    def fits(index: int) -> bool:
        """A flawed value is refused later, with its line; but a column of names is no position."""
        cells = samples_of(layout, index)
        if index in chosen.values() or role in ("lane", "vehicle"):
            return index not in chosen.values() and bool(cells)
        if role == "date":
            return any(map(is_clock, cells))
        has_digits = any(cell.lstrip("-−+.")[:1].isdigit() for cell in cells)
        return has_digits or (role == "time" and bool(cells)) or (role in _MEASURES and not cells)

    if role in hints.columns:  # named as None: there is no such column
        return []
    headings = [heading if fits(index) else "" for index, heading in enumerate(layout.headings)]
    found = named(headings, role)
    if role in _MEASURES:  # a flow in veh/h is no density, whatever its letter
        others = [other for other in _MEASURES if other != role]
        stated = [i for i, heading in enumerate(headings) if unit_in(role, heading)]
        found = [i for i in found if not any(unit_in(other, headings[i]) for other in others)]
        return found or stated
    if role == "lane":  # "density per lane" and "lanes" are not the lane
        return [i for i in found if not any(named([headings[i]], other) for other in _MEASURES)]
    if role == "vehicle":  # "vehicle class" and "vehicle length" are not the vehicle
        return [i for i in found if words(headings[i])[-1] in ("id", "nr", "no")] or found
    with_unit = [i for i in found if unit_in("x" if role == "position" else "t", headings[i])]
    return with_unit if role == "position" and with_unit else found


def _part_dates_from_times(options: dict[str, list[int]], layout: Layout) -> None:
    """A date column holds the whole time, or the day of another column's time of day."""
    if not options["time"]:
        options["time"], options["date"] = options["date"], []
    cells = samples_of(layout, options["time"][0]) if options["time"] else []
    days = [index for index in options["date"] if index not in options["time"]]
    options["date"] = days if any(is_clock(f"2000-01-01 {c}") for c in cells) else []


def _unclear(role: str, indices: list[int], headings: list[str]) -> UnclearError:
    if indices:
        problem = f"{listed([quoted(headings[i]) for i in indices])} could each be the {role}."
    elif role == "vehicle":
        role, problem = "density", "No column names a density, a flow and a speed, or a vehicle."
    else:
        problem = f"No column is named as the {role}."
    example = headings[indices[0]][:40] if indices else "its heading"
    return UnclearError(
        f'{problem} Say which it is, as in columns={{"{role}": "{example}"}}. '
        + ("" if indices else _has(headings)),
        [role],
    )


def heading_with_unit(layout: Layout, role: str, column: int, is_given: bool) -> str:
    heading = layout.headings[column]
    is_ngsim = set(_NGSIM.values()) <= {" ".join(words(each)) for each in layout.headings}
    is_fixed = is_ngsim and " ".join(words(heading)) == _NGSIM.get(role) and not is_given
    return f"{heading} [{_NGSIM_UNITS[role]}]" if is_fixed else heading


def take_columns(sheet: Sheet, layout: Layout, columns: dict[str, int]) -> dict[str, Column]:
    """The cells of those columns. Only a few rows at a time are held as Python strings."""
    place = columns["position"]
    lines, parts = [], {role: list[Texts]() for role in columns}
    for rows, first, plain in sheet.blocks(len(layout.headings)):
        if (
            plain
            and first >= layout.first_line
            and not layout.is_padded
            and {"", *layout.header.raw}.isdisjoint(plain[place])
        ):
            lines.append(first + np.arange(len(plain[place])))
            picked = [plain[index] for index in columns.values()]
        else:
            kept = list(_data_rows(rows, layout))
            lines.append(np.array([line for line, _ in kept], dtype=np.intp))
            picked = [[cells[index] for _, cells in kept] for index in columns.values()]
        for role, cells in zip(columns, picked, strict=True):
            parts[role].append(as_texts(cells))
    every = np.concatenate(lines)
    return {
        role: Column(role, every, np.concatenate(parts.pop(role)), role in _MEASURES)
        for role in columns
    }


def _data_rows(rows: Iterator[Row], layout: Layout) -> Iterator[tuple[int, list[str]]]:
    width, header = len(layout.headings), layout.header.without_padding().raw
    for row in rows:
        if row.line < layout.first_line or row.is_comment:
            continue
        cells = unpadded(row, width).raw if layout.is_padded else row.raw
        if any(is_number(tidy(cell)) for cell in cells[width:]):
            raise too_many_columns(row)
        if header[-1] not in cells or row.without_padding().raw != header:
            yield row.line, cells + [""] * (width - len(cells))
