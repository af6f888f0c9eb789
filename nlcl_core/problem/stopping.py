"""The densities at which a model's drivers slow down to a limit, or stop."""

from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from nlcl_core.base import (
    SAMPLES,
    Array,
    Composed,
    Function,
    InputError,
    refine_peak,
    spoken,
    with_limits,
)
from nlcl_core.problem.objects import Objects, naming

if TYPE_CHECKING:
    from nlcl_core.problem.model import Model

_DOUBLINGS = 20  # the search ends at a density of a million
_SAMPLES = 1025


@dataclass(frozen=True)
class Slowing:
    """How drivers with given laws meet given objects."""

    jam: float | None  # the density at which they stop
    limited: tuple[float, ...]  # by zone, the density whose speed is its limit
    densest: float  # the most that the objects can pile up


def slowing_of(model: "Model", objects: Objects) -> Slowing | None:
    """Refuses an object that these drivers cannot obey."""
    if not objects:
        return None
    speed = _speed_law(model.v1, model.v2)
    with np.errstate(all="ignore"):
        free = float(speed(np.zeros(1))[0])
    if not 0 < free < np.inf:
        key = next(key for key in ("lights", "zones", "ramps") if getattr(objects, key))
        with naming(key, 0):
            raise InputError(
                "needs a finite speed above 0 on an empty road, and V1(V2(0)) is "
                f"{free:g}. Change the laws, or remove it."
            )
    jam = jam_density(model)
    if objects.lights and model.lags_or_looks_behind and not saturates_in_time(model):
        with naming("lights", 0):
            raise InputError(
                "cannot stop drivers who react late or look behind: they would pile up at the "
                "line. Give a saturation that vanishes at the jam density, such as "
                f"{firm_saturation(jam)}."
            )
    if objects.lights and jam is None:
        with naming("lights", 0):
            raise InputError(
                "cannot stop these drivers: the law V1(V2(q)) never stops, at any density. "
                "Use one that falls to 0, such as V1 = 1 - w, or remove the light."
            )
    limited = []
    for index, zone in enumerate(objects.zones):
        if (density := _density_at(speed, zone.limit)) is None:
            with naming("zones", index):
                raise InputError(
                    f"cannot slow these drivers: the law V1(V2(q)) never falls to "
                    f"{spoken(zone.limit, 'speed')}. Raise the limit, or change the law."
                )
        limited.append(density)
    entrances = any(ramp.is_entrance for ramp in objects.ramps)  # they fill the road towards 1
    # A saturation may stop the cars at a density where V1 is still above a zone's limit.
    return Slowing(jam, tuple(limited), max([jam or float(entrances), *limited]))


def jam_density(model: "Model") -> float | None:
    """The lowest density at which these drivers stand still, if there is one."""
    found = _first_stop(_speed_law(model.v1, model.v2), model), saturation_jam(model)
    return min((density for density in found if density is not None), default=None)


def saturation_jam(model: "Model") -> float | None:
    """The density at which the saturation falls to 0. Nothing can make the traffic denser."""
    return _first_stop(_beyond_empty(model.saturation), model) or None if model.saturation else None


def saturates_in_time(model: "Model") -> bool:
    """Whether the saturation vanishes at the jam density, rather than above it or never."""
    full, jam = saturation_jam(model), jam_density(model)
    return bool(full and jam and full <= jam * (1 + 1e-9))


def firm_saturation(jam: float | None) -> str:
    """A formula to suggest: it vanishes at the jam density, and changes little below it."""
    return "1 - q^20" if jam in (None, 1) else f"1 - (q/{jam:g})^20"


def _first_stop(speed: Function, model: "Model") -> float | None:
    # A Python function may have changed since it was last asked.
    return (_density_at if model.is_typed else _search_density)(speed, 0.0)


@lru_cache(maxsize=16)
def _beyond_empty(saturation: Function) -> Function:
    """A saturation such as q (1 − q) is 0 on an empty road too, which is no jam."""
    return lambda q: saturation(np.maximum(q, 1e-3))


def critical_density(speed: Function, jam: float | None) -> float:
    """Where the flux q·speed(q) is highest, below the jam density if there is one."""

    def flux(q: Array) -> Array:
        with np.errstate(all="ignore"):
            return np.nan_to_num(q * speed(q))

    for doubling in range(1 if jam else _DOUBLINGS + 1):
        q = np.linspace(0, jam or 2.0**doubling, SAMPLES)
        if (top := int(flux(q).argmax())) < SAMPLES - 1:
            break
    else:  # the flux never falls, so a full road stands in
        return jam or 1.0
    peaks = np.append(q[top], refine_peak(flux, q[[max(top - 1, 0)]], q[[top + 1]]))
    return float(peaks[flux(peaks).argmax()])


@lru_cache(maxsize=64)  # a batch has many laws, and each is asked about several times
def _speed_law(v1: Function, v2: Function) -> Function:
    return with_limits(Composed(v1, v2), 0.0, 1.0)


def _search_density(speed: Function, limit: float) -> float | None:
    """The lowest density at which the speed is down to `limit`."""

    def excess(q: Array | float) -> Array:
        return speed(np.atleast_1d(np.float64(q))) - limit

    with np.errstate(all="ignore"):
        if not (scale := excess(0.0)[0]) > 0:
            return 0.0
        for doubling in range(_DOUBLINGS + 1):
            q = np.linspace(0, 2.0**doubling, _SAMPLES)
            if (found := _first_zero(excess, q, scale)) is None:
                continue
            # 0.8 rather than 0.7999999999, where rounding makes the law flat.
            if abs(excess(near := float(f"{found:.7g}"))[0]) <= abs(excess(found)[0]):
                found = near
            # A law such as exp(−w) only fades away, and one such as 1/sqrt(1 − w) just ends.
            arrives = excess(0.9 * found)[0] > 1e-12 * scale and excess(found)[0] < 1e-6 * scale
            return found if arrives else None
    return None


_density_at = lru_cache(maxsize=64)(_search_density)


def _first_zero(excess: Function, q: Array, scale: float) -> float | None:
    """Where a function that starts positive first touches 0, crosses it or ends."""
    y = excess(q)
    stop = int(np.append(y > 0, False).argmin())
    dips = 1 + np.flatnonzero((y[1:-1] < y[:-2]) & (y[1:-1] <= y[2:]))
    if (dips := dips[dips < stop]).size:
        lowest = refine_peak(lambda q: -excess(q), q[dips - 1], q[dips + 1])
        if (touching := lowest[excess(lowest) <= 1e-15 * scale]).size:
            return float(touching[0])
    if stop == len(q):
        return None
    for _ in range(7):
        q = np.linspace(q[stop - 1], q[stop], _SAMPLES)
        y = excess(q)
        stop = max(int(np.append(y[:-1] > 0, False).argmin()), 1)
    return float(q[stop] if np.isfinite(y[stop]) else q[stop - 1])
