"""The convolution with a long polynomial kernel, as matrix products on blocks of cells.

    outputs  [ i ]
    inputs   [ i ][i+1][i+2] ... [i+m][i+m+1][.. ]
             dense └─ a few moments ─┘ dense  dense

Where the weights are a polynomial, a block of inputs acts only through its first few moments.
"""

from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from nlcl_core.base import Array, aligned_zeros

_MOST_WEIGHTS = 100_000
_HIGHEST_DEGREE = 3
_GROUP = 8  # blocks of outputs whose moments are summed in one product


class Moments:
    """`dense` has the matrices of the outer blocks, and `middle` those of the others' moments."""

    def __init__(self, size: int, dense: dict[int, Array], basis: Array, middle: Array) -> None:
        self._size, self._dense, self._basis = size, dense, basis
        rank = basis.shape[1]
        self._banded = np.zeros((len(middle) + (_GROUP - 1) * rank, _GROUP * rank))
        for start in range(0, _GROUP * rank, rank):
            self._banded[start : start + len(middle), start : start + rank] = middle

    @staticmethod
    def of(weights: Array) -> "Moments | None":
        """None unless the weights are a polynomial over several blocks."""
        return _from_weights(weights.tobytes()) if len(weights) <= _MOST_WEIGHTS else None

    def summation(self, rows: int, width: int) -> tuple[Array, Callable[[], Array]]:
        """A buffer for the inputs, and the function that gives `width` sums of each of its rows."""
        groups = -(-width // (self._size * _GROUP))
        blocks, basis, banded = groups * _GROUP, self._basis, self._banded
        rank = basis.shape[1]
        inputs = aligned_zeros(rows, blocks + max(self._dense) + 1, self._size)
        moments = np.empty((*inputs.shape[:2], rank))
        later_moments = moments.reshape(rows, -1)[:, rank:]
        overlapping = sliding_window_view(later_moments, len(banded), axis=1)
        overlapping = overlapping[:, :: _GROUP * rank][:, :groups]
        windows = np.empty(overlapping.shape)
        coefficients = np.empty((rows, blocks, rank))
        # All that a block of outputs depends on is gathered in one line, for one product.
        matrix = np.concatenate([basis.T, *self._dense.values()])
        gathered = aligned_zeros(rows, blocks, len(matrix))
        copies, column = [(gathered[..., :rank], coefficients)], rank
        for block, part in self._dense.items():
            source = inputs[:, block : block + blocks, : len(part)]
            copies.append((gathered[..., column : column + len(part)], source))
            column += len(part)
        total = aligned_zeros(rows, blocks, self._size)
        result = total.reshape(rows, -1)[:, :width]
        take_moments = _product(inputs, basis, moments)
        sum_moments = _product(windows, banded, coefficients)
        finish = _product(gathered, matrix, total)

        def sums() -> Array:
            take_moments()
            windows[...] = overlapping
            sum_moments()
            for target, source in copies:
                target[...] = source
            finish()
            return result

        return inputs.reshape(rows, -1), sums


def _product(lines: Array, matrix: Array, result: Array) -> Callable[[], object]:
    """A call that writes lines @ matrix into `result`, for all rows at once."""
    lines, result = lines.reshape(-1, len(matrix)), result.reshape(-1, matrix.shape[1])
    return lambda: lines.dot(matrix, result)


@lru_cache(maxsize=8)  # the models of one screen, and their speeds, share a kernel
def _from_weights(packed: bytes) -> Moments | None:
    weights = np.frombuffer(packed)
    length = len(weights)
    # BLAS likes multiples of 4, and a size that divides the length saves a dense block.
    ideal = max(12, 2.4 * length ** (1 / 3))
    size = min(range(8, 2 * round(ideal), 4), key=lambda b: length % b + 1.5 * abs(b - ideal))
    count = (length + size - 2) // size + 1
    if count <= 3:
        return None
    padded = np.concatenate([np.zeros(size - 1), weights, np.zeros(2 * size)])
    # matrices[b, c, a] weighs cell c of block i + b in output a of block i.
    matrices = sliding_window_view(padded, size)[: count * size, ::-1].reshape(count, size, size)
    inner = matrices[1 : length // size]
    for degree in range(_HIGHEST_DEGREE + 1):
        basis = _polynomials(size, degree)
        moments = basis.T @ inner @ basis
        error = np.abs(basis @ moments @ basis.T - inner).max(axis=(1, 2))
        fits = error <= 4e-16 + 2e-15 * weights.max()
        middle = len(fits) if fits[-1] else len(fits) - 1  # the last may hold a partial cell
        if middle > 0 and fits[:middle].all():
            outer = [0, *range(middle + 1, count)]
            dense = {b: matrices[b, : length + size - 1 - b * size].copy() for b in outer}
            return Moments(size, dense, basis, moments[:middle].reshape(-1, degree + 1))
    return None


@cache
def _polynomials(size: int, degree: int) -> Array:
    """An orthonormal basis of the polynomials on one block."""
    return np.linalg.qr(np.vander(np.linspace(-1, 1, size), degree + 1))[0].astype(np.float64)
