"""How steep a law gets: from its formula where it has one, and else from ever closer samples."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from nlcl_core.base import Array, Composed, Function
from nlcl_core.formula import Program, is_lipschitz

_ZOOMS = 3


def identity(values: Array) -> Array:
    return values


def lipschitz_by_formula(function: Function, low: float, high: float) -> bool | None:
    """Raises LookupError for a plain callable."""
    if not is_typed(function):
        raise LookupError
    return is_lipschitz(
        [part for part in parts_of(function) if isinstance(part, Program)], low, high
    )


def parts_of(function: Function) -> list[Function]:
    """Of a composed law, from the innermost to the outermost."""
    if isinstance(function, Composed):
        return parts_of(function.inner) + parts_of(function.outer)
    return [] if function is identity else [function]


def is_typed(function: Function) -> bool:
    """Whether it is made of formulas alone, so that it can be read and never changes."""
    return all(isinstance(part, Program) for part in parts_of(function))


def closer_slopes(function: Function, x: Array, chord: int, noise: float) -> Iterator[float]:
    """The steepest chord in each of a few ever closer looks, starting round x[chord]."""
    for _ in range(_ZOOMS):
        x = np.linspace(x[max(chord - 1, 0)], x[: chord + 3][-1], len(x))
        with np.errstate(all="ignore"):
            chords = (np.abs(np.diff(function(x))) - noise) / (x[1] - x[0])
        chords = np.where(np.isfinite(chords), chords, 0.0)
        chord = int(chords.argmax())
        yield max(float(chords[chord]), 0.0)


def lipschitz_by_samples(slopes: list[float]) -> bool | None:
    """Near a jump or a root the slope grows by one factor with each look. Else it settles."""
    earlier, later = [after / max(before, 1e-300) for before, after in pairwise(slopes)][-2:]
    if later <= 1.002:
        return True
    return False if later > 0.9 * earlier and earlier > 1.002 else None
