"""A flow that is asked to enter a section, as the uncongested density that carries it."""

from functools import lru_cache

import numpy as np

from nlcl_core.base import (
    SAMPLES,
    Array,
    Composed,
    InputError,
    spoken,
    with_limits,
)
from nlcl_core.problem import Model, Profile, critical_density, jam_density, table_profile
from nlcl_core.scenario.frozen import FrozenList
from nlcl_core.scenario.tables import is_flow, points_of

_ROUNDING = 1e-9  # of the capacity


class FreeBranch:
    """The fundamental diagram q V1(V2(q)) from an empty road up to its capacity, read backwards."""

    def __init__(self, model: Model) -> None:
        jam = jam_density(model)
        self._speed = with_limits(model.uniform_speed, 0.0, jam or 1.0)
        critical = critical_density(self._speed, jam or 1.0)
        self._densities = np.linspace(0, critical, SAMPLES)
        self._flows = np.nan_to_num(self._flow(self._densities))
        self._highest_so_far = np.maximum.accumulate(self._flows)
        self.capacity = float(self._highest_so_far[-1])

    def _flow(self, q: Array) -> Array:
        with np.errstate(all="ignore"):
            return q * self._speed(q)

    def require_carried(self, flow: float) -> None:
        if flow > self.capacity * (1 + _ROUNDING):
            raise InputError(
                f"{spoken(flow, 'flow')} is above this road's capacity, "
                f"{spoken(self.capacity, 'flow')}. Ask for less, or raise the free speed or the "
                "jam density.",
                "upstream",
            )

    def density(self, flow: Array) -> Array:
        """The lowest density with each flow: between two samples, then by false position."""
        flow = np.clip(flow, 0, self.capacity)
        after = np.clip(np.searchsorted(self._highest_so_far, flow), 1, SAMPLES - 1)
        low, high = self._densities[after - 1], self._densities[after]
        short, excess = flow - self._flows[after - 1], self._flows[after] - flow
        for _ in range(4):
            q: Array = low + (high - low) * short / np.maximum(short + excess, 1e-300)
            miss = np.nan_to_num(self._flow(q)) - flow
            is_over = miss > 0
            low, short = np.where(is_over, low, q), np.where(is_over, short, -miss)
            high, excess = np.where(is_over, q, high), np.where(is_over, miss, excess)
        return q

    def densities_of(self, flows: Profile) -> Profile:
        self.require_carried(flows.high)
        return _densities_of(self, flows)

    def steady_density(self, flow: float) -> float:
        self.require_carried(flow)
        return float(self.density(np.array([flow]))[0])

    def from_table(self, table: FrozenList, t_end: float) -> Profile:
        """Flows are joined by straight lines. Among densities, each becomes a density first."""
        points = points_of(table)
        are_flows = [is_flow(level) for _, level in table]
        if all(flow or level == 0 for flow, (_, level) in zip(are_flows, points, strict=True)):
            return self.densities_of(table_profile(points, 0.0, t_end))
        densities = tuple(
            (t, self.steady_density(level) if flow else level)
            for flow, (t, level) in zip(are_flows, points, strict=True)
        )
        return table_profile(densities, 0.0, t_end)


free_branch = lru_cache(maxsize=16)(FreeBranch)


@lru_cache(maxsize=16)
def _densities_of(branch: FreeBranch, flows: Profile) -> Profile:
    start, end = float(flows.breaks[0]), float(flows.breaks[-1])
    return Profile(Composed(branch.density, flows), flows.breaks, start, end)
