"""What is known of a law before a run, and laws with a trap just outside their range."""

import numpy as np
import pytest

from nlcl_core import Scenario, check_theorems
from nlcl_core.formula import parse
from nlcl_core.formula.slopes import trace
from nlcl_core.formula.vocabulary import FUNCTIONS
from nlcl_core.problem import SampledLaw
from tests.support import KERNELS, METHODS, MODELS, assert_close

PLATOON = "0.7(abs(x)<0.5)"
TRIANGULAR = "min(1, 0.25(1/w - 1))"


def course(text, low=0.0, high=1.0):
    return SampledLaw(parse(text, "v2").bind({}), low, high)


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("q^0.95", False),
        ("1 - q^0.999", False),
        ("q + 0.001q^0.99", False),
        ("sqrt(1 - q)", False),
        ("cbrt(q - 0.3)", False),
        ("((q - 0.3)^2)^0.45", False),
        ("asin(q)", False),
        ("q log(q)", False),
        ("q + 1e-6(q > 0.3)", False),
        ("q > 0", False),
        ("floor(3q)/3", False),
        ("0.5 - 0.5tanh(5000(q - 0.4))", True),
        ("clip(1e7(q - 0.4), 0, 1)", True),
        ("q^1.05", True),
        ("q sqrt(q)", True),
        ("sqrt(q^2)", True),
        ("sqrt(q + 1e-6)", True),
        ("1/(1 + q)", True),
        ("if(q < 0.25, 1, (1/q - 1)/3)", True),
        ("min(1, 0.25(1/q - 1))", True),
        ("1 - exp(1 - 1/q)", True),
        ("(q > 0.3)(q - 0.3)", True),
        ("q + 1e-3 sin(1/(q + 1e-9))/(1 + (sin(900q) > 2))", None),
    ],
)
def test_lipschitz_is_decided_from_the_formula(text, verdict):
    assert course(text).lipschitz is verdict


def test_a_root_is_lipschitz_away_from_zero():
    assert course("q^0.95", 0.01).lipschitz is True


@pytest.mark.parametrize(
    ("function", "verdict"),
    [
        (lambda q: q**0.95, False),
        (lambda q: 3 * q**2 + 0.1 * q**0.5, False),
        (lambda q: 1.0 * (q > 0.3), False),
        (lambda q: 1 - q**2, True),
        (lambda q: (1 - q) ** 2, True),
        (lambda q: q**1.5, True),
        (lambda q: np.tanh(5000 * (q - 0.4)), True),
    ],
)
def test_a_callable_is_judged_from_ever_closer_samples(function, verdict):
    assert SampledLaw(function, 0, 1).lipschitz is verdict


def test_the_step_follows_a_steep_law():
    assert course("tanh(5e5(q - 0.4))").slope == pytest.approx(5e5, rel=1e-3)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_exact_slopes_agree_with_differences(name):
    arguments = ["0.9q + q^2/10", "0.37 + q/7", "0.8 - q/9"][: FUNCTIONS[name].arguments]
    program = parse(f"-{name}({', '.join(arguments)})/q", "v2").bind({})
    q = np.linspace(0.11, 0.93, 9)
    assert_close(trace(program, q).slope, (program(q + 1e-6) - program(q - 1e-6)) / 2e-6, 1e-7)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        ({"v1": "1 - w", "v2": "q^0.95"}, False),
        ({"v1": "0.5-0.5tanh(5000(w-0.4))", "v2": "q"}, True),
    ],
)
def test_the_theorem_panel_gives_that_verdict(model, changes, verdict):
    run = Scenario(initial=PLATOON, model=model, dx=0.02, t_end=0.01, **changes).solve()
    assert check_theorems(run)[0].conditions["V1 and V2 are Lipschitz"] is verdict


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("v1", "kernel"),
    [
        *((TRIANGULAR, kernel) for kernel in [*KERNELS, "1 + cos(pi s)"]),
        ("1 - exp(1 - 1/w)", "exponential"),
        ("1/(1 + exp(4 - 1/w))", "exponential"),
        ("if(w < 0, 50, 1 - w)", "exponential"),
    ],
)
def test_rounding_never_leaves_the_domain_of_a_law(v1, kernel, method):
    run = Scenario(
        v1=v1, v2="q", kernel=kernel, initial=PLATOON, dx=0.004, method=method, frames=6
    ).solve()
    assert not run.warnings
    assert run.density.min() >= -1e-12 and run.density.max() <= 0.7 + 1e-12
    assert run.speed.min() >= 0 and run.speed.max() <= 1


def test_a_law_takes_its_limit_on_an_empty_road():
    typed, series = (
        Scenario(v1=v1, v2="q", initial=PLATOON, dx=0.01, time_step=0.002, frames=2).solve()
        for v1 in ("sin(w)/w", "1 - w^2/6 + w^4/120 - w^6/5040 + w^8/362880 - w^10/39916800")
    )
    assert not typed.warnings
    assert_close(typed.density, series.density, 1e-11)
