"""Look-ahead sums at markers: w_i = Σ_k u_k [Γ(x_{k+1} − x_i) − Γ(x_k − x_i)], at linear cost.

u_k holds between markers k and k + 1. On the open road u is 0 beyond the last marker.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Protocol

import numpy as np
from numpy.polynomial import Legendre, Polynomial
from numpy.polynomial.legendre import legvander

from nlcl_core.base import Array, InputError, cells_of, gauss_rule
from nlcl_core.problem import Kernel, Shape, named_shape, shape_of

_DEGREE = 7
_MOST_PIECES = 500


class MarkerSum(Protocol):
    relative_cost: float

    def __call__(self, x: Array, u: Array) -> Array: ...


def marker_sum(kernel: Kernel, dx: float, ring_length: float | None) -> MarkerSum:
    shape = shape_of(kernel)
    if shape is named_shape("exponential"):
        return _Exponential(kernel.eta, ring=ring_length is not None)
    # The fit's error, as a share of the kernel's mass, falls like the method's own.
    digits = min(max(round(2 * math.log10(kernel.eta / dx) + 1.5), 7), 11)
    return _Piecewise(_fit(shape, 10.0**-digits), kernel.eta, ring_length)


class _Exponential:
    """w_i = u_i (1 − d) + d w_{i+1}, with d = exp(−(x_{i+1} − x_i)/η)."""

    relative_cost = 4.0

    def __init__(self, eta: float, *, ring: bool) -> None:
        self._eta, self._ring = eta, ring

    def __call__(self, x: Array, u: Array) -> Array:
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
        return w


@dataclass(frozen=True)
class _Piece:
    """On s in [start, start + width] the kernel is a polynomial P(t), t from 0 to 1.

    `near` and `far` turn powers of φ into the coefficients of P(· − φ) and P(· + 1 − φ).
    """

    start: float
    width: float
    near: Array
    far: Array


@lru_cache(maxsize=16)
def _fit(shape: Shape, tolerance: float) -> tuple[_Piece, ...]:
    """The kernel as polynomials: one piece if it is one, else as many as the tolerance needs."""
    nodes, weights = gauss_rule(24)
    legendre = legvander(2 * nodes - 1, _DEGREE)
    knots = np.unique(np.concatenate([[0.0, 1.0], shape.breaks]))
    pending = [(a, b - a) for a, b in pairwise(knots) if b - a > 1e-13]
    fitted: list[tuple[float, float, Array]] = []
    while pending:
        if len(pending) + len(fitted) > _MOST_PIECES:
            raise InputError("is too rough for characteristics. Use method = godunov.", "kernel")
        start, width = pending.pop()
        values = width * shape(start + width * nodes)
        series = (2 * np.arange(_DEGREE + 1) + 1) * ((weights * values) @ legendre)
        seen = abs(series[0] - _mass_between(shape, start, width)) <= 10 * tolerance
        if not seen or weights @ np.abs(values - legendre @ series) > tolerance:
            pending += [(start, width / 2), (start + width / 2, width / 2)]
        elif series[0] > 1e-15:
            fitted.append((start, width, series))
    mass = sum(series[0] for _, _, series in fitted)
    pieces = []
    for start, width, series in fitted:
        polynomial = Legendre(series / mass, domain=[0, 1]).trim(1e-13).convert(kind=Polynomial)
        near, far = _shifts(polynomial), _shifts(polynomial(Polynomial([1, 1])))
        pieces.append(_Piece(start, width, near, far))
    return tuple(pieces)


def _mass_between(shape: Shape, start: float, width: float) -> float:
    """A closer look than the fit takes, which could step over a narrow hump."""
    nodes, weights = gauss_rule(4)
    points = start + width * (np.arange(256)[:, None] + nodes) / 256
    return float(width * (shape(points.ravel()).reshape(points.shape) @ weights).mean())


def _shifts(polynomial: Polynomial) -> Array:
    """M such that P(z − φ) = Σ_p (p + 1) z^p Σ_r M[p, r] φ^r."""
    size = len(polynomial.coef)
    matrix = np.zeros((size, size))
    for p in range(size):
        for r in range(size - p):
            matrix[p, r] = polynomial.coef[p + r] * math.comb(p + r, p) * (-1) ** r / (p + 1)
    return matrix


class _Piecewise:
    """Sums from running moments of u.

    Moments about one origin would grow like (road/η)^degree and lose as many digits. So the
    origin restarts every piece width: with φ the fractional part of y/width, the moments are
    G_p(y) = (p + 1) ∫ u φ^p. A piece of the kernel then straddles at most one restart.
    """

    def __init__(self, pieces: tuple[_Piece, ...], eta: float, ring_length: float | None) -> None:
        self._pieces, self._eta, self._length = pieces, eta, ring_length
        laps = 1 + eta / ring_length if ring_length else 1
        self.relative_cost = sum(3 + (1 + laps) * len(piece.near) for piece in pieces)

    def __call__(self, x: Array, u: Array) -> Array:
        x = x - x[0]
        knots = x
        if self._length:
            laps = math.ceil(self._eta / self._length) + 1
            knots = (x[:-1] + self._length * np.arange(laps + 1)[:, None]).ravel()
            knots = knots[: np.searchsorted(knots, self._length + self._eta) + 2]
            u = np.tile(u, laps + 1)[: len(knots) - 1]
        padded = np.concatenate([[0.0], u, [0.0]])
        u, drops = padded[1:], padded[:-1] - padded[1:]
        w = np.zeros(len(x))
        for piece in self._pieces:
            w += self._piece_sum(piece, knots / (piece.width * self._eta), u, drops, len(x))
        return w

    @staticmethod
    def _piece_sum(piece: _Piece, y: Array, u: Array, drops: Array, count: int) -> Array:
        size = len(piece.near)
        whole, powers = _sawtooth(y, size)
        ramps = whole + powers[1:]  # (p + 1) ∫ φ^p
        offsets = np.cumsum(drops * ramps, axis=1)

        def moments(at: Array, ramps: Array) -> Array:
            cell = cells_of(at, y)
            values: Array = offsets.take(cell, axis=1) + u.take(cell) * ramps
            return values

        begin = y[:count] + piece.start / piece.width
        if piece.start:
            whole, powers = _sawtooth(begin, size)
            ramps = whole + powers[1:]
            at_begin = moments(begin, ramps)
        else:
            whole, powers, ramps = whole[:count], powers[:, :count], ramps[:, :count]
            at_begin = offsets[:, :count] + u[:count] * ramps
        if whole[-1] < count:  # many markers share each restart
            restarts = np.arange(1, whole[-1] + 2)
            at_restart = moments(restarts, restarts).take(whole.astype(np.intp), axis=1)
        else:
            at_restart = moments(whole + 1, whole + 1)
        at_end = moments(begin + 1, ramps + 1)
        near = (piece.near @ powers[:-1]) * (at_restart - at_begin)
        total: Array = (near + (piece.far @ powers[:-1]) * (at_end - at_restart)).sum(axis=0)
        return total


def _sawtooth(y: Array, degree: int) -> tuple[Array, Array]:
    """The whole part of y, and the powers 0 to `degree` of its fractional part."""
    whole = np.floor(y)
    powers = np.ones((degree + 1, len(y)))
    np.subtract(y, whole, out=powers[1])
    for p in range(2, degree + 1):
        np.multiply(powers[p - 1], powers[1], out=powers[p])
    return whole, powers
