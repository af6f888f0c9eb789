"""Whether a formula's slope is bounded on a range: yes, no, or None for "could not tell"."""

from collections.abc import Sequence

import numpy as np

from nlcl_core.base import Array, InputError
from nlcl_core.formula.breaks import find_breaks
from nlcl_core.formula.program import Program
from nlcl_core.formula.slopes import Traced, is_surely_lipschitz, trace

_MOST_SUSPECTS = 64
# Distances from a suspect place. The wider ones serve where 0/0 spoils the closer ones.
_CLOSING_IN = 0.737 * 2.0 ** -np.array([[25, 31, 37, 43], [8, 11, 14, 17]])


def is_lipschitz(programs: Sequence[Program], low: float, high: float) -> bool | None:
    """Of the programs applied one after the other.

    A formula can only jump or grow steep without bound where one of its operations does. Those
    places are found to the last bit, and the exact slope is followed towards each.
    """
    if all(map(is_surely_lipschitz, programs)):
        return True

    def signals(x: Array) -> Array:
        return np.array(_traced(programs, x).signals)

    steps = sum(len(program.listing()[1]) for program in programs)
    with np.errstate(all="ignore"):
        try:
            suspects = [low, high, *find_breaks(signals, low, high, 4 * steps, "")]
        except InputError:
            return None
        size = max(abs(low), abs(high))
        verdicts = {
            _verdict_at(programs, point, low, high, size) for point in suspects[:_MOST_SUSPECTS]
        }
    if False in verdicts:
        return False
    return None if None in verdicts or len(suspects) > _MOST_SUSPECTS else True


def _traced(programs: Sequence[Program], x: Array) -> Traced:
    whole = Traced(x, np.ones_like(x), [])
    for program in programs:
        part = trace(program, whole.value)
        whole = Traced(part.value, part.slope * whole.slope, whole.signals + part.signals)
    return whole


def _verdict_at(
    programs: Sequence[Program], point: float, low: float, high: float, size: float
) -> bool | None:
    for distances in size * _CLOSING_IN:
        verdict = _verdict_from(programs, point, distances, (low, high))
        if verdict is not None:
            return verdict
    return None


def _verdict_from(
    programs: Sequence[Program], point: float, distances: Array, ends: tuple[float, float]
) -> bool | None:
    # A value on one point inside the range belongs to no stretch of it.
    nearest = [float(_traced(programs, np.array([point])).value[0])] if point in ends else []
    steepest, verdicts = 0.0, set()
    for x in (point - distances, point + distances):
        if ends[0] <= x[0] <= ends[1]:
            value, slope, _ = _traced(programs, x)
            verdicts.add(_stays_bounded(slope))
            nearest.append(value[-1])
            steepest = max(steepest, float(np.abs(slope).max()))
    if verdicts - {True}:
        return False if False in verdicts else None
    values = np.array(nearest)[np.isfinite(nearest)]
    allowed = 4 * steepest * distances[-1] + 1e-12 * np.abs(values).max(initial=1)
    return bool(values.size < 2 or np.ptp(values) <= allowed)


def _stays_bounded(slopes: Array) -> bool | None:
    """From slopes at distances that shrink by one factor: do their changes die out?"""
    if not np.isfinite(slopes).all():
        return None
    changes = np.diff(slopes)
    if abs(changes[-1]) <= 1e-9 * max(np.abs(slopes).max(), 1e-3):
        return True
    ratios = changes[1:] / changes[:-1]
    if not (ratios[0] > 0 and abs(ratios[1] / ratios[0] - 1) < 0.05):
        return True if np.abs(ratios).max() < 0.5 else None
    if ratios.max() < 0.998:
        return True
    return False if ratios.min() > 0.9995 else None  # a logarithm's changes stay equal
