"""A matrix of densities, bare or with coordinates in its first row and column."""

import re
from itertools import compress

import numpy as np

from nlcl_core.base import Array, InputError, quoted
from nlcl_core.measured.cells import Column, Texts, as_texts, clocks_in, is_missing, numbers_in
from nlcl_core.measured.clocks import is_clock
from nlcl_core.measured.headings import counts_from_zero, named
from nlcl_core.measured.hints import Hints, Understanding, require_room
from nlcl_core.measured.numbers import is_number, tidy
from nlcl_core.measured.rows import Row, Worksheet, is_padded, unpadded
from nlcl_core.measured.tables import is_summary
from nlcl_core.measured.units import UnclearError, settle_units, unit_in

_LABELLED = re.compile(r"(?:([a-zA-Z]+)\s*[=_ ]?\s*)?([-−+]?[\d.,]*\d)\s*([a-zA-Z]*)")
_ROLES = {"x": "position", "t": "time"}
_BARE = (
    ' If the matrix has no coordinates, give their spacings, as in x="20 ft", t="5 s", and say '
    'what its rows are, with rows="places" or rows="times".'
)


def read_matrix(sheet: Worksheet, hints: Hints, found: Understanding) -> tuple[Array, Array, Array]:
    found.shape, found.units = "matrix", {"x": "", "t": "", "density": ""}
    lines, cells, titles = _grid(sheet, found)
    corner = tidy(cells[0, 0])
    top, side = ([tidy(cell) for cell in edge] for edge in (cells[0, 1:], cells[1:, 0]))
    rows = hints.rows or _rows_are(corner, top, side)
    down, across = ("x", "t") if rows == "places" else ("t", "x")
    # An axis has coordinates in the file unless it was given a spacing.
    has_top = not hints.spacing(across) or _are_labels(corner, top)
    has_side = not hints.spacing(down) or _are_labels(corner, side)
    # Many programs put 0 in the corner. Densities may rise too, but then the next ones do as well.
    inner = ([tidy(cell) for cell in edge] for edge in (cells[1, 1:], cells[1:, 1]))
    is_framed = _is_axis(top) and _is_axis(side) and not any(map(_is_axis, inner))
    if (is_framed and not corner.strip("0.,e+")) or (
        not is_number(corner) and (has_top or has_side or _is_axis(top))
    ):
        has_top, has_side = has_top or _is_axis(top), has_side or _is_axis(side)
    labels = {
        across: cells[0, int(has_side) :] if has_top else None,
        down: cells[int(has_top) :, 0] if has_side else None,
    }
    at = {across: np.full(cells.shape[1] - has_side, lines[0]), down: lines[int(has_top) :]}
    headings = {key: _heading(key, corner, labels[key]) for key in _ROLES}
    stated = (text for text in [corner, *titles] if unit_in("density", text))
    headings["density"] = next(stated, "")
    clock_cells = labels["t"]
    if clock_cells is not None and is_clock(tidy(clock_cells[-1])):
        del headings["t"]
        found.units["t"] = "clock time"
    found.units |= {key: u.text for key, text in headings.items() if (u := unit_in(key, text))}
    lacks_axes = is_number(corner) and not (hints.spacing("x") and hints.spacing("t") and rows)
    try:
        units = settle_units(headings, hints.units, _BARE if lacks_axes else "")
    except UnclearError as error:
        error.arguments += [] if rows else ["rows"]
        raise
    found.take_units(units)
    if rows is None:
        raise UnclearError(
            "Nothing shows whether the matrix has a row for each place or for each time. "
            'Give rows="places" or rows="times".',
            ["rows"],
        )

    body = cells[int(has_top) :, int(has_side) :]
    columns = {"density": Column("density", np.repeat(at[down], body.shape[1]), body.ravel(), True)}
    for key, texts in labels.items():
        if texts is not None and key in units and not units[key].spacing:
            bare = [m[2] if (m := _LABELLED.fullmatch(tidy(text))) else text for text in texts]
            columns[key] = Column(_ROLES[key], at[key], as_texts(bare))
    numbers = dict(zip(columns, numbers_in(list(columns.values())), strict=True))
    axes = {}
    for key, texts in labels.items():
        if key not in units:
            assert texts is not None
            axes[key] = clocks_in(Column("time", at[key], texts), hints.date_order, found.notes)
        elif spacing := units[key].spacing:
            _refuse_two_sources(key, texts)
            axes[key] = spacing * np.arange(len(at[key]), dtype=np.float64)
        elif key == "t":
            axes[key] = found.seconds(numbers[key], units[key])
        else:
            axes[key] = numbers[key] * units[key].size
        _require_axis(key, axes[key], is_sure=not is_number(corner) or key not in units)
    density = found.measurements(numbers["density"], "density", units["density"]).reshape(
        body.shape
    )
    density = density.T if rows == "places" else density
    edges = " and ".join(["row"] * has_top + ["column"] * has_side)
    labelled = f", and labels in its first {edges}" if edges else ""
    found.notes.insert(0, f"A matrix with a row for each {rows[:-1]}{labelled}.")
    places, times = np.argsort(axes["x"]), np.argsort(axes["t"])
    return axes["x"][places], axes["t"][times], density[times][:, places]


def _grid(
    sheet: Worksheet, found: Understanding
) -> tuple[np.typing.NDArray[np.intp], Texts, list[str]]:
    """Each row's line, the rectangle of cells, and the texts above it."""
    head = [row for row in sheet.head if not row.is_comment]
    data = [row for row in head if row.is_data]
    if len(data) < 2:
        raise InputError(
            "The file holds no recording. It needs a matrix of densities, or a table whose header "
            "names a time, a position, and a density, a flow and a speed, or a vehicle."
        )
    padded = is_padded(None, data[1:]) and len(data[-1].filled) > 2
    ends = [len(row.filled) if padded else row.filled[-1] + 1 for row in data]
    width = sorted(ends)[len(ends) // 2]
    first = next((row for row in head if _begins_matrix(row, width, padded, found)), data[0])
    titles = [" ".join(row.cells) for row in sheet.head if row.line < first.line]
    rows = (row for row in sheet.rows() if row.line >= first.line and not row.is_comment)
    lines, parts = [], list[Texts]()
    for row in rows:
        row = unpadded(row, width - (row.line == first.line)) if padded else row
        lines.append(row.line)
        parts.append(as_texts(row.raw))
        require_room(len(parts), width)
    width = len(parts[len(parts) // 2])
    if len(parts[0]) == width - 1 and tidy(parts[0][0]):  # pandas and R leave the corner out
        parts[0] = np.concatenate([as_texts([""]), parts[0]])
    for index, (line, part) in enumerate(zip(lines, parts, strict=True)):
        if len(part) < width or any(map(tidy, part[width:])):
            raise InputError(
                f"Line {line} has {len(part)} values, where the other rows have {width}. "
                "Mark a missing density with NaN or an empty cell."
            )
        parts[index] = part[:width]
    cells = np.stack(parts)
    while cells.shape[1] > 1 and not any(map(tidy, cells[:, -1])):  # a separator ends each line
        cells = cells[:, :-1]
    rows_kept, columns_kept = (
        [not is_summary(c) for c in edge] for edge in (cells[:, 0], cells[0])
    )
    rows_kept[0] = columns_kept[0] = True  # the corner may say "mean density"
    if not all(rows_kept + columns_kept):
        found.notes.append("The matrix's totals or means are left out.")
        cells, lines = cells[rows_kept][:, columns_kept], list(compress(lines, rows_kept))
    if min(cells.shape) < 3:
        raise InputError(
            "The file is too small for a space–time matrix, and its header does not name a time "
            "and a position. A recording needs densities at several places and times."
        )
    return np.array(lines), cells, titles


def _begins_matrix(row: Row, width: int, padded: bool, found: Understanding) -> bool:
    cells = row.without_padding().cells if padded else row.cells
    rest = [cell for cell in cells[1:] if cell and not is_summary(cell)]
    is_wide = len(cells) >= width - 1 and 2 * len(rest) >= width - 2
    fitting = (is_missing(c) or is_number(c) or is_clock(c) or _LABELLED.fullmatch(c) for c in rest)
    if is_wide and len(rest) > 1 and not any(map(is_number, rest)) and not all(fitting):
        if row.line > 0 and len(rest) == width - 1 and all(len(c) < 30 for c in rest):
            found.shape, found.headings, found.units = "table", cells, {}
            raise UnclearError(
                f"Line {row.line} is a header, but it does not name both a time and a position. "
                'Say which columns they are, as in columns={"time": ' + f'"{cells[0][:30]}"}}.',
                ["time", "position"],
            )
        return False
    return is_wide and len(rest) > 1


def _are_labels(corner: str, cells: list[str]) -> bool:
    are_names = not any(is_number(cell) or is_missing(cell) for cell in cells[:20])
    return are_names or counts_from_zero([corner, *cells])


def _is_axis(cells: list[str]) -> bool:
    try:
        steps = np.diff([float(cell.replace(",", ".")) for cell in cells])
    except ValueError:
        return False
    return counts_from_zero(cells) or (len(cells) >= 4 and bool((steps > 0).all()))


def _rows_are(corner: str, top: list[str], side: list[str]) -> str | None:
    """Clock times show it, or else the corner: `time \\ position` names the rows first."""
    if is_clock(side[-1]) != is_clock(top[-1]):
        return "times" if is_clock(side[-1]) else "places"
    first = _corner_parts(corner)[:1]
    is_time, is_place = bool(named(first, "time")), bool(named(first, "position"))
    return None if is_time == is_place else "times" if is_time else "places"


def _corner_parts(corner: str) -> list[str]:
    return [part.strip() for part in re.split(r"\\|/(?![^(\[]*[)\]])|\|", corner)]


def _heading(key: str, corner: str, labels: Texts | None) -> str:
    """Whatever names the unit of an axis: its own labels, as in `0.5 km`, or the corner."""
    matches = [] if labels is None else [_LABELLED.fullmatch(tidy(text)) for text in labels]
    units = {match[3] or match[1] or "" for match in matches if match and not is_number(match[0])}
    if len(units) > 1:
        raise InputError(f"The {_ROLES[key]}s mix {quoted(sorted(units))}. Use one unit for all.")
    parts = [*units, *_corner_parts(corner)]
    return next((part for part in parts if unit_in(key, part)), "")


def _refuse_two_sources(key: str, texts: Texts | None) -> None:
    cells = [] if texts is None else [tidy(text) for text in texts]
    is_count = counts_from_zero(cells) or counts_from_zero(["0", *cells])
    if cells and not is_count and all(map(is_number, cells)):
        raise InputError(
            f"is a spacing, but the matrix has its own {_ROLES[key]}s, from {cells[0]} to "
            f"{cells[-1]}. Give only their unit.",
            key,
        )


def _require_axis(key: str, values: Array, *, is_sure: bool) -> None:
    steps = np.diff(values)
    is_ordered = (steps > 0).all() or (steps < 0).all()
    if not (is_ordered or (is_sure and len(np.unique(values)) == len(values))):
        raise UnclearError(
            f"The matrix's first row and column should hold its coordinates, but the "
            f"{_ROLES[key]}s there repeat or are out of order.{_BARE}",
            [key],
        )
