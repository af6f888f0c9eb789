"""Typed formulas. They are parsed into a tree and evaluated with numpy, never run as Python."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from nlcl_core.base import InputError, limit, quoted, require
from nlcl_core.formula.mathml import to_mathml
from nlcl_core.formula.parser import Parser
from nlcl_core.formula.program import Program
from nlcl_core.formula.tree import Node
from nlcl_core.formula.vocabulary import PARAMETERS, PERCEIVED_DENSITY, SYMBOLS, VARIABLES

__all__ = ["PARAMETERS", "SYMBOLS", "Formula", "Program", "parse"]


@dataclass(frozen=True, eq=False)
class Formula:
    key: str
    tree: Node
    parameters: frozenset[str]  # those that it uses
    perceived: Node | None  # what p stands for, if it uses p

    def bind(self, parameters: Mapping[str, float]) -> Program:
        """The formula as a function of its variable."""
        return _bind(self, tuple((name, parameters[name]) for name in sorted(self.parameters)))

    def mathml(self) -> str:
        return to_mathml(self.tree)


def parse(text: object, key: str) -> Formula:
    """Read the formula for one of the keys v1, v2, kernel and initial."""
    if not isinstance(text, str):
        raise InputError(f"{quoted(text)} is not a formula. Give it as text.", key)
    require("formula_length", len(text), key=key, remedy="Shorten the formula.")
    return _parse(text, key, limit("formula_nesting"))


@lru_cache(maxsize=256)
def _parse(text: str, key: str, deepest: float) -> Formula:
    parser = Parser(text, key, deepest)
    tree = parser.parse()
    names = parser.names
    perceived = None
    if "p" in names:
        perceived = Parser(PERCEIVED_DENSITY, key, 8).parse()
        names = names | {"epsilon"}
    return Formula(key, tree, frozenset(names & set(PARAMETERS)), perceived)


@lru_cache(maxsize=64)
def _bind(formula: Formula, values: tuple[tuple[str, float], ...]) -> Program:
    try:
        variable = VARIABLES[formula.key]
        return Program(formula.tree, variable, dict(values), formula.perceived, formula.key)
    except RecursionError:
        raise InputError("is nested too deeply. Use fewer brackets.", formula.key) from None
