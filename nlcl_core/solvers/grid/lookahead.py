"""Fast look-ahead sums on a uniform grid: w_j = Σ_k γ_k u_{j+k}.

No method here carries a running sum along the road, so each is as accurate as the plain sum.
"""

from collections.abc import Callable
from functools import cache, lru_cache
from typing import TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from nlcl_core.base import Array, aligned_zeros
from nlcl_core.problem import fold

# An input buffer, and the function that gives the sums of whatever the buffer then holds.
_Bound: TypeAlias = tuple[Array, Callable[[], Array]]
_PLAIN_UP_TO = 11  # weights; numpy unrolls correlations this short
_MOST_IN_BLOCKS = 100_000
_DENSE_BLOCKS_UP_TO = 6
_HIGHEST_DEGREE = 3
_GROUP = 8


class LookAhead:
    """Sums at the n + 1 edges of n cells. An open road goes on with the last cell's value."""

    def __init__(self, weights: Array, *, ring: bool) -> None:
        self._weights, self._ring = weights, ring
        self._cells = 0
        self._blocks = _planned(weights.tobytes()) if len(weights) <= _MOST_IN_BLOCKS else None

    @property
    def relative_cost(self) -> float:
        return 1.0 if self._blocks or len(self._weights) <= _PLAIN_UP_TO else 2.5

    def __call__(self, values: Array) -> Array:
        """The result is overwritten by the next call."""
        cells = len(values)
        if cells != self._cells:
            self._cells = cells
            self._buffer, self._sums = self._bind(cells)
        self._buffer[:cells] = values
        if self._ring:
            wrapped = min(cells, len(self._weights))
            self._buffer[cells : cells + wrapped] = values[:wrapped]
        else:
            self._buffer[cells:] = values[-1]
        return self._sums()

    def _bind(self, cells: int) -> _Bound:
        longest = cells if self._ring else 4 * cells
        if self._blocks and len(self._weights) <= longest:
            return self._blocks.bind(cells + 1)
        weights = fold(self._weights, cells, ring=self._ring)
        return (_plain if len(weights) <= _PLAIN_UP_TO else _fourier)(weights, cells + 1)


def _plain(weights: Array, count: int) -> _Bound:
    buffer = np.zeros(count + len(weights) - 1)
    return buffer, lambda: np.correlate(buffer, weights, "valid")


def _fourier(weights: Array, count: int) -> _Bound:
    buffer = np.zeros(_fast_size(count + len(weights)))
    spectrum = np.fft.rfft(weights, len(buffer)).conj()
    return buffer, lambda: np.fft.irfft(np.fft.rfft(buffer) * spectrum, len(buffer))[:count]


def _fast_size(least: int) -> int:
    """The smallest even size, `least` or more, that is a power of two times a small factor."""
    return min(f << max(1, ((least - 1) // f).bit_length()) for f in (1, 3, 5, 9, 15, 25, 27, 45))


@cache
def _polynomials(size: int, degree: int) -> Array:
    """An orthonormal basis of the polynomials on one block."""
    return np.linalg.qr(np.vander(np.linspace(-1, 1, size), degree + 1))[0].astype(np.float64)


@lru_cache(maxsize=8)  # the models of one screen, and their speeds, share a kernel
def _planned(weights: bytes) -> "_Blocks | None":
    return _Blocks.plan(np.frombuffer(weights))


class _Blocks:
    """The sum as matrix products on blocks of cells.

        outputs  [ i ]
        inputs   [ i ][i+1][i+2] ... [i+m][i+m+1][.. ]
                 dense └─ a few moments ─┘ dense  dense

    Where the weights are a polynomial, a block acts only through its first few moments.
    """

    def __init__(self, size: int, dense: dict[int, Array], basis: Array, middle: Array) -> None:
        self._size, self._dense, self._basis = size, dense, basis
        # The moments of the middle blocks are summed for a group of output blocks at a time.
        rank = basis.shape[1]
        self._banded = np.zeros((len(middle) + (_GROUP - 1) * rank, _GROUP * rank))
        for start in range(0, _GROUP * rank, rank or 1):
            self._banded[start : start + len(middle), start : start + rank] = middle

    @classmethod
    def plan(cls, weights: Array) -> "_Blocks | None":
        """None if another method suits these weights better."""
        length = len(weights)
        if length <= _PLAIN_UP_TO:
            return None
        # BLAS likes multiples of 4, and a size that divides the length saves a dense block.
        ideal = max(12, 2.4 * length ** (1 / 3))
        size = min(range(8, 2 * round(ideal), 4), key=lambda b: length % b + 1.5 * abs(b - ideal))
        padded = np.concatenate([np.zeros(size - 1), weights, np.zeros(2 * size)])
        count = (length + size - 2) // size + 1
        # matrices[b, c, a] weighs cell c of block i + b in output a of block i.
        rows = sliding_window_view(padded, size)[: count * size, ::-1]
        matrices = rows.reshape(count, size, size)
        for degree in range(_HIGHEST_DEGREE + 1):
            basis = _polynomials(size, degree)
            if count <= 3:
                break
            inner = matrices[1 : length // size]
            moments = basis.T @ inner @ basis
            error = np.abs(basis @ moments @ basis.T - inner).max(axis=(1, 2))
            fits = error <= 4e-16 + 2e-15 * weights.max()
            middle = len(fits) if fits[-1] else len(fits) - 1
            if middle > 0 and fits[:middle].all():
                ends = [0, *range(middle + 1, count)]
                dense = {b: matrices[b, : length + size - 1 - b * size].copy() for b in ends}
                return cls(size, dense, basis, moments[:middle].reshape(-1, degree + 1))
        if count > _DENSE_BLOCKS_UP_TO:
            return None
        return cls(
            size, {b: matrices[b].copy() for b in range(count)}, basis[:, :0], np.empty((0, 0))
        )

    def bind(self, count: int) -> _Bound:
        groups = -(-count // (self._size * _GROUP))
        rows, basis, banded = groups * _GROUP, self._basis, self._banded
        inputs = aligned_zeros(rows + max(self._dense) + 1, self._size)
        rank = basis.shape[1]
        # All that a block of outputs depends on goes into one row, for one product.
        matrix = np.concatenate([basis.T, *self._dense.values()])
        gathered, total = aligned_zeros(rows, len(matrix)), aligned_zeros(rows, self._size)
        copies, column = [], rank
        for block, part in self._dense.items():
            source = inputs[block : block + rows, : len(part)]
            copies.append((gathered[:, column : column + len(part)], source))
            column += len(part)
        moments, windows = np.empty((len(inputs), rank)), np.empty((groups, len(banded)))
        coefficients = np.empty((groups, _GROUP * rank))
        if rank:
            strides = (_GROUP * moments.strides[0], moments.itemsize)
            overlapping = np.ndarray(windows.shape, np.float64, moments[1:], 0, strides)
            copies.append((gathered[:, :rank], coefficients.reshape(rows, rank)))
        result = total.ravel()[:count]

        def sums() -> Array:
            if rank:
                inputs.dot(basis, moments)
                windows[...] = overlapping
                windows.dot(banded, coefficients)
            for target, source in copies:
                target[...] = source
            gathered.dot(matrix, total)
            return result

        return inputs.ravel(), sums
