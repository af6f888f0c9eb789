"""The look-ahead on a grid: the convolution w_j = Σ_k γ_k u_{j+k+offset} along each row.

There are three ways to sum it, and none carries a running sum along the road. So each is as
accurate as the plain sum, and which one is chosen changes nothing but rounding.
"""

import math
from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from nlcl_core.base import Array, aligned_zeros
from nlcl_core.solvers.grid.moments import Moments

# An input buffer of shape (rows, any), and the function that gives the sums of what it holds.
_Summation: TypeAlias = tuple[Array, Callable[[], Array]]
_BLOCK = 16  # sums in one block of a banded product
LONGEST_BAND = 130  # weights; beyond, the FFT is quicker
_MOMENTS_PAY_FROM = 100_000  # weights × cells


class Convolution:
    """Row i has `weights[i]`, and its road is the columns `road` of a row of `width` values.

    Beyond its ends a road goes on periodically, or else with its first and its last value.
    """

    def __init__(
        self, weights: Sequence[Array], width: int, road: slice, *, periodic: bool, offset: int = 0
    ) -> None:
        rows, cells, length = len(weights), road.stop - road.start, max(map(len, weights))
        distinct = _one_for_each_group(weights)
        is_long = length > LONGEST_BAND or length * width * rows > _MOMENTS_PAY_FROM
        is_within_reach = length <= (cells if periodic else 4 * cells)
        if (
            len(distinct) == 1
            and is_long
            and is_within_reach
            and (moments := Moments.of(weights[0]))
        ):
            self._inputs, self._sums = moments.summation(rows, width)
        else:
            longest = cells if periodic else width - offset
            table = _as_table([_fold(each, longest, periodic=periodic) for each in distinct])
            summation = _banded if table.shape[1] <= LONGEST_BAND else _fourier
            self._inputs, self._sums = summation(table, rows, width)
        # Column c of the inputs holds u_{c+offset}.
        along = np.arange(self._inputs.shape[1]) + offset - road.start
        along = along % cells if periodic else along.clip(0, cells - 1)
        self._sources = width * np.arange(rows)[:, None] + road.start + along

    def __call__(self, values: Array) -> Array:
        """The result is flat, as the values are, and is overwritten by the next call."""
        values.take(self._sources, None, self._inputs, "wrap")  # the default mode is slower
        return self._sums().ravel()


def relative_cost(weights: Array) -> float:
    """Of a step with these weights, where one with a polynomial kernel costs 1."""
    return 1.0 if len(weights) <= LONGEST_BAND or Moments.of(weights) else 2.5


def _one_for_each_group(weights: Sequence[Array]) -> Sequence[Array]:
    """Neighbouring rows with the same weights share a product, in groups of one size."""
    changes = [row for row in range(1, len(weights)) if not _same(weights[row - 1], weights[row])]
    return weights[:: math.gcd(len(weights), *changes)]


def _same(one: Array, other: Array) -> bool:
    return one is other or np.array_equal(one, other)


def _fold(weights: Array, cells: int, *, periodic: bool) -> Array:
    """Shorten weights that reach past `cells` cells: wrap them, or heap them on the far state."""
    if len(weights) <= cells:
        return weights
    if periodic:
        return np.asarray(np.bincount(np.arange(len(weights)) % cells, weights), np.float64)
    return np.append(weights[: cells - 1], weights[cells - 1 :].sum())


def _as_table(weights: list[Array]) -> Array:
    table = np.zeros((len(weights), max(map(len, weights))))
    for row, each in zip(table, weights, strict=True):
        row[: len(each)] = each
    return table


def _banded(weights: Array, rows: int, width: int) -> _Summation:
    """For short kernels: each block of sums is a window of the road times a band matrix."""
    blocks, span = -(-width // _BLOCK), weights.shape[1] + _BLOCK - 1
    padded = np.zeros((len(weights), span + _BLOCK - 1))
    padded[:, _BLOCK - 1 : span] = weights
    # bands[i, c, a] weighs cell c of a window in sum a of its block.
    bands = padded[:, np.arange(span)[:, None] - np.arange(_BLOCK) + _BLOCK - 1].copy()
    inputs = aligned_zeros(rows, (blocks - 1) * _BLOCK + span)
    overlapping = sliding_window_view(inputs, span, axis=1)[:, ::_BLOCK]
    windows, total = aligned_zeros(rows, blocks, span), aligned_zeros(rows, blocks, _BLOCK)
    result = total.reshape(rows, -1)[:, :width]
    groups = len(weights)
    factors = [windows.reshape(groups, -1, span), bands, total.reshape(groups, -1, _BLOCK)]
    multiply: Callable[..., object] = np.matmul
    if groups == 1:  # the plain product has less overhead
        multiply, factors = np.dot, [factor[0] for factor in factors]

    def sums() -> Array:
        windows[...] = overlapping
        multiply(*factors)
        return result

    return inputs, sums


def _fourier(weights: Array, rows: int, width: int) -> _Summation:
    size = _fast_size(width + weights.shape[1])
    inputs, spectra = np.zeros((rows, size)), np.fft.rfft(weights, size).conj()
    spectra = np.repeat(spectra, rows // len(weights), axis=0)
    return inputs, lambda: np.fft.irfft(np.fft.rfft(inputs) * spectra, size)[:, :width]


def _fast_size(least: int) -> int:
    """As scipy.fft.next_fast_len, which is slow to import: a power of two times a small factor."""
    return min(f << max(1, ((least - 1) // f).bit_length()) for f in (1, 3, 5, 9, 15, 25, 27, 45))
