"""Cameras and trackers miss vehicles at a recording's ends, and a replay trusts just those."""

import math
from typing import NamedTuple

import numpy as np

from nlcl_core.base import Array
from nlcl_core.measured.traffic import Traffic
from nlcl_core.measured.units import listed

_FEWEST = 8  # places or times, to tell a step from the trend


class _Axis(NamedTuple):
    word: str
    unit: str
    widest: float  # spacing; further apart, neighbours may truly differ
    least_drop: float


_AXES = {"x": _Axis("place", "m", 100.0, 0.07), "t": _Axis("time", "s", 30.0, 0.15)}


class Undercount(NamedTuple):
    warning: str
    crop: dict[str, tuple[float, float]]  # the arguments of Traffic.crop that remove it


def find_undercount(traffic: Traffic) -> Undercount | None:
    findings, crop = [], {}
    for key, values, density in (
        ("x", traffic.x, traffic.density),
        ("t", traffic.t, traffic.density.T),
    ):
        axis, counts = _AXES[key], np.isfinite(density).sum(axis=0)
        if len(values) < _FEWEST or np.median(np.diff(values)) > axis.widest:
            continue
        means = np.where(counts > len(density) / 2, np.nansum(density, axis=0), np.nan)
        means /= np.maximum(counts, 1)
        first, last = (_low_count(each, axis.least_drop) for each in (means, means[::-1]))
        for end, count, inward in (("first", first, means), ("last", last, means[::-1])):
            if count:
                what = axis.word if count == 1 else f"{count} {axis.word}s"
                lack = 1 - inward[:count].mean() / inward[count]
                findings.append(f"{lack:.0%} at the {end} {what}")
        if first or last:
            crop[key] = _round_start(values, first), 0.0 - _round_start(-values[::-1], last)
    if not crop:
        return None
    ranges = [f"{key} from {a:.10g} to {b:.10g} {_AXES[key].unit}" for key, (a, b) in crop.items()]
    return Undercount(
        f"The recording's ends look undercounted: the mean density drops by {listed(findings)}. "
        f"A replay trusts its ends, so crop it to {listed(ranges)}.",
        crop,
    )


def _low_count(means: Array, least_drop: float) -> int:
    """How many of the first means lie far below those further in."""
    outer = math.ceil(len(means) / 10)
    inner = means[outer:-outer][means[outer:-outer] > 0]
    if len(inner) < _FEWEST // 2:
        return 0
    drop = max(least_drop, 5 * float(np.median(np.abs(np.diff(np.log(inner))))))
    for count in range(outer, 0, -1):
        level = max((1 - drop) * means[count : count + 3].min(), (0.8 - drop) * inner.min())
        if means[:count].max() < level and means[count] > means[count - 1]:
            return count
    return 0


def _round_start(values: Array, first: int) -> float:
    """A short number from which on a crop keeps `values[first:]`."""
    before = values[first - 1] if first else -np.inf
    starts = (math.floor(round(values[first] * 10**d, 6)) / 10**d for d in range(12))
    return next((start for start in starts if start > before + 1e-6), float(values[first]))
