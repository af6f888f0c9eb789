"""Random laws, kernels and data with empty road: a run keeps the bounds that apply, or warns."""

import numpy as np
import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st

from nlcl_core import Scenario, limits
from nlcl_core.formula import parse
from nlcl_core.solvers import METHODS
from tests.support import KERNELS, MODELS


def filled(templates):
    """One of the formulas, with random numbers for A in (0, 1) and B in (1, 4)."""
    return st.builds(
        lambda text, a, b: text.replace("A", f"({a / 100})").replace("B", f"({b / 100})"),
        st.sampled_from(templates),
        st.integers(10, 90),
        st.integers(110, 400),
    )


# By construction, the first of each pair meets the maximum principle's conditions.
SPEEDS = (
    [
        "1 - w^B",
        "(1 - w)^B",
        "exp(-B w)",
        "min(1, A(1/w - 1))",
        "1 - exp(A(1 - 1/w))",
        "0.5 - 0.5tanh(3B(w - A))",
        "max(0, 1 - w/A)",
        "min(1, -A log(w))",
    ],
    ["1 - w^A", "sqrt(1 - w)", "w(1 - w) + A", "A - w", "w < A", "1 - A sin(3B w)^2"],
)
READINGS = (
    ["q", "q^B", "p", "min(1, B q)", "q/(A + (1 - A)q)", "max(0, q - A)"],
    ["q^A", "4q(1 - q)", "1 - q", "q > A"],
)
SHAPES = (
    [*KERNELS, "(1 - s)^B", "exp(-B s^2)", "sin(pi s)/s", "exp(1/(s - 1))", "1 + (s < A)"],
    ["s", "s(1 - s)", "s > A", "1 + A cos(2pi s)"],
)
STARTS = filled(
    [
        "A(abs(x) < 0.5)",
        "(-0.9 < x < -0.4) + A(0 < x < 0.1B)",
        "x < 0",
        "A(x > 0)",
        "A max(0, 1 - B x^2)",
        "A exp(-20B x^2)",
        "(abs(x) < 1) max(0, sin(3B x))",
        "abs(x) > 0.1B",
    ]
)


@st.composite
def own_models(draw, *, tame):
    laws = {
        key: draw(filled(kinds[0] if tame else kinds[0] + kinds[1]))
        for key, kinds in {"v1": SPEEDS, "v2": READINGS, "kernel": SHAPES}.items()
    }
    return Scenario(
        **laws,
        initial=draw(STARTS),
        epsilon=draw(st.floats(-1, 1)),
        eta=draw(st.floats(0.05, 1)),
        dx=draw(st.floats(0.008, 0.04)),
        t_end=0.25,
        frames=5,
        road=draw(st.sampled_from(["open", "ring"])),
        model=draw(st.sampled_from(MODELS)),
        time_step=draw(st.sampled_from(["published", "cfl"])),
    )


def keeps_its_bounds(run):
    def law(key):
        return parse(getattr(run.scenario, key), key).bind(run.scenario.to_dict())

    with np.errstate(all="ignore"):
        # Tops of humps fall between these samples, by less than the factor allowed.
        top = law("initial")(np.linspace(-1.5, 1.5, 300_001)).max() * (1 + 1e-8)
        readings = law("v2")(np.linspace(0, min(top, 1), 2001))
        speeds = law("v1")(readings)
    slack = 1e-9 + 1e-6 * np.ptp(speeds)
    return (
        run.stopped_at is None
        and -1e-10 <= run.density.min() <= run.density.max() <= top + 1e-10
        and speeds.min() - slack <= run.speed.min() <= run.speed.max() <= speeds.max() + slack
    )


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=30)
@given(scenario=own_models(tame=True))
def test_a_model_that_meets_the_conditions_keeps_its_bounds(method, scenario):
    run = scenario.replace(method=method).solve()
    assert not run.warnings
    assert keeps_its_bounds(run) and run.mass_error < 1e-10


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=25)
@given(scenario=own_models(tame=False))
def test_any_model_keeps_its_bounds_or_warns(method, scenario):
    try:
        with limits(steps=300):  # a law with a jump asks for very many
            run = scenario.replace(method=method).solve()
    except ValueError as refusal:
        assert "'steps' limit" in str(refusal)
        reject()
    assert np.isfinite(run.density).all()
    assert run.warnings or keeps_its_bounds(run)
