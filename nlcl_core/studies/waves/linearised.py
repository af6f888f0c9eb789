"""The two speeds that a model's laws come down to near uniform traffic."""

from typing import NamedTuple

import numpy as np

from nlcl_core.base import Array, Composed, Function, InputError, spoken
from nlcl_core.formula import Program, trace
from nlcl_core.problem import Model, parts_of

_ASIDE = 1e-9  # how far to each side of a density a kink is looked for


class Linearised(NamedTuple):
    """By density, with g(q) = q f(q). A long wave travels at c + b."""

    car_speed: Array  # f V1
    c: Array  # g' V1, at which a wave that drivers cannot see travels
    b: Array  # g V1' V2', what their response adds


def linearised(model: Model, densities: Array) -> Linearised:
    """Where a law has no value or no slope, the speeds are not finite."""
    with np.errstate(all="ignore"):
        v, dv = _value_and_slope(Composed(model.v1, model.v2), densities)
        f, df = _value_and_slope(model.saturation, densities) if model.saturation else (1.0, 0.0)
        return Linearised(f * v, (f + densities * df) * v, densities * f * dv)


def sides_of(model: Model, density: float) -> list[Linearised]:
    """The linearisation at one density, or those just below and just above a kink."""
    step = _ASIDE * max(density, 1.0)
    below, at, above = (
        linearised(model, np.array([max(q, 0.0)]))
        for q in (density - step, density, density + step)
    )
    if not np.isfinite(at).all():
        raise InputError(
            f"The laws have no finite value or slope at the density {spoken(density, 'density')}, "
            "so small waves have no growth rate there. Choose another density.",
            "density",
        )
    is_kink = np.isfinite([below, above]).all() and not np.allclose(below, above, 1e-4, 1e-6)
    return [below, above] if is_kink else [at]


def _value_and_slope(law: Function, points: Array) -> tuple[Array, Array]:
    values, slopes = points, np.ones_like(points)
    for part in parts_of(law):
        assert isinstance(part, Program)  # a scenario's laws are formulas
        traced = trace(part, values)
        values, slopes = traced.value, slopes * traced.slope
    return values, slopes
