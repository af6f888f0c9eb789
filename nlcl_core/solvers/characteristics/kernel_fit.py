"""A kernel as polynomials, for the sums at markers.

A piece of the kernel spans some boxes of equal width. A driver at φ in box 0 gives the point z of
box m the weight P_m(z − φ), with φ and z from 0 to 1. More boxes need a lower degree.
"""

import math
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import pairwise

import numpy as np
from numpy.polynomial import Legendre, Polynomial
from numpy.polynomial.legendre import legvander

from nlcl_core.base import Array, InputError, gauss_rule
from nlcl_core.problem import Shape

_DEGREE = 7
_BOXES = (1, 2, 4, 8, 16, 32, 64, 128)
_MOST_PIECES = 500
_NODES, _WEIGHTS = gauss_rule(24)
_LEGENDRE = legvander(2 * _NODES - 1, _DEGREE)


@dataclass(frozen=True)
class Piece:
    """The kernel on s in [start, start + width], as weights on the running moments G_p of u.

    Both matrices give the coefficients of a polynomial in φ: `at_ends` from G at the piece's two
    ends, and `at_restarts` from G at the edges of the boxes that it touches.
    """

    start: float
    width: float
    boxes: int
    at_ends: Array
    at_restarts: Array
    tail: tuple[float, ...]  # with one box, the mass within e of its far end, in powers of e

    @property
    def moments(self) -> int:
        return len(self.at_ends) - 1


def fit_kernel(shape: Shape, cells: float) -> tuple[Piece, ...]:
    """The cheapest pieces that are accurate enough for a grid with so many cells within η."""
    digits = min(max(round(2 * math.log10(cells) + 3), 7), 11)
    return _fit(shape, 10.0**-digits, 2.0 ** round(math.log2(cells)))


@lru_cache(maxsize=16)
def _fit(shape: Shape, tolerance: float, cells: float) -> tuple[Piece, ...]:
    knots = np.unique(np.concatenate([[0.0, 1.0], shape.breaks]))
    pending = [(a, b - a) for a, b in pairwise(knots) if b - a > 1e-13]
    fitted: list[tuple[float, float, Array]] = []
    while pending:
        if len(pending) + len(fitted) > _MOST_PIECES:
            raise InputError("is too rough for characteristics. Use method = godunov.", "kernel")
        start, width = pending.pop()
        series = _cheapest_series(shape, start, width, tolerance, cells * width)
        if series is None:
            pending += [(start, width / 2), (start + width / 2, width / 2)]
        elif _mass(series) > 1e-15:
            fitted.append((start, width, series))
    mass = sum(_mass(series) for _, _, series in fitted)
    return tuple(_piece(start, width, series / mass) for start, width, series in fitted)


def _cheapest_series(
    shape: Shape, start: float, width: float, tolerance: float, markers: float
) -> Array | None:
    """Legendre series of P_0 to P_boxes, or None if the piece must be cut in two."""
    mass = _mass_between(shape, start, width)
    best, least = None, math.inf
    for boxes in _BOXES:
        box_cost = boxes * (boxes + 15) / 12  # in markers, for each moment
        if markers + box_cost >= least or boxes > max(markers, 8):
            break
        box = np.arange(boxes + 1)
        low, high = np.maximum(box - 1, 0), np.minimum(box + 1, boxes)
        s = start + width / boxes * (low[:, None] + (high - low)[:, None] * _NODES)
        values = width / boxes * shape(s.ravel()).reshape(s.shape)
        series = (2 * np.arange(_DEGREE + 1) + 1) * ((_WEIGHTS * values) @ _LEGENDRE)
        fits = np.cumsum(series[:, None, :] * _LEGENDRE, axis=2)
        errors = (_WEIGHTS @ np.abs(fits - values[:, :, None])).sum(axis=0)
        # One box is the kernel itself if it is a polynomial, and then no term may be left out.
        enough = np.flatnonzero(errors <= (1e-14 if errors[-1] <= 1e-14 else tolerance))
        if enough.size and abs(_mass(series) - mass) <= 10 * tolerance:
            moments = int(enough[0]) + 1
            if (cost := moments * (markers + box_cost)) < least:
                best, least = series[:, :moments], cost
            if errors[-1] <= 1e-14 and boxes == 1:
                break
    return best


def _mass(series: Array) -> float:
    """Neighbours overlap, so the series cover the piece twice."""
    return float(series[:, 0].sum() - (series[0, 0] + series[-1, 0]) / 2)


def _mass_between(shape: Shape, start: float, width: float) -> float:
    """A closer look than the fit takes, which could step over a narrow hump."""
    nodes, weights = gauss_rule(4)
    points = start + width * (np.arange(256)[:, None] + nodes) / 256
    return float(width * (shape(points.ravel()).reshape(points.shape) @ weights).mean())


def _piece(start: float, width: float, series: Array) -> Piece:
    boxes, size = len(series) - 1, series.shape[1]
    domains = [(0, 1), *[(-1, 1)] * (boxes - 1), (-1, 0)]
    shifts = np.array(
        [_shifts(domain, size) @ row for domain, row in zip(domains, series, strict=True)]
    )
    near, far = shifts[0], shifts[-1]
    restarts = np.zeros((boxes + 2, size, size + 1))
    restarts[1:-1] = shifts[:-1] - shifts[1:]
    # The fits differ a little where they overlap. Uniform traffic must still see exactly itself.
    seen = shifts[:-1].sum(axis=(0, 1))
    for p in range(size):
        seen[p + 1 :] += (far - near)[p, : size - p]
    seen[0] -= _mass(series)
    restarts[0, 0] += seen
    restarts[1, 0] -= seen
    at_restarts = restarts.transpose(2, 1, 0).reshape(size + 1, -1)
    tail = Legendre(series[0], domain=[1, 0]).convert(kind=Polynomial).integ().coef
    return Piece(start, width, boxes, np.vstack([-near, far]).T.copy(), at_restarts, tuple(tail))


@cache
def _shifts(domain: tuple[int, int], size: int) -> Array:
    """M such that the k-th Legendre polynomial at z − φ is Σ_p (p + 1) z^p Σ_r M[p, r, k] φ^r."""
    matrix = np.zeros((size, size + 1, size))
    for k in range(size):
        powers = Legendre.basis(k, domain=domain).convert(kind=Polynomial).coef
        for p in range(k + 1):
            for r in range(k + 1 - p):
                matrix[p, r, k] = powers[p + r] * math.comb(p + r, p) * (-1) ** r / (p + 1)
    return matrix
