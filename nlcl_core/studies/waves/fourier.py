"""A kernel's Fourier transform, which is as accurate for short waves as for long ones.

The kernel is cut into pieces on which it is a sum of Legendre polynomials. Each has an exact
transform: ∫ P_n(x) e^{iωx} dx over [−1, 1] is 2 i^n j_n(ω), with the spherical Bessel function j_n.
"""

from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.polynomial.legendre import legvander
from numpy.typing import NDArray

from nlcl_core.base import Array, InputError, evaluate, gauss_rule
from nlcl_core.problem import Kernel, Shape, shape_of

Complex: TypeAlias = NDArray[np.complex128]

_DEGREE = 15
_TOLERANCE = 1e-13  # of the kernel's mass, on each piece
_NOISE = 1e-11  # a smaller part of the transform is 0, so that a neutral wave stays neutral
_FIRST_CUTS, _MOST_PIECES = 16, 2000
_NODES, _WEIGHTS = gauss_rule(2 * _DEGREE)
_ORDERS = np.arange(_DEGREE + 1)
_LEGENDRE = legvander(2 * _NODES - 1, _DEGREE)


class _Pieces(NamedTuple):
    """Pieces of one width, which share their Bessel functions."""

    width: float
    middles: Array
    coefficients: Array  # pieces × orders


def transform(kernel: Kernel, wavenumbers: Array) -> Complex:
    """γ̂(k) = ∫ γ(y) e^{ik(y − ℓ)} dy."""
    from scipy.special import spherical_jn  # slow to import

    frequency, behind = wavenumbers * kernel.eta, kernel.look_behind / kernel.eta
    total = np.zeros(len(frequency), complex)
    for width, middles, coefficients in _expansion(shape_of(kernel)):
        orders = _ORDERS[: coefficients.shape[1], None]
        by_order = width * 1j**orders * spherical_jn(orders, frequency * width / 2)
        phases = np.exp(1j * np.outer(middles - behind, frequency))
        total += (by_order * (coefficients.T @ phases)).sum(axis=0)
    total.real[np.abs(total.real) < _NOISE] = 0
    total.imag[np.abs(total.imag) < _NOISE * np.minimum(frequency, 1)] = 0
    return total


@lru_cache(maxsize=16)
def _expansion(shape: Shape) -> list[_Pieces]:
    knots = np.union1d(np.linspace(0, shape.reach, _FIRST_CUTS + 1), shape.breaks)
    starts, widths = knots[:-1], np.diff(knots)
    groups: list[_Pieces] = []
    while len(starts):
        if len(starts) + sum(len(group.middles) for group in groups) > _MOST_PIECES:
            raise InputError("varies too wildly for this study. Use a tamer formula.", "kernel")
        points = starts[:, None] + widths[:, None] * _NODES
        values = evaluate(shape, points.ravel(), "kernel").reshape(points.shape)
        coefficients = (values * _WEIGHTS) @ _LEGENDRE * (2 * _ORDERS + 1)
        rough = np.abs(values - coefficients @ _LEGENDRE.T) @ _WEIGHTS * widths > _TOLERANCE
        for width in np.unique(widths[~rough]):
            alike = ~rough & (widths == width)
            matter = np.abs(coefficients[alike]).max(axis=0) * width > _TOLERANCE
            orders = 1 + np.flatnonzero(matter).max(initial=0)
            groups.append(_Pieces(width, starts[alike] + width / 2, coefficients[alike, :orders]))
        halves = widths[rough] / 2
        starts, widths = np.append(starts[rough], starts[rough] + halves), np.tile(halves, 2)
    return groups
