"""Logarithmic axes whose ticks can be read."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nlcl_app.exports.units import number
from nlcl_core.base import Array

_ROOM = 0.08  # in decades


def log_axis_at(title: str, values: Array) -> dict[str, Any]:
    """With a tick at each of the values."""
    return {
        "title": title,
        "type": "log",
        "range": [math.log10(values.min()) - _ROOM, math.log10(values.max()) + _ROOM],
        "tickvals": values.tolist(),
        "ticktext": [number(value, 3) for value in values],
    }


def log_axis(title: str, series: Iterable[ArrayLike]) -> dict[str, Any]:
    """With ticks at 1, 2 and 5 if the values span little, and else at powers of ten."""
    values = np.concatenate([np.ravel(one) for one in series])
    positive = values[values > 0]
    decades = float(np.ptp(np.log10(positive))) if len(positive) else 0.0
    axis = {"title": title, "type": "log"}
    if decades < 2.2:
        return axis | {"dtick": "D1" if decades < 0.5 else "D2", "tickformat": "~g"}
    return {**axis, "dtick": math.ceil(decades / 8)}
