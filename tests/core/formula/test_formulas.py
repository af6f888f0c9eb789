"""Formulas as people type them."""

import math
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import example, given, reject, settings
from hypothesis import strategies as st

from nlcl_core import Scenario
from nlcl_core.formula import parse
from nlcl_core.formula.vocabulary import FUNCTIONS
from nlcl_core.problem.kernels import shape_of
from nlcl_core.scenario.posing import general_model
from nlcl_core.solvers.grid.row_laws import row_laws
from tests.support import assert_close

Q = np.linspace(0.05, 0.95, 10)
SLIDERS = {"epsilon": -0.5, "alpha": 0.25, "eta": 0.4, "dx": 0.01}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("q^2", Q**2),
        ("q**2", Q**2),
        ("q²", Q**2),
        ("q⁻¹", 1 / Q),
        ("2q", 2 * Q),
        ("2q^2", 2 * Q**2),
        ("q(1-q)", Q * (1 - Q)),
        ("(1 − ρ)(1 + rho)", 1 - Q**2),
        ("q + ε q (1 − q)", Q - 0.5 * Q * (1 - Q)),
        ("α p + η·Δx", 0.25 * (Q - 0.5 * Q * (1 - Q)) + 0.004),
        ("-q^2", -(Q**2)),
        ("2^-q", 2**-Q),
        ("2^q^2", 2 ** (Q**2)),
        ("1 - q - q", 1 - 2 * Q),
        ("1/2/q", 0.5 / Q),
        ("1e-1q + .5", 0.1 * Q + 0.5),
        ("√q + |q - ½|", np.sqrt(Q) + np.abs(Q - 0.5)),
        ("sin²(πq) + np.cos(pi*q)^2", np.ones(10)),
        ("e^q - ln(q)", np.exp(Q) - np.log(Q)),
        ("min(q, 0.5, 1 - q) + max(q, 0.5)", np.minimum(Q, 1 - Q) + np.maximum(Q, 0.5)),
        ("0.2 < q < 0.7", (Q > 0.2) & (Q < 0.7)),
        ("q ≤ 0.2 or not q < 0.7", (Q <= 0.2) | (Q >= 0.7)),
        ("if(q > 0.5, q, 0)", np.where(Q > 0.5, Q, 0)),
        ("(q > 0.5) sqrt(q - 0.5)", np.sqrt(np.maximum(Q - 0.5, 0))),
        ("2(q > 0.5) q sqrt(q - 0.5)", 2 * Q * np.sqrt(np.maximum(Q - 0.5, 0))),
        ("(q > 0.3)(q < 0.7)/sqrt(q - 0.3)", ((Q > 0.3) & (Q < 0.7)) / np.sqrt(abs(Q - 0.3))),
        ("(q > 0.5)^2 + (q > 0.5)(q > 0.5)", 2.0 * (Q > 0.5)),
        ("V2(q) = 1 - q", 1 - Q),
        ("erf(q)", [math.erf(q) for q in Q]),
        ("q*q + q*q*(q*q + 1) - q", 2 * Q**2 + Q**4 - Q),
    ],
)
def test_readings(text, expected):
    given_values = Q.copy()
    with np.errstate(invalid="ignore"):
        assert_close(
            parse(text, "v2").bind(SLIDERS)(given_values), np.array(expected, float), 1e-14
        )
    assert_close(given_values, Q, 0)


@pytest.mark.parametrize(
    ("text", "position", "words"),
    [
        ("1 - w^", 6, "ends too soon"),
        ("1 - (w", 4, "never closed"),
        ("1 - q", 4, "formula in w"),
        ("1 - sqr(w)", 4, "Did you mean 'sqrt'"),
        ("0,5w", 1, "Write 0.5"),
        ("w 2", 2, "operator"),
        ("sin w", 0, "needs brackets"),
        ("min(w)", 0, "2 or more arguments"),
        ("w + 1/0", 5, "division by zero"),
        ("9^9^9^9", 3, "overflow"),
        ("__import__('os')", 11, "no meaning"),
        ("w.real", 1, "no meaning"),
        ("", 0, "empty"),
    ],
)
def test_an_error_points_at_the_place(text, position, words):
    with pytest.raises(ValueError, match=words) as caught:
        Scenario(v1=text)
    assert (caught.value.key, caught.value.position) == ("v1", position)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"v2": "log(q - 0.5)"}, "v2: has no finite value"),
        ({"initial": "x"}, "initial: is -1.5 at x = -1.5"),
        ({"initial": "1/x^2"}, "initial: has no finite value"),
        ({"kernel": "0.5 - s"}, "kernel: is negative at s = 1"),
        ({"kernel": "0"}, "kernel: is zero"),
        ({"kernel": "liner"}, "Did you mean 'linear'"),
        ({"initial": "sin(1e7 x) > 0"}, "too many jumps"),
    ],
)
def test_a_formula_that_cannot_serve_is_refused(changes, words):
    with pytest.raises(ValueError, match=words):
        Scenario(**changes)


PIECES = [
    *FUNCTIONS,
    *"()()()|,+-*/^<>²√ ",
    "x",
    "x",
    "w",
    "q",
    "s",
    "ε",
    "0",
    "1",
    "9",
    "1e308",
    "0.5",
    "and",
    "not",
]
VALID = st.recursive(
    st.sampled_from(["X", "X", "0", "1", "0.5", "9", "eta", "1e200"]),
    lambda inner: st.one_of(
        st.builds("({}{}{})".format, inner, st.sampled_from("+-*/^<>"), inner),
        st.builds(
            "{}({})".format,
            st.sampled_from([n for n, f in FUNCTIONS.items() if f.arguments == 1]),
            inner,
        ),
        st.builds("{}({}, {})".format, st.sampled_from(["min", "max", "mod"]), inner, inner),
    ),
    max_leaves=6,
)


@settings(max_examples=400)
@given(
    text=st.text(max_size=30) | st.lists(st.sampled_from(PIECES), max_size=12).map("".join) | VALID,
    key=st.sampled_from(["v1", "v2", "kernel", "initial"]),
)
@example(text="9^9^9^9", key="v1")
@example(text="(" * 9000 + "X" + ")" * 9000, key="v1")
@example(text="-" * 19000 + "X", key="v1")
@example(text="X" + "^X" * 9000, key="v2")
@example(text="X" + "+X" * 9000, key="v2")
@example(text="1" * 19000, key="initial")
def test_any_text_gives_a_formula_or_a_value_error(text, key):
    text = text.replace("X", {"v1": "w", "v2": "q", "kernel": "s", "initial": "x"}[key])
    try:
        Scenario(**{key: text})
    except ValueError as error:
        assert error.key in ("v1", "v2", "kernel", "initial")
    else:
        tags = {node.tag for node in ElementTree.fromstring(parse(text, key).mathml()).iter()}
        assert tags <= {"mrow", "mi", "mn", "mo", "msup", "mfrac", "msqrt", "mspace"}


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("1-(w-1)", "1−(w−1)"),
        ("((w))", "w"),
        ("(-w)^2", "(−w)2"),
        ("2*3w", "2·3w"),
        ("eps<=w", "ε≤w"),
    ],
)
def test_typesetting_keeps_the_brackets_that_matter(text, shown):
    assert "".join(ElementTree.fromstring(parse(text, "v1").mathml()).itertext()) == shown


@given(
    start=st.floats(-1.4, 1),
    width=st.floats(1e-6, 0.4),
    dx=st.floats(0.001, 0.05),
    spelling=st.integers(0, 2),
)
def test_cell_means_are_exact_wherever_jumps_fall(start, width, dx, spelling):
    end = start + width
    inside = [
        f"({start!r} < x < {end!r})",
        f"(abs(x - {(start + end) / 2!r}) <= {width / 2!r})",
        f"(step(x - {start!r}) - step(x - {end!r}))",
    ][spelling]
    run = Scenario(initial=f"0.1 + {inside} exp(x - 2)", dx=dx, t_end=dx, frames=2).solve()
    left, right = (np.clip(run.x + side * dx / 2, start, end) for side in (-1, 1))
    assert_close(run.density[0], 0.1 + (np.exp(right - 2) - np.exp(left - 2)) / dx, 1e-10)


def test_a_table_is_joined_by_straight_lines_with_jumps():
    table = [[-0.25, 0.2], [0.05, 0.8], [0.05, 0.1], [0.3, 0.1]]
    run = Scenario(initial=table, x_min=-0.4, x_max=0.4, dx=0.2, frames=2).solve()
    assert_close(run.density[0], [0.2, 0.3125, 0.75 * 0.65 + 0.25 * 0.1, 0.1, 0.1], 1e-14)


@pytest.mark.parametrize(
    ("text", "integral"),
    [
        ("5(1 - s)", lambda s: 1 - (1 - s) ** 2),
        ("s < 0.37", lambda s: np.minimum(s / 0.37, 1)),
        ("1 + cos(pi s)", lambda s: s + np.sin(np.pi * s) / np.pi),
        ("sqrt(1 - s)", lambda s: 1 - (1 - s) ** 1.5),
    ],
)
def test_a_typed_kernel_is_scaled_to_mass_one_and_integrated_exactly(text, integral):
    kernel = general_model(Scenario(kernel=text, eta=0.33)).kernel
    s = np.minimum(np.arange(18) * 0.02 / 0.33, 1)
    assert_close(kernel.weights(0.02), np.diff(integral(s)), 1e-10)
    assert shape_of(kernel).never_rises


@pytest.mark.parametrize(
    ("typed", "named"), [("3 - 3s", "linear"), ("1 - s²", "concave"), ("7", "constant")]
)
def test_characteristics_takes_a_typed_kernel_as_the_named_one(typed, named):
    one, other = (
        Scenario(kernel=k, method="characteristics", dx=0.01).solve() for k in (typed, named)
    )
    assert_close(one.density, other.density, 1e-10)


@given(text=VALID)
def test_the_solver_s_form_of_a_formula_gives_the_same_bits(text):
    sliders = [SLIDERS | {"epsilon": value} for value in (0.3, 0.4, 0, 1)]
    try:
        programs = [parse(text.replace("X", "q"), "v2").bind(each) for each in sliders]
    except ValueError:
        reject()
    batched = row_laws(programs, len(Q))
    with np.errstate(all="ignore"):
        for values in (Q, Q[::-1].copy()):
            alone = np.concatenate([program(values) for program in programs])
            np.testing.assert_array_equal(batched(np.tile(values, len(programs))), alone)
