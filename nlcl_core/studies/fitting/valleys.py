"""How the error changes along one unknown, and whether the data fix it."""

import numpy as np

from nlcl_core.base import Array
from nlcl_core.studies.fitting.unknowns import Unknown

AS_GOOD = 0.02  # a fit whose error is within this fraction of the best counts as no worse
_ERROR_FLOOR = 1e-4  # below this, differences are the grid's
_FACTORS, _SHARES = np.array([1.06, 1.2, 1.6, 2.5]), np.array([0.04, 0.12, 0.3, 0.7])


def valley(best: Array, jacobian: Array, index: int, unknown: Unknown) -> tuple[Array, Array]:
    """Points along one unknown: with the others held, and with the others making up for it.

    Holding them alone would miss two unknowns of which only the product matters.
    """
    away = (
        np.array([unknown.share(unknown.low * f) for f in _FACTORS])
        if unknown.is_scale
        else _SHARES
    )
    moves = np.clip(best[index] + np.concatenate([-away, [0], away]), 0, 1) - best[index]
    held = np.eye(len(best))[index]
    is_free = (held == 0) & (best > 0.01) & (best < 0.99)
    following = held.copy()
    following[is_free] = -np.linalg.lstsq(jacobian[:, is_free], jacobian[:, index], rcond=1e-3)[0]
    straight, bent = (np.clip(best + np.outer(moves, way), 0, 1) for way in (held, following))
    return straight, bent


def as_good_range(curve: Array, value: float) -> tuple[float, float]:
    """The values on a curve of (value, error) rows that fit about as well as the fitted one."""
    values, errors = curve.T
    best = errors[np.abs(values - value).argmin()]
    # Near a minimum the root of the excess is a straight line, so it interpolates well.
    rise = np.sqrt(np.maximum(errors**2 - best**2, 0))
    allowed = np.sqrt(((1 + AS_GOOD) * best + _ERROR_FLOOR) ** 2 - best**2)
    inside = np.flatnonzero(rise <= allowed)

    def crossing(last: int, beyond: int) -> float:
        if not 0 <= beyond < len(values):
            return float(values[last])
        return float(np.interp(allowed, rise[[last, beyond]], values[[last, beyond]]))

    return crossing(inside[0], inside[0] - 1), crossing(inside[-1], inside[-1] + 1)


def is_loose(unknown: Unknown, low: float, high: float) -> bool:
    return high >= 2 * low if unknown.is_scale else high - low >= (unknown.high - unknown.low) / 2
