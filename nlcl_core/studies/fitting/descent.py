"""scipy's bounded least squares, made to pause whenever it needs a replay.

The optimiser is deterministic, so it is run again from its start on the answers so far, until it
asks for a point that has none. Many descents can then share one array of replays, and a search can
rest between any two of them as a few plain numbers.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from nlcl_core.base import Array

_NUDGE = 2e-3  # of an unknown's range: far above the noise of limiters and tables
_LEAST_PROMISE = 1e-3  # of the error
_FREE_TRIES = 3
FAILED = 1e3  # the error of a candidate that cannot be solved


class Point(NamedTuple):
    shares: Array
    error: float
    jacobian: Array | None = None  # None while the point has not been replayed


class _UnansweredError(Exception):
    pass


def with_neighbours(shares: Array) -> Array:
    return np.vstack([shares, shares + np.diag(_nudges(shares))])


def _nudges(shares: Array) -> Array:
    return np.where(shares < 0.5, _NUDGE, -_NUDGE)


def condensed(shares: Array, residuals: Array) -> Array:
    """The residuals at a point and their derivatives, as the columns of a small triangle.

    It keeps every inner product among them, and least squares depends on nothing else.
    """
    answer = np.zeros((len(residuals), len(residuals)))
    if np.isfinite(residuals[0]).all():
        slopes = np.nan_to_num((residuals[1:] - residuals[0]) / _nudges(shares)[:, None])
        triangle = np.linalg.qr(np.vstack([residuals[0], slopes]).T, mode="r")
        answer[: len(triangle)] = triangle
    else:
        answer[0, 0] = FAILED
    return answer


def descend(start: Array, answers: Sequence[Array], most: int, to_beat: float) -> Point:
    """The next point to replay; or the best one, once the descent has ended.

    `to_beat` is the least error that any descent has found.
    """
    from scipy.optimize import least_squares  # slow to import

    met: list[Point] = []

    def residuals(shifted: Array) -> Array:
        if len(met) == len(answers):
            raise _UnansweredError(to_shares(shifted))
        answer = answers[len(met)]
        met.append(Point(to_shares(shifted), abs(answer[0, 0]), answer[:, 1:]))
        return answer[:, 0]

    def slopes(_: Array) -> Array:
        return answers[len(met) - 1][:, 1:]

    # scipy takes the size of the first point as the size of its first step.
    offset: Array = np.full(len(start), 0.15 / np.sqrt(len(start))) - start

    def to_shares(shifted: Array) -> Array:
        return np.clip(shifted - offset, 0, 1)

    try:
        with np.errstate(all="ignore"):
            least_squares(
                residuals,
                start + offset,
                slopes,
                bounds=(offset, 1 + offset),
                ftol=2 * _LEAST_PROMISE,  # of the squared error
                xtol=1e-3,
                max_nfev=most,
            )
    except _UnansweredError as pause:
        if not (met and _is_settled(met, answers, to_beat)):
            return Point(pause.args[0], FAILED)
    return min(met, key=lambda point: point.error)


def _is_settled(met: Sequence[Point], answers: Sequence[Array], to_beat: float) -> bool:
    """Whether the slopes at the best point promise too little to be worth another replay."""
    from scipy.optimize import lsq_linear

    best = int(np.argmin([point.error for point in met]))
    shares, error, _ = met[best]
    step = lsq_linear(answers[best][:, 1:], -answers[best][:, 0], (-shares, 1 - shares), "bvls")
    # Far from a minimum the slopes say little, so each descent has a few tries.
    goal = to_beat if len(met) >= _FREE_TRIES else error
    return bool(np.linalg.norm(step.fun) > (1 - _LEAST_PROMISE) * goal)
