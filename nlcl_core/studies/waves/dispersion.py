"""The dispersion relation of a small wave e^{ikx + st} on uniform traffic:

    s = −ik [c + b γ̂(k) K(s)]

K is 1/(1 + sτ) for the exponential memory, and e^{−sτ} for a delay. Below, σ = s + ikc is the rate
seen from a frame that moves at c, and B = −ik b γ̂(k) is that rate for drivers who react at once.
"""

from typing import NamedTuple

import numpy as np

from nlcl_core.base import Array
from nlcl_core.problem import Model
from nlcl_core.studies.waves.fourier import Complex, transform
from nlcl_core.studies.waves.linearised import Linearised


class StableRange(NamedTuple):
    """No wave grows for reaction times from `first` to `last`. It may be empty."""

    first: Array
    last: Array


class Dispersion:
    """Its results have a row for each density and a column for each wavenumber."""

    def __init__(self, model: Model, laws: Linearised, wavenumbers: Array) -> None:
        seen = transform(model.kernel, wavenumbers) if model.kernel else 1.0
        self._drift = np.outer(laws.c, wavenumbers)  # kc
        self._at_once: Complex = -1j * np.outer(laws.b, wavenumbers) * seen  # B
        self._is_delay = model.memory == "delay"

    def rates(self, tau: float) -> Complex:
        """Of all the roots s, the one with the largest real part."""
        drift, at_once = self._drift, self._at_once
        if tau == 0:
            sigma = at_once
        elif self._is_delay:
            # στ e^{στ} = Bτ e^{ikcτ}. No branch of Lambert's W lies right of the principal one.
            from scipy.special import lambertw  # slow to import

            product: Complex = at_once * tau * np.exp(1j * drift * tau)
            roots = lambertw(product, 0, 1e-14)
            roots[np.isnan(roots)] = -1  # scipy has no value at −1/e
            sigma = roots / tau
        else:
            # τσ² + (1 − ikcτ)σ = B, solved in the form that loses no digits as τ → 0.
            linear = 1 - 1j * drift * tau
            sigma = 2 * at_once / (linear + np.sqrt(linear**2 + 4 * tau * at_once))
        return sigma - 1j * drift

    def stable_range(self) -> StableRange:
        """For each wave, from the reaction times at which its root crosses the imaginary axis."""
        with np.errstate(all="ignore"):
            return self._range_with_delay() if self._is_delay else self._range_with_relaxation()

    def _range_with_relaxation(self) -> StableRange:
        """A wave grows if Re B + τ Im B (Im B − kc) > 0, which is linear in τ."""
        growth, turning = self._at_once.real, self._at_once.imag
        slope = turning * (turning - self._drift)
        crossing = -growth / slope
        first = np.where(growth > 0, np.where(slope < 0, crossing, np.inf), 0.0)
        return StableRange(first, np.where(slope > 0, crossing, np.inf))

    def _range_with_delay(self) -> StableRange:
        """A wave starts to grow when |arg(−B) + kcτ| + τ|B| reaches π/2.

        It may fade again at a longer delay, but shorter waves grow by then.
        """
        size, angle = np.abs(self._at_once), np.angle(-self._at_once)
        last = np.full(size.shape, np.inf)
        for sign in (1, -1):
            pace = size + sign * self._drift
            crossing = (np.pi / 2 - sign * angle) / pace
            last = np.minimum(last, np.where((pace > 0) & (size > 0), crossing, np.inf))
        return StableRange(np.where(self._at_once.real > 0, np.inf, 0.0), last)
