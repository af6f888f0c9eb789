"""Typed formulas. They are parsed into a tree and evaluated with numpy, never run as Python."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from nlcl_core.base import InputError, limit, quoted, require
from nlcl_core.formula.doubts import doubts_about
from nlcl_core.formula.latex import LatexParser
from nlcl_core.formula.lipschitz import is_lipschitz
from nlcl_core.formula.mathml import to_mathml
from nlcl_core.formula.names import check_own_names
from nlcl_core.formula.parser import Parser
from nlcl_core.formula.program import Program
from nlcl_core.formula.tree import Node, names_in
from nlcl_core.formula.vocabulary import PARAMETERS, SHORTHANDS, SYMBOLS, VARIABLES

__all__ = [
    "PARAMETERS",
    "SYMBOLS",
    "Formula",
    "Program",
    "check_own_names",
    "is_lipschitz",
    "parse",
]

_TOO_DEEP = "is nested too deeply. Use fewer brackets."
_MOST_WARNINGS = 3


@dataclass(frozen=True, eq=False)
class Formula:
    key: str
    tree: Node
    parameters: frozenset[str]  # those that it uses, built in or the user's own
    shorthands: Mapping[str, Node]  # what p or y stands for, if it uses one
    warnings: tuple[str, ...]  # where it may not mean what was intended

    def bind(self, parameters: Mapping[str, float]) -> Program:
        """The formula as a function of its variable."""
        return _bind(self, tuple((name, parameters[name]) for name in sorted(self.parameters)))

    def value(self, parameters: Mapping[str, float]) -> float:
        """The number that a formula without a variable stands for."""
        return float(self.bind(parameters)(np.zeros(1))[0])

    def mathml(self) -> str:
        return to_mathml(self.tree)


def parse(text: object, key: str, parameters: Iterable[str] = ()) -> Formula:
    """Read the formula for a key. `parameters` are the user's own names, already checked."""
    if not isinstance(text, str):
        raise InputError(f"{quoted(text)} is not a formula. Give it as text.", key)
    require("formula_length", len(text), key=key, remedy="Shorten the formula.")
    return _parse(text, key, limit("formula_nesting"), tuple(sorted(parameters)))


@lru_cache(maxsize=256)
def _parse(text: str, key: str, deepest: float, own: tuple[str, ...]) -> Formula:
    parser = LatexParser(text, key, deepest, own)
    tree = parser.parse()
    names = names_in(tree)
    shorthands = {
        name: Parser(meaning, key, 8).parse()
        for name, meaning in SHORTHANDS.get(key, {}).items()
        if name in names
    }
    used = names.union(*map(names_in, shorthands.values())) & {*PARAMETERS, *own}
    try:
        doubts = [*parser.doubts.values(), *doubts_about(tree, key)][:_MOST_WARNINGS]
    except RecursionError:
        raise InputError(_TOO_DEEP, key) from None
    warnings = tuple(f"In {key}, {doubt}" for doubt in doubts)
    return Formula(key, tree, frozenset(used), shorthands, warnings)


@lru_cache(maxsize=64)
def _bind(formula: Formula, values: tuple[tuple[str, float], ...]) -> Program:
    try:
        variable = VARIABLES.get(formula.key, "")
        return Program(formula.tree, variable, dict(values), formula.shorthands, formula.key)
    except RecursionError:
        raise InputError(_TOO_DEEP, formula.key) from None
