"""How values show themselves in a notebook, and how they meet pandas and xarray."""

import html
import inspect
import textwrap
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from nlcl_core.base.errors import InputError

if TYPE_CHECKING:
    import xarray

_WIDEST, _MOST_ITEMS = 160, 6
_DENSITY_NAMES = ("q", "k", "rho", "density")
_EMPTY = ("nan", "None", "<NA>")
_AXIS_NAMES = ("x", "position", "t", "time")


class Summarised:
    """A repr of a few lines, and the same as an HTML table. A dataclass needs `repr=False`."""

    def _summary(self) -> Mapping[str, object]:
        """What is worth seeing, by attribute. None and () are left out."""
        return {name: getattr(self, name) for name in inspect.signature(type(self)).parameters}

    def _summary_rows(self) -> dict[str, str]:
        shown = self._summary().items()
        return {
            name: textwrap.shorten(brief(value), _WIDEST, placeholder=" …")
            for name, value in shown
            if value is not None and not (isinstance(value, tuple) and not value)
        }

    def __repr__(self) -> str:
        rows = "".join(f"\n  {name}: {text}" for name, text in self._summary_rows().items())
        return f"<{type(self).__name__}{rows}>"

    def _repr_html_(self) -> str:
        left = 'style="text-align: left"'
        rows = "".join(
            f"<tr><th {left}>{html.escape(name)}</th><td {left}>{html.escape(text)}</td></tr>"
            for name, text in self._summary_rows().items()
        )
        # Notebooks typeset whatever stands between dollar signs, unless this class forbids it.
        caption = f"<caption {left}><b>{type(self).__name__}</b></caption>"
        return f'<table class="tex2jax_ignore mathjax_ignore">{caption}{rows}</table>'


def brief(value: object) -> str:
    """Numbers to four digits, and long arrays by their size and range."""
    if isinstance(value, float):
        return f"{value:.4g}"
    if isinstance(value, Mapping):
        return ", ".join(f"{name} = {brief(item)}" for name, item in value.items())
    if isinstance(value, np.ndarray) and value.dtype.kind == "f" and value.size > _MOST_ITEMS:
        low, high = np.fmin.reduce(value, axis=None), np.fmax.reduce(value, axis=None)
        return f"{' × '.join(map(str, value.shape))} values from {low:.4g} to {high:.4g}"
    if isinstance(value, np.ndarray | list | tuple):
        more = [f"… {len(value):,} in all"] if len(value) > _MOST_ITEMS else []
        return f"[{', '.join([*map(brief, value[:_MOST_ITEMS]), *more])}]"
    return getattr(value, "__name__", None) or str(value)


def warning_rows(warnings: Iterable[str]) -> dict[str, str]:
    """The first few, as rows of a summary."""
    texts = list(warnings)
    rows = {f"warnings[{index}]": text for index, text in enumerate(texts[:3])}
    return rows | ({"warnings[3:]": f"{len(texts) - 3} more"} if texts[3:] else {})


def dataset(
    variables: Mapping[str, Any], coordinates: Mapping[str, Any], **attributes: Any
) -> "xarray.Dataset":
    """A Dataset of copies, with attributes that a netCDF file can hold."""
    try:
        import xarray
    except ImportError as error:
        raise ImportError("to_xarray needs xarray. Install it: pip install xarray") from error
    attributes["warnings"] = "\n".join(attributes.get("warnings", ()))
    known = {name: value for name, value in attributes.items() if value not in (None, "")}
    return xarray.Dataset(variables, coordinates, known).copy(deep=True)


def named_columns(table: Any) -> dict[str, list[Any]] | None:
    """Those of a DataFrame, a Series or a structured array. An index counts beside one column."""
    if isinstance(table, np.ndarray):
        return {name: table[name].tolist() for name in table.dtype.names or ()} or None
    table = table.to_frame() if hasattr(table, "to_frame") else table
    if not hasattr(table, "columns"):
        return None
    if len(table.columns) == 1 and hasattr(table, "reset_index"):
        table = table.reset_index()
    return {str(name): list(table[name]) for name in table.columns}


def as_pairs(table: Any, key: str) -> Any:
    """The rows of a table with named columns, the density last. Anything else stays as it is."""
    if (columns := named_columns(table)) is None:
        return table
    axes, densities = (
        [name for name in columns if name.lower().split(" ")[0] in usual]
        for usual in (_AXIS_NAMES, _DENSITY_NAMES)
    )
    others = [name for name in columns if name not in axes + densities]
    if len(columns) == 2:
        first, second = axes + others + densities
    elif len(axes) == len(densities) == 1:
        first, second = axes + densities
    else:
        problem = (
            f"has the columns {brief(list(columns))}. Give two: the position, then the density."
        )
        raise InputError(problem, key)
    return list(zip(columns[first], columns[second], strict=True))


def as_records(table: Any) -> Any:
    """A DataFrame's rows as dicts, without their empty cells. Anything else stays as it is."""
    if (columns := named_columns(table)) is None:
        return table.tolist() if isinstance(table, np.ndarray) else table
    rows = (zip(columns, row, strict=True) for row in zip(*columns.values(), strict=True))
    return [{name: cell for name, cell in row if str(cell) not in _EMPTY} for row in rows]
