"""A fundamental diagram: a flux against the density, with its peaks and troughs."""

from functools import cached_property

import numpy as np

from nlcl_core.base import refine_peak
from nlcl_core.problem.sampled_law import SampledLaw

Turn = tuple[float, float]  # a density, and the flux there


class Diagram(SampledLaw):
    @cached_property
    def has_one_hump(self) -> bool:
        """Whether the flux rises to its top and then falls. Either side may be missing."""
        changes, top = np.diff(self.y), int(self.y.argmax())
        return bool((changes[:top] >= -self.noise).all() and (changes[top:] <= self.noise).all())

    @cached_property
    def top(self) -> Turn:
        """The critical density, and the capacity."""
        best = int(self.y.argmax())
        around = self.x[[max(best - 1, 0)]], self.x[[min(best + 1, len(self.x) - 1)]]
        critical = refine_peak(self.function, *around)
        return critical.item(), self.function(critical).item()

    @cached_property
    def peaks(self) -> list[Turn]:
        """The maxima inside the range."""
        return self._turns(1)

    @cached_property
    def troughs(self) -> list[Turn]:
        return self._turns(-1)

    def _turns(self, sign: int) -> list[Turn]:
        y = np.pad(sign * self.y, 1, constant_values=-np.inf)
        x = np.pad(self.x, 1, mode="edge")
        tops = 1 + np.flatnonzero((y[1:-1] > y[:-2]) & (y[1:-1] >= y[2:]))
        states = refine_peak(lambda q: sign * self.function(q), x[tops - 1], x[tops + 1])
        states = states[(states > x[0]) & (states < x[-1])]
        return list(zip(states.tolist(), self.function(states).tolist(), strict=True))
