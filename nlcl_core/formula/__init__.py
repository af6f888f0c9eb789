"""Typed formulas. They are parsed into a tree and evaluated with numpy, never run as Python."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from nlcl_core.base import KINDS, InputError, Units, limit, quoted, require
from nlcl_core.formula.batches import in_one_form, program_form, side_by_side
from nlcl_core.formula.dimensions import (
    BARE,
    DimensionCheck,
    Dimensions,
    a_kind,
    described,
    needs_units,
    wrong_kind,
)
from nlcl_core.formula.doubts import bare_thresholds, doubts_about
from nlcl_core.formula.latex import LatexParser
from nlcl_core.formula.lipschitz import is_lipschitz
from nlcl_core.formula.mathml import to_mathml
from nlcl_core.formula.names import check_own_names, could_be_own
from nlcl_core.formula.parser import Parser
from nlcl_core.formula.program import Program
from nlcl_core.formula.slopes import trace
from nlcl_core.formula.tokens import error_at
from nlcl_core.formula.tree import Node, Quantity, names_in, walk
from nlcl_core.formula.vocabulary import PARAMETERS, SHORTHANDS, SYMBOLS, VARIABLES

__all__ = [
    "PARAMETERS",
    "SYMBOLS",
    "Formula",
    "Program",
    "a_kind",
    "check_own_names",
    "in_one_form",
    "is_lipschitz",
    "needs_units",
    "parse",
    "program_form",
    "side_by_side",
    "trace",
    "wrong_kind",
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
    kinds: frozenset[str]  # of the quantities in it, parameters included
    dimensions: Dimensions  # that its value may have

    def bind(self, parameters: Mapping[str, float]) -> Program:
        """The formula as a function of its variable."""
        return _bind(self, tuple((name, parameters[name]) for name in sorted(self.parameters)))

    def value(self, parameters: Mapping[str, float]) -> float:
        """The number that a formula without a variable stands for."""
        return float(self.bind(parameters)(np.zeros(1))[0])

    def kind_among(self, wanted: Sequence[str]) -> str | None:
        """The kind of its value, which must be a wanted one; None for a bare number."""
        if self.dimensions is None or BARE in self.dimensions:
            return None
        for kind in wanted:
            if KINDS[kind] in self.dimensions:
                return kind
        error = InputError(wrong_kind("This", described(self.dimensions), wanted), self.key)
        error.unknown_name = _lone_letter(self.tree)
        raise error

    def bare_thresholds(self) -> list[float]:
        """The bare numbers with which its variable is compared."""
        return bare_thresholds(self.tree, VARIABLES.get(self.key, ""))

    def mathml(self) -> str:
        return to_mathml(self.tree)


def parse(
    text: object,
    key: str,
    parameters: Iterable[str] | Mapping[str, str | None] = (),
    units: Units | None = None,
) -> Formula:
    """Read the formula for a key.

    `parameters` are the user's own names, already checked; a mapping gives their kinds too.
    """
    if not isinstance(text, str):
        raise InputError(f"{quoted(text)} is not a formula. Give it as text.", key)
    require("formula_length", len(text), key=key, remedy="Shorten the formula.")
    own = parameters if isinstance(parameters, Mapping) else dict.fromkeys(parameters)
    return _parse(text, key, limit("formula_nesting"), tuple(sorted(own.items())), units)


@lru_cache(maxsize=256)
def _parse(
    text: str,
    key: str,
    deepest: float,
    parameters: tuple[tuple[str, str | None], ...],
    units: Units | None,
) -> Formula:
    own = dict(parameters)
    parser = LatexParser(text, key, deepest, tuple(own), units)
    tree = parser.parse()
    names = names_in(tree)
    shorthands = {
        name: Parser(meaning, key, 8).parse()
        for name, meaning in SHORTHANDS.get(key, {}).items()
        if name in names
    }
    used = names.union(*map(names_in, shorthands.values())) & {*PARAMETERS, *own}
    own_kinds = {name: kind for name in used if (kind := own.get(name))}
    kinds = {node.unit.kind for node in walk(tree) if isinstance(node, Quantity)}
    kinds |= set(own_kinds.values())

    def misfit(position: int, problem: str) -> InputError:
        error = error_at(text, position, key, problem)
        error.unknown_name = _lone_letter(tree)
        return error

    try:
        doubts = [*parser.doubts.values(), *doubts_about(tree, key)][:_MOST_WARNINGS]
        dimensions = DimensionCheck(own_kinds, misfit).of(tree) if kinds else None
    except RecursionError:
        raise InputError(_TOO_DEEP, key) from None
    warnings = tuple(f"In {key}, {doubt}" for doubt in doubts)
    return Formula(key, tree, frozenset(used), shorthands, warnings, frozenset(kinds), dimensions)


def _lone_letter(tree: Node) -> str | None:
    """A unit that does not fit may be a parameter yet to be made, as the m in w^m."""
    alone = (node for node in walk(tree) if isinstance(node, Quantity) and node.amount is None)
    letters = (node.unit.symbol for node in alone if len(node.unit.symbol) == 1)
    return next(filter(could_be_own, letters), None)


@lru_cache(maxsize=64)
def _bind(formula: Formula, values: tuple[tuple[str, float], ...]) -> Program:
    try:
        variable = VARIABLES.get(formula.key, "")
        return Program(formula.tree, variable, dict(values), formula.shorthands, formula.key)
    except RecursionError:
        raise InputError(_TOO_DEEP, formula.key) from None
