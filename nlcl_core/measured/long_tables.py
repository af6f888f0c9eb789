"""Finding the columns of a table that has a row for each measurement."""

from itertools import pairwise

from nlcl_core.base import InputError, quoted
from nlcl_core.measured.clocks import is_clock
from nlcl_core.measured.headings import named, words
from nlcl_core.measured.hints import ROLES, Hints, Understanding
from nlcl_core.measured.numbers import is_value
from nlcl_core.measured.rows import HEADING_ROWS, Row, Worksheet, is_padded
from nlcl_core.measured.tables import TableShape
from nlcl_core.measured.units import UnclearError, is_unit, listed, unit_in

# NGSIM's data dictionary fixes these units. Its text files have no header.
_NGSIM = {"vehicle": "vehicle id", "time": "global time", "position": "local y"}
_NGSIM_UNITS = {"time": "ms", "position": "ft"}
_NGSIM_START = ["Vehicle_ID", "Frame_ID", "Total_Frames", "Global_Time", "Local_X", "Local_Y"]
_NGSIM_WIDTHS = (18, 24)
MEASURES = ("density", "flow", "speed")
_WIDEST_TABLE = 30  # columns, if it has no header


def find_layout(sheet: Worksheet, hints: Hints) -> TableShape | None:
    """None if no header names a time and a position."""
    wanted = {str(name).casefold() for name in hints.columns.values() if name}
    for index, row in reversed(list(enumerate(sheet.head[:HEADING_ROWS]))):
        if row.is_data or len(row.filled) < 3 or len(row.cells) > 500:
            continue
        if index and _is_units(row) and len(sheet.head[index - 1].filled) >= len(row.filled):
            continue
        has_time = any(named(row.cells, role) for role in ("time", "date", "frame"))
        is_wanted = wanted.intersection(cell.casefold() for cell in row.cells)
        has_measure = any(named(row.cells, role) for role in (*MEASURES, "vehicle"))
        if is_wanted or bool(has_time) + bool(named(row.cells, "position")) + has_measure >= 2:
            below = sheet.head[index + 1 :]
            is_repeat = any(other.cells == row.cells for other in sheet.head[:index])
            if not is_repeat and (layout := _layout(row, below)):
                return layout
    return _without_header(sheet, hints)


def _without_header(sheet: Worksheet, hints: Hints) -> TableShape | None:
    """NGSIM's text, or a table whose columns go by their numbers."""
    rows = [row for row in sheet.head if row.is_data]
    if not rows or (width := len(rows[0].cells)) > _WIDEST_TABLE:
        return None
    data = [row.cells for row in rows if len(row.cells) == width]
    above = [row for row in sheet.head if row.line < rows[0].line and not row.is_comment]
    is_headed = bool(above) and len(above[-1].cells) == width
    if len(rows[0].filled) in _NGSIM_WIDTHS and _is_ngsim_time(data[0][3]):
        names = _NGSIM_START + [""] * (len(rows[0].filled) - len(_NGSIM_START))
    elif width >= 3 and not (hints.rows or is_headed) and (hints.columns or _has_runs(data)):
        names = [f"column {number}" for number in range(1, width + 1)]
    else:
        return None
    return TableShape(Row(0, names), names, rows[0].line, False, data)


def _has_runs(data: list[list[str]]) -> bool:
    """A table repeats a vehicle, a time or a place down one of its first columns."""
    columns = list(zip(*data, strict=True))[:3]
    repeats = [sum(above == below for above, below in pairwise(cells)) for cells in columns]
    return len(data) > 5 and 3 * max(repeats) >= len(data) and data[0][0] != ""


def _is_units(row: Row) -> bool:
    return 2 * sum(is_unit(cell.strip("()[]")) for cell in row.cells) > len(row.filled)


def _is_ngsim_time(cell: str) -> bool:
    return cell.isdecimal() and len(cell) == 13 and cell.startswith("11")


def _layout(header: Row, below: list[Row]) -> TableShape | None:
    data = [row for row in below if not row.is_comment and any(map(is_value, row.cells))]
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
        if any(map(is_unit, units)):
            units += [""] * len(headings)
            headings = [f"{h} [{u}]" if u else h for h, u in zip(headings, units, strict=False)]
    return TableShape(header, headings, data[0].line, padded, [row.cells for row in data])


def choose_columns(layout: TableShape, hints: Hints, found: Understanding) -> dict[str, int]:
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
    if not options["time"] and "time" not in hints.columns:
        options["time"] = named(headings, "frame")[:1]
    _part_dates_from_times(options, layout)
    if options["flow"] and options["speed"]:  # beside a speed, q is the flow
        others = options["flow"] + options["speed"]
        options["density"] = [i for i in options["density"] if i not in others]
    taken = {i for role in ("position", "time", *MEASURES) for i in options[role]}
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
    if not layout.header.line and not chosen:
        raise UnclearError(
            "The file looks like a table without a header. Say which its columns are, as in "
            'columns={"vehicle": "column 1", "time": "column 2", "position": "column 3"}. '
            'If it is a matrix, say what its rows are, with rows="places" or rows="times".',
            ["time", "position", "rows"],
        )
    for role, indices in options.items():
        if len(indices) > 1 or not (indices or role in ("date", "lane")):
            raise _unclear(role, indices, headings)
    return {role: indices[0] for role, indices in options.items() if indices}


def _index(name: object, headings: list[str]) -> int:
    for names in (headings, [heading.split(" [")[0] for heading in headings]):
        if (wanted := str(name).casefold()) in (folded := [each.casefold() for each in names]):
            return folded.index(wanted)
    if f"column {name}" in headings:
        return headings.index(f"column {name}")
    raise InputError(f"The file has no column {quoted(name)}. {_has(headings)}", "columns")


def _has(headings: list[str]) -> str:
    return f"It has {listed([quoted(heading) for heading in headings[:30] if heading])}."


def _candidates(layout: TableShape, role: str, chosen: dict[str, int], hints: Hints) -> list[int]:
    def fits(index: int) -> bool:
        """A flawed value is refused later, with its line; but a column of names is no position."""
        cells = layout.samples_of(index)
        if index in chosen.values() or role in ("lane", "vehicle"):
            return index not in chosen.values() and bool(cells)
        if role == "date":
            return any(map(is_clock, cells))
        has_digits = any(cell.lstrip("-−+.")[:1].isdigit() for cell in cells)
        return has_digits or (role == "time" and bool(cells)) or (role in MEASURES and not cells)

    if role in hints.columns:  # named as None: there is no such column
        return []
    headings = [heading if fits(index) else "" for index, heading in enumerate(layout.headings)]
    found = named(headings, role)
    if role in MEASURES:  # a flow in veh/h is no density, whatever its letter
        others = [other for other in MEASURES if other != role]
        stated = [i for i, heading in enumerate(headings) if unit_in(role, heading)]
        found = [i for i in found if not any(unit_in(other, headings[i]) for other in others)]
        return [i for i in found if i in stated] or found or stated
    if role == "lane":  # "density per lane" and "lanes" are not the lane
        return [i for i in found if not any(named([headings[i]], other) for other in MEASURES)]
    if role == "vehicle":  # "vehicle class" and "vehicle length" are not the vehicle
        return [i for i in found if words(headings[i])[-1] in ("id", "nr", "no")] or found
    with_unit = [i for i in found if unit_in("x" if role == "position" else "t", headings[i])]
    return with_unit if role == "position" and with_unit else found


def _part_dates_from_times(options: dict[str, list[int]], layout: TableShape) -> None:
    """A date column holds the whole time, or the day of another column's time of day."""
    if not options["time"]:
        options["time"], options["date"] = options["date"], []
    cells = layout.samples_of(options["time"][0]) if options["time"] else []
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


def heading_with_unit(layout: TableShape, role: str, column: int, is_given: bool) -> str:
    heading = layout.headings[column]
    is_ngsim = set(_NGSIM.values()) <= {" ".join(words(each)) for each in layout.headings}
    is_fixed = is_ngsim and " ".join(words(heading)) == _NGSIM.get(role) and not is_given
    return f"{heading} [{_NGSIM_UNITS[role]}]" if is_fixed else heading
