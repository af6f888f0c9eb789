"""Laws and look-ahead sums for many models at once, each on its own row of one flat array.

On a short road a numpy call costs more than its arithmetic, so more rows are nearly free.
"""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from nlcl_core.base import Array, Function
from nlcl_core.problem import fold

BLOCK = 8  # a row's width is a multiple of this
_HIGHEST_DEGREE = 4


def stacked_law(x: Array, y: Array, width: int) -> Function:
    """Row i's law goes through y[i] at the evenly spaced x[i]."""
    for degree in range(1, _HIGHEST_DEGREE + 1):
        nodes = np.linspace(0, x.shape[1] - 1, degree + 1).astype(int)
        powers = x[:, nodes, None] ** np.arange(degree, -1, -1)
        terms = np.asarray(np.linalg.solve(powers, y[:, nodes, None])[..., 0].T, np.float64)
        if np.abs(_polynomial(terms[..., None])(x) - y).max() <= 1e-12 * np.abs(y).max():
            return _polynomial(np.repeat(terms, width, axis=1))
    return _table(x, y, width)


def _polynomial(terms: Array) -> Function:
    first, *middle, last = terms

    def evaluate(values: Array) -> Array:
        result: Array = values * first
        for term in middle:
            result += term
            result *= values
        result += last
        return result

    return evaluate


def _table(x: Array, y: Array, width: int) -> Function:
    """Straight lines between the samples. Beyond them a row's values are of no use."""
    rows, count = x.shape
    rate = (count - 1) / (x[:, -1] - x[:, 0])
    slopes = np.diff(y, axis=1) * rate[:, None]
    # One more line at each end catches what rounding pushes out of the range.
    slope, level = (
        np.pad(part, ((0, 0), (1, 1)), mode="edge").ravel()
        for part in (slopes, y[:, :-1] - slopes * x[:, :-1])
    )
    scale = np.repeat(rate, width)
    shift = np.repeat(1 + (count + 1) * np.arange(rows) - rate * x[:, 0], width)

    def evaluate(values: Array) -> Array:
        place = values * scale
        place += shift
        index = place.astype(np.intp)
        result: Array = slope.take(index, mode="clip")
        result *= values
        result += level.take(index, mode="clip")
        return result

    return evaluate


def stacked_look_ahead(weights: Sequence[Array], width: int) -> Function:
    """w_j = Σ_k γ_k u_{j+1+k}, where each row goes on with its last value."""
    folded = [fold(each, width, ring=False) for each in weights]
    rows, span = len(folded), max(map(len, folded)) + BLOCK - 1
    padded = np.zeros((rows, span + BLOCK - 1))
    for row, each in zip(padded, folded, strict=True):
        row[BLOCK - 1 : BLOCK - 1 + len(each)] = each
    # bands[i, c, a] weighs cell c of a window in sum a of a block.
    bands = sliding_window_view(padded, BLOCK, axis=1)[:, :, ::-1].copy()
    road = np.zeros((rows, width + span - BLOCK))
    overlapping = sliding_window_view(road, span, axis=1)[:, ::BLOCK]
    windows, sums = np.empty(overlapping.shape), np.empty((rows, width // BLOCK, BLOCK))
    near, far, flat = road[:, : width - 1], road[:, width - 1 :], sums.ravel()

    def evaluate(values: Array) -> Array:
        values = values.reshape(rows, width)
        near[...], far[...] = values[:, 1:], values[:, -1:]
        windows[...] = overlapping
        np.matmul(windows, bands, out=sums)
        return flat

    return evaluate
