"""The densities at a section's two ends, over time."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from nlcl_core.base import Array, InputError
from nlcl_core.problem.initial import Profile, table_profile

_IN_TIME = {"x = ": "t = ", "formula in x": "formula in t", "position": "time", "left of": "before"}


@dataclass(frozen=True)
class Ends:
    """Each is a profile over [0, t_end]."""

    upstream: Profile
    downstream: Profile

    def at(self, times: Array) -> Array:
        """Rows of (upstream, downstream). At a jump they hold what follows it."""
        densities = np.empty((len(times), 2))
        for column, end in zip(densities.T, (self.upstream, self.downstream), strict=True):
            column[:] = end.low
            if end.low < end.high:
                end(np.nextafter(times, np.inf)).clip(end.low, end.high, column)
        return densities


def steady(density: float, t_end: float) -> Profile:
    return table_profile(((0.0, density), (t_end, density)), 0.0, t_end)


@contextmanager
def about_an_end(key: str) -> Iterator[None]:
    """Reword a profile's error, which speaks of the initial density along the road."""
    try:
        yield
    except InputError as error:
        if error.key != "initial":
            raise
        reason = error.reason
        for place, time in _IN_TIME.items():
            reason = reason.replace(place, time)
        raise type(error)(reason, key) from None
