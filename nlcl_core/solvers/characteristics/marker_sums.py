"""Look-ahead sums at markers: w_i = Σ_k u_k [Γ(x_{k+1} − x_i) − Γ(x_k − x_i)], at linear cost.

u_k holds between markers k and k + 1. On the open road u is 0 beyond the last marker.
"""

import math
from functools import lru_cache
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from nlcl_core.base import Array, cells_of
from nlcl_core.problem import Kernel, named_shape, shape_of
from nlcl_core.solvers.characteristics.kernel_fit import Piece, fit_kernel

_MOST_GROWTH = 200  # of a moment about one origin; rounding grows as much


class MarkerSum(Protocol):
    relative_cost: float

    def __call__(self, x: Array, u: Array, at: Array | None = None) -> Array:
        """w at the markers, or else at rising places between the first and the last."""


def marker_sum(kernel: Kernel, dx: float, ring_length: float | None) -> MarkerSum:
    shape = shape_of(kernel)
    if shape is named_shape("exponential"):
        return _Exponential(kernel.eta, ring=ring_length is not None)
    return _Piecewise(fit_kernel(shape, kernel.eta / dx), kernel.eta, ring_length)


class _Exponential:
    """w_i = u_i (1 − d) + d w_{i+1}, with d = exp(−(x_{i+1} − x_i)/η)."""

    relative_cost = 4.0

    def __init__(self, eta: float, *, ring: bool) -> None:
        self._eta, self._ring = eta, ring

    def __call__(self, x: Array, u: Array, at: Array | None = None) -> Array:
        s = (x - x[0]) / self._eta
        own = -u * np.expm1(s[:-1] - s[1:])
        w = np.zeros(len(x))
        stop = len(u)
        while stop:  # in stretches short enough that exp(−s) cannot underflow
            start = min(int(np.searchsorted(s, s[stop - 1] - 500)), stop - 1)
            decay = np.exp(s[start] - s[start : stop + 1])
            totals = np.cumsum((own[start:stop] * decay[:-1])[::-1])[::-1]
            w[start:stop] = (totals + decay[-1] * w[stop]) / decay[:-1]
            stop = start
        if self._ring:
            w -= np.exp(s - s[-1]) * w[0] / np.expm1(-s[-1])
        if at is None:
            return w
        cell = cells_of(at, x[:-1])
        between: Array = u[cell] + np.exp((at - x[cell + 1]) / self._eta) * (w[1:] - u)[cell]
        return between


class _Piecewise:
    """Sums from running moments of u.

    Moments about one origin would grow like (road/η)^degree and lose as many digits. So the
    origin restarts in every box: with y in box widths and φ its fractional part, the moments are
    G_p(y) = (p + 1) ∫ u φ^p. A marker reads them at the two ends of a piece of the kernel, and
    shares the rest of its sum with all the markers in its box.
    """

    def __init__(self, pieces: tuple[Piece, ...], eta: float, ring_length: float | None) -> None:
        self._pieces, self._eta, self._length = pieces, eta, ring_length
        laps = 1 + eta / ring_length if ring_length else 1
        self.relative_cost = sum(3 + (1 + laps) * piece.moments for piece in pieces)

    def __call__(self, x: Array, u: Array, at: Array | None = None) -> Array:
        count = len(x)
        if self._length:
            laps = math.ceil(self._eta / self._length) + 1
            knots = (x[:-1] + self._length * np.arange(laps + 1)[:, None]).ravel()
            x = knots[: np.searchsorted(knots, x[-1] + self._eta) + 2]
            u = np.tile(u, laps + 1)[: len(x) - 1]
        padded = np.zeros(len(u) + 2)
        padded[1:-1] = u
        u, rises = padded[1:], padded[1:] - padded[:-1]
        first = self._pieces[0]
        if first.width == first.boxes == 1:
            half = (x.item(-1) - x.item(0)) / (2 * self._eta)
            if half**first.moments < _MOST_GROWTH:
                return self._short_sum(first.tail, x, u, rises, count, at)
        w = self._piece_sum(first, x, u, rises, count, at)
        for piece in self._pieces[1:]:
            w += self._piece_sum(piece, x, u, rises, count, at)
        return w

    def _short_sum(
        self,
        tail: tuple[float, ...],
        x: Array,
        u: Array,
        rises: Array,
        count: int,
        at: Array | None,
    ) -> Array:
        """For a polynomial on a road of few η, where one origin will do.

        Each rise of u that lies e short of the look-ahead's end adds tail(e) of itself to u.
        """
        middle = (x.item(0) + x.item(-1)) / 2
        y = x - middle
        y *= 1 / self._eta
        sums = np.empty((len(tail), len(y)))  # of rises × y^p, up to each marker
        sums[0] = u
        np.multiply(rises, y, out=sums[1])
        for p in range(2, len(tail)):
            np.multiply(sums[p - 1], y, out=sums[p])
        sums[1:].cumsum(axis=1, out=sums[1:])
        if at is None:
            end, behind = y[:count] + 1, sums[:, :count]
        else:
            end, behind = (at - middle) / self._eta + 1, sums.take(cells_of(at, x), axis=1)
        seen: Array = sums.take(cells_of(end, y), axis=1)
        seen -= behind
        w: Array = behind[0]
        for weight in tail[1:]:  # from powers of y to those of e = end − y, one at a time
            shifted = seen[:-1] * end
            shifted -= seen[1:]
            seen = shifted
            if abs(weight) > 1e-14:
                w = w + weight * seen[0]
        return w

    def _piece_sum(
        self, piece: Piece, x: Array, u: Array, rises: Array, count: int, at: Array | None
    ) -> Array:
        size, boxes = piece.moments, piece.boxes
        scale = boxes / (piece.width * self._eta)
        origin = math.floor(x[0] * scale)  # a whole box, so that no box depends on the window
        y = x * scale
        y -= origin
        whole, powers = _sawtooth(y, size)
        ramps = whole + powers[1:]  # (p + 1) ∫ φ^p
        offsets = -rises * ramps
        offsets.cumsum(axis=1, out=offsets)
        index = np.arange(len(y), dtype=np.float64)

        def moments(at: Array, ramps: Array, out: Array | None = None) -> Array:
            cell = np.interp(at, y, index).astype(np.intp)
            values: Array = offsets.take(cell, axis=1, out=out, mode="clip")
            values += u.take(cell, mode="clip") * ramps
            return values

        begin = y[:count] if at is None else np.maximum(at * scale - origin, 0)
        ends = np.empty((2 * size, len(begin)))
        if piece.start or at is not None:
            begin = begin + piece.start / piece.width * boxes
            whole, powers = _sawtooth(begin, size)
            ramps = whole + powers[1:]
            moments(begin, ramps, ends[:size])
        else:
            whole, powers, ramps = whole[:count], powers[:, :count], ramps[:, :count]
            np.multiply(u[:count], ramps, out=ends[:size])
            ends[:size] += offsets[:, :count]
        ramps += boxes
        moments(begin + boxes, ramps, ends[size:])
        terms = piece.at_ends @ ends
        if (used := int(whole[-1]) + 1) <= count:  # many markers share each box
            restarts, touched = _boxes(used, boxes)
            around = moments(restarts, restarts).take(touched, axis=1).reshape(-1, used)
            terms += (piece.at_restarts @ around).take(whole.astype(np.intp), axis=1, mode="clip")
        else:
            restarts = (whole + np.arange(boxes + 2)[:, None]).ravel()
            terms += piece.at_restarts @ moments(restarts, restarts).reshape(-1, len(whole))
        total: Array = np.einsum("pi,pi->i", terms, powers)
        return total


@lru_cache(maxsize=8)
def _boxes(used: int, boxes: int) -> tuple[Array, NDArray[np.intp]]:
    """The edges of the boxes, and for each box in use those edges that its drivers see."""
    touched = np.arange(boxes + 2)[:, None] + np.arange(used)
    return np.arange(used + boxes + 1, dtype=np.float64), touched


def _sawtooth(y: Array, degree: int) -> tuple[Array, Array]:
    """The whole part of y, and the powers 0 to `degree` of its fractional part."""
    whole = np.floor(y)
    powers = np.empty((degree + 1, len(y)))
    powers[0] = 1
    np.subtract(y, whole, out=powers[1])
    for p in range(2, degree + 1):
        np.multiply(powers[p - 1], powers[1], out=powers[p])
    return whole, powers
