"""Formulas as they come from papers and from other programs."""

import numpy as np
import pytest

from nlcl_core import Kernel, Scenario
from nlcl_core.formula import check_own_names, parse
from nlcl_core.scenario.posing import general_model
from tests.support import assert_close

X = np.array([-2, -1, -0.5, 0, 0.25, 0.5, 1, 3])
W = np.linspace(0.05, 0.95, 10)
VALUES = {"epsilon": -0.5, "alpha": 0.25, "eta": 0.4, "dx": 0.01, "vmax": 2, "rho_c": 4, "Beta": 3}
OWN = ["vmax", "rho_c", "Beta"]
OUTSIDE = (X < -1) | (X > 0)


def read(text, key, points):
    formula = parse(text, key, OWN)
    assert formula.warnings == ()
    with np.errstate(all="ignore"):
        return formula.bind(VALUES)(points)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0.2+0.5*((x<-1)|(x>0)|(x==3))", 0.2 + 0.5 * OUTSIDE),
        ("(x<-1)||(x>0)||(x==3)", OUTSIDE),
        ("x<-1 | x>0 | x==3", OUTSIDE),
        ("x < -1 || x > 0", OUTSIDE),
        ("(x<-1)|(x>0)&(x<1)|(x==3)", OUTSIDE & (X != 1)),
        ("(x<-1)|(x>0)*(x<1)|(x==3)", OUTSIDE & (X != 1)),
        ("|x|<0.3 | |x|>1 | x==1", (abs(X) < 0.3) | (abs(X) > 1) | (X == 1)),
        ("~((x>=-1)&(x<=0))", OUTSIDE),
        ("(x>0)|x-1|", (X > 0) * abs(X - 1)),
        ("(x<1)|x|(x>-1)", (abs(X) < 1) * abs(X)),
        ("(x>0)||x|-1|", (X > 0) * abs(abs(X) - 1)),
        ("1 < 2|x|", abs(X) > 0.5),
        ("0.8 if x<0 else 0.2", np.where(X < 0, 0.8, 0.2)),
        ("0.1 + (0.8 if (x<0) else 0.5 if x < 1 else 0)", 0.1 + 0.5 * (X < 1) + 0.3 * (X < 0)),
        ("2 if(x < 0, 1, 3) if x < 1 else 0", np.where(X < 0, 2, 6) * (X < 1)),
        ("x < 0 ? 0.8 : 0.2", np.where(X < 0, 0.8, 0.2)),
        ("np.heaviside(x, 0)", X > 0),
        ("np.heaviside(x, 0)/sqrt(x)", np.where(X > 0, X, np.inf) ** -0.5),
        ("np.heaviside(x+1,0.5)", np.heaviside(X + 1, 0.5)),
        ("heaviside(x) + H(x - 1)", 1.0 * (X >= 0) + (X >= 1)),
        ("ind(x>0) sqrt(x)", np.sqrt(np.maximum(X, 0))),
        ("rho0 = @(x) 0.25+0.5.*(abs(x)<=.5);", 0.25 + 0.5 * (abs(X) <= 0.5)),
        (r"q_0(x) = \frac14 + \frac12 \chi_{[-0.5, 0.5)}(x)", 0.25 + 0.5 * (X >= -0.5) * (X < 0.5)),
        (r"\rho(0,x) = 0{,}8\,\mathbb{1}_{\{x \leq 0\}}", 0.8 * (X <= 0)),
        (r"\sin 2\pi x + \cos^2\left(x\right)", np.sin(2 * np.pi * X) + np.cos(X) ** 2),
        (r"$\mathrm{e}^{-\left|x\right|}$", np.exp(-abs(X))),
        (
            r"\begin{cases} 0.8, & \text{if } x < 0 \\ 0.2 & \text{otherwise} \end{cases}",
            np.where(X < 0, 0.8, 0.2),
        ),
    ],
)
def test_initial_densities(text, expected):
    assert_close(read(text, "initial", X), np.array(expected, float), 1e-14)


@pytest.mark.parametrize(
    ("key", "text", "expected"),
    [
        ("v1", r"1-\frac{w^{2}}{2}", 1 - W**2 / 2),
        ("v1", r"V_{1}(w) := \sqrt[3]{1-w} \times \sqrt{w}", np.cbrt(1 - W) * np.sqrt(W)),
        ("v1", r"v_{\max}\Big(1 - \dfrac{w}{\rho_\mathrm{c}}\Big)^\beta", 2 * (1 - W / 4) ** 3),
        ("v1", r"\min\{1, 2 - 2w\}", np.minimum(1, 2 - 2 * W)),
        ("v1", "1 − 𝑤²", 1 - W**2),
        ("v1", "𝑉₁(𝑤) = （1 − 𝑤）²,", (1 - W) ** 2),
        ("v1", "@(w) 1-w;", 1 - W),
        ("v1", "V1 = @(rho) 1-rho.^2;", 1 - W**2),
        ("v1", "lambda w: 1-w", 1 - W),
        ("v1", "speed = lambda r, vmax: vmax*(1-r)", 2 * (1 - W)),
        ("v1", "def v(w): return 1 - w", 1 - W),
        ("v1", "max(0,1-w) + clip(w,0,1)", np.ones(10)),
        ("v2", r"\rho\cdot(1-\rho)", W * (1 - W)),
        ("v2", r"q + \varepsilon \varrho \Delta x", 0.995 * W),
        ("v2", "𝑞 + 𝜀𝑞(1 − 𝜌)", W - 0.5 * W * (1 - W)),
        ("kernel", "2(eta - y)/eta^2", 5 * (1 - W)),
        ("kernel", r"\gamma_\eta(y) = \frac{1}{\eta} e^{-y/\eta}", 2.5 * np.exp(-W)),
        ("kernel", "2(1 - s)/eta", 5 * (1 - W)),
        ("kernel", "1 - eta s", 1 - 0.4 * W),
        ("upstream", "0.1 + t/VMAX", 0.1 + W / 2),
    ],
)
def test_laws_and_kernels(key, text, expected):
    assert_close(read(text, key, W), expected, 1e-14)


@pytest.mark.parametrize(
    ("key", "text", "words"),
    [
        ("v1", "min(0,8, 1-w)", "write 0.8"),
        ("v1", "max(0, 1-0,5w)", "write 0.5"),
        ("v1", "max(0,05 - w)", "write 0.05"),
        ("v1", "(1 − w)2", "write ^2"),
        ("initial", "0.2 + 0.5(x > 0) & (x < 1)", "Put brackets"),
        ("kernel", "exp(-s/eta)", "s is already y/η"),
        ("kernel", "2(eta - s)/eta^2", "s is already y/η"),
        ("kernel", "(s < eta)/eta", "s is already y/η"),
    ],
)
def test_a_likely_slip_keeps_its_meaning_and_warns(key, text, words):
    (warning,) = parse(text, key).warnings
    assert words in warning and key in warning


@pytest.mark.parametrize(
    ("key", "text", "words"),
    [
        ("initial", "0.2 + 0.5(x<-1)|(x>0)|(x==3)", "Put brackets round the conditions"),
        ("initial", "(x > 0)|x - 1", "never closed"),
        ("initial", "x = 0.5", "To compare"),
        ("initial", "mod(x,0,5)", "Write 0.5"),
        ("initial", r"\sin x/2", "Show with brackets"),
        ("initial", "0.8 if x < 0 else", "ends too soon"),
        ("v1", "1 − 𝑤2", r"Did you mean w\^2"),
        ("initial", "sin(pix)", r"Did you mean pi\*x"),
        ("kernel", "lambda x: 1 - x", "in the distance y"),
        ("lights", "2x", "formula in the parameters"),
        ("initial", "(x>0)|(" * 25 + "x", "never closed"),
    ],
)
def test_what_has_no_sure_meaning_is_refused(key, text, words):
    with pytest.raises(ValueError, match=words):
        parse(text, key)


@pytest.mark.parametrize(
    ("text", "name"), [("1 - w/Rmax", "Rmax"), (r"\kappa_{0} w", "kappa_0"), ("1 - q", None)]
)
def test_an_unknown_name_is_offered_as_a_parameter_if_it_can_be_one(text, name):
    with pytest.raises(ValueError, match="not known") as caught:
        parse(text, "v1")
    assert caught.value.unknown_name == name


@pytest.mark.parametrize(
    "names", [["w"], ["Rho"], ["eps"], ["sin"], ["e"], ["or"], ["2a"], ["a b"], [3], ["a", "A"]]
)
def test_own_names_that_clash_are_refused(names):
    with pytest.raises(ValueError, match="parameters"):
        check_own_names(names)


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("sin(pi s)/s", np.sinc),
        ("exp(1/(s-1))", lambda s: np.exp(-1 / np.maximum(1 - s, 1e-9))),
        ("(1 - exp(-s))/s", lambda s: -np.expm1(-s - 1e-300) / (s + 1e-300)),
        ("1 + s log(s) - s", lambda s: 1 + s * np.log(s + 1e-300) - s),
        ("sin(s - 0.5)/(s - 0.5)", lambda s: np.sinc((s - 0.5) / np.pi)),
    ],
)
def test_a_kernel_takes_its_limit_where_it_is_undefined(text, same):
    typed = general_model(Scenario(kernel=text, eta=0.3)).kernel
    assert_close(typed.weights(0.01), Kernel(same, eta=0.3).weights(0.01), 1e-11)
    godunov, sharp = (
        Scenario(kernel=text, dx=0.004, frames=2, method=method).solve()
        for method in ("godunov", "characteristics")
    )
    assert np.abs(godunov.density - sharp.density)[-1].sum() * 0.004 < 0.01
    assert bool(sharp.warnings) == ("0.5" in text)  # that one rises at first


@pytest.mark.parametrize("text", ["1/s", "1/sqrt(s)", "-log(s)", "1/(1 - s)", "1 + 1e-9/s"])
def test_an_unbounded_kernel_is_refused(text):
    with pytest.raises(ValueError, match="no finite value"):
        Scenario(kernel=text)
