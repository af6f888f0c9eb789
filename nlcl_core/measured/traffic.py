"""A recording of traffic: densities by time and place, in real units."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from nlcl_core.base import Array, InputError, Summarised, dataset, finite, quoted

if TYPE_CHECKING:
    import xarray

_HOLE_INTERVALS, _HOLE_SECONDS = 10, 120.0  # a hole is longer than both


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Traffic(Summarised):
    """`x` in m, rising in the direction of travel, and `t` in s.

    `density` is in vehicles a km, of shape (times, places), with NaN where it is missing.
    `notes` say how a file was understood.
    """

    x: Array
    t: Array
    density: Array
    notes: tuple[str, ...] = ()

    def __init__(
        self, x: ArrayLike, t: ArrayLike, density: ArrayLike, notes: tuple[str, ...] = ()
    ) -> None:
        places, times, values = _axis(x, "x"), _axis(t, "t"), _numbers(density, "density")
        if values.shape != (shape := (len(times), len(places))):
            turned = " Transpose it." if values.shape == shape[::-1] else ""
            raise InputError(
                f"has the shape {values.shape}, where (times, places) is {shape}.{turned}",
                "density",
            )
        if (wrong := np.isinf(values) | (values < -1e-9)).any():
            row, column = np.argwhere(wrong)[0]
            raise InputError(
                f"is {values[row, column]:g} at t = {times[row]:g} s, x = {places[column]:g} m. "
                "A density is finite and not negative; NaN marks a missing one.",
                "density",
            )
        if np.isnan(values).all():
            raise InputError("is missing everywhere.", "density")
        np.maximum(values, 0, out=values)
        for name, array in (("x", places), ("t", times), ("density", values)):
            array.flags.writeable = False
            object.__setattr__(self, name, array)
        object.__setattr__(self, "notes", tuple(notes))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.x, self.t, self.density, self.notes)

    def _summary(self) -> dict[str, object]:
        notes = " ".join(self.notes) or None
        return {"x (m)": self.x, "t (s)": self.t, "density (veh/km)": self.density, "notes": notes}

    def to_xarray(self) -> "xarray.Dataset":
        """`density` over ("t", "x")."""
        axes = {"t": ("t", self.t, {"units": "s"}), "x": ("x", self.x, {"units": "m"})}
        density = ("t", "x"), self.density, {"units": "veh/km"}
        return dataset({"density": density}, axes, notes="\n".join(self.notes))

    def crop(
        self,
        x: tuple[float | None, float | None] | None = None,
        t: tuple[float | None, float | None] | None = None,
    ) -> Self:
        """The part from one place to another, in m, and one time to another, in s, inclusive."""
        places, times = _between(self.x, x, "x", "m"), _between(self.t, t, "t", "s")
        return type(self)(self.x[places], self.t[times], self.density[times, places], self.notes)


def after_holes(traffic: Traffic) -> list[int]:
    """The indices of the times at which measuring resumes after a long break."""
    measured = np.flatnonzero(~np.isnan(traffic.density).all(axis=1))
    pauses = np.diff(traffic.t[measured])
    if not pauses.size:
        return []
    longest = max(_HOLE_INTERVALS * np.quantile(pauses, 0.5, method="lower"), _HOLE_SECONDS)
    return [int(index) for index in measured[1:][pauses > longest]]


def _numbers(values: ArrayLike, key: str) -> Array:
    try:
        if np.asarray(values).dtype.kind in "mMc":  # their units or parts would be lost
            raise TypeError
        return np.array(np.ma.filled(np.ma.asarray(values, np.float64), np.nan), order="C")
    except (TypeError, ValueError, OverflowError):
        raise InputError("must be an array of plain numbers.", key) from None


def _axis(values: ArrayLike, key: str) -> Array:
    axis = _numbers(values, key)
    if axis.ndim != 1 or len(axis) < 2 or not np.isfinite(axis).all():
        what = "places" if key == "x" else "times"
        raise InputError(f"must be a list of two or more {what}, each a finite number.", key)
    if (falls := np.diff(axis) <= 0).any():
        index = int(falls.argmax())
        raise InputError(f"must rise, but {axis[index + 1]:g} follows {axis[index]:g}.", key)
    return axis


def _between(axis: Array, ends: object, key: str, unit: str) -> slice:
    if ends is None:
        return slice(None)
    if not isinstance(ends, tuple | list | np.ndarray) or len(ends) != 2:
        raise InputError(f"{quoted(ends)} is no range. Give (from, to), in {unit}.", key)
    low = axis[0] if ends[0] is None else finite(ends[0], key)
    high = axis[-1] if ends[1] is None else finite(ends[1], key)
    rounding = 1e-6 * np.diff(axis).min()
    start, stop = np.searchsorted(axis, [low - rounding, high + rounding])
    if stop - start < 2:
        raise InputError(
            f"{low:g} to {high:g} {unit} keeps too little of the recording, which runs from "
            f"{axis[0]:g} to {axis[-1]:g} {unit}.",
            key,
        )
    return slice(int(start), int(stop))
