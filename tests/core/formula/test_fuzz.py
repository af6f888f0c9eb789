"""Whatever is typed gives a result or our own error."""

import random

import pytest

from nlcl_core import Scenario, limits
from nlcl_core.base import InputError
from nlcl_core.formula.vocabulary import FUNCTIONS, VARIABLES
from tests.support import assert_close

SCRAPS = r"""\text \mathrm \mathrm{} \operatorname \rm \frac \sqrt \sqrt[ \chi_ 1_ \begin{cases} \\
\end{cases} & \left \right \sin \var \ _ _{ { } ( ) [ ] | , . ; : ? ^ ² ⁻¹ ½ + - * / < >= == = if
else and not lambda -> @ 0 1 2 0.5 1e400 {,} e pi eta H ρ ε ∞ $ ' """
NUMBERS = ["0", "1", "-1", "0.5", "2", "1e-300", "1e300", "eta"]
SIGNS = ["+", "-", "*", "/", "^", "<", ">=", "==", " and ", " or "]


def well_formed(dice, variable, depth):
    if depth == 0 or dice.random() < 0.2:
        return dice.choice([variable, dice.choice(NUMBERS)])
    name = dice.choice(list(FUNCTIONS))
    parts = [well_formed(dice, variable, depth - 1) for _ in range(3)]
    if dice.random() < 0.4:
        return f"({parts[0]}{dice.choice(SIGNS)}{parts[1]})"
    return f"{name}({','.join(parts[: FUNCTIONS[name].arguments])})"


def scrambled(dice, variable):
    return "".join(dice.choices([*SCRAPS.split(), *[variable, " "] * 6], k=dice.randint(1, 7)))


def try_formula(key, text):
    road = {"road": "section"} if key in ("upstream", "downstream") else {}
    try:
        with limits(steps=200):
            Scenario(**{key: text}, **road, dx=0.25, t_end=0.1, frames=2).solve()
    except InputError as error:
        return error.reason
    return "solved"


@pytest.mark.parametrize("key", VARIABLES)
def test_any_formula_gives_a_result_or_a_message(key):
    dice, variable = random.Random(key), VARIABLES[key]
    texts = [scrambled(dice, variable) for _ in range(600)]
    texts += [well_formed(dice, variable, 2) for _ in range(60)]
    outcomes = [try_formula(key, text) for text in texts]
    assert 20 < outcomes.count("solved") < len(texts) / 2


@pytest.mark.parametrize("text", [r"\text", r"1-\mathrm{}w", r"\operatorname(w)", r"\mbox{ }"])
def test_a_command_without_its_name_is_explained(text):
    assert "needs a name in braces" in try_formula("v1", text)


def test_a_step_that_never_switches_is_a_constant():
    typed, named = (Scenario(kernel=k, dx=0.02).solve() for k in ("heaviside(1,s)", "constant"))
    assert_close(typed.density, named.density, 1e-12)
