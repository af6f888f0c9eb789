"""Whether a formula's units fit together, and which kind of quantity it gives.

A bare number is in the model's units, so it may be added to a quantity of any kind. A variable
such as x counts both as a length and as a bare number. So a part of a formula has a set of
possible dimensions, which is None if it is bare and could stand for anything.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import TypeAlias

from nlcl_core.base import KINDS, Dimension, InputError
from nlcl_core.formula.tree import (
    COMPARISON,
    PRODUCT,
    SUM,
    Call,
    Chain,
    Name,
    Node,
    Number,
    Quantity,
)

Dimensions: TypeAlias = frozenset[Dimension] | None
BARE: Dimension = (0, 0, 0)
_HIGHEST_POWER = 6
_NATURES = {
    **dict.fromkeys(["x", "y", "eta", "dx"], ("length",)),
    **dict.fromkeys(["q", "p"], ("density",)),
    "t": ("time",),
    "w": ("density", "speed"),
}
_EXAMPLES = {
    "length": "30 m",
    "time": "10 min",
    "speed": "40 km/h",
    "density": "20 veh/km",
    "flow": "1200 veh/h",
    "vehicles": "10 veh",
}
_ROOTS = {"sqrt": 1 / 2, "cbrt": 1 / 3}
_KEEP_THE_UNIT = ("negate", "abs", "min", "max", "clip", "mod")
_TAKE_ANY_UNIT = ("sign", "step", "heaviside", "ind", "not")


def a_kind(kind: str) -> str:
    """Such as "a length"."""
    return "a number of vehicles" if kind == "vehicles" else f"a {kind}"


def described(dimensions: Dimensions) -> str:
    for kind, dimension in KINDS.items():
        if dimensions and dimension in dimensions:
            return a_kind(kind)
    return "a bare number" if not dimensions or BARE in dimensions else "a mix of units"


def needs_units(what: str) -> str:
    return (
        f"{what} needs the scenario's units, which say what 1 stands for. Give them too, as in "
        "units = {length = 1000, speed = 50, density = 150}."
    )


def wrong_kind(what: str, found: str, wanted: Sequence[str]) -> str:
    if not wanted:
        return f"{what} is {found}, where a bare number is needed. Leave the unit out."
    needed = " or ".join(map(a_kind, wanted))
    examples = " or ".join(_EXAMPLES[kind] for kind in wanted)
    return f"{what} is {found}, where {needed} is needed. Give one such as {examples}."


class DimensionCheck:
    """`kinds` are those of the parameters that are quantities. `error` places a problem."""

    def __init__(self, kinds: Mapping[str, str], error: Callable[[int, str], InputError]) -> None:
        self._kinds, self._error = kinds, error

    def of(self, node: Node) -> Dimensions:
        match node:
            case Quantity(unit=unit):
                return frozenset([KINDS[unit.kind]])
            case Name(name) if name in self._kinds:
                return frozenset([KINDS[self._kinds[name]]])
            case Name(name) if name in _NATURES:
                return frozenset([BARE, *(KINDS[kind] for kind in _NATURES[name])])
            case Call():
                return self._of_call(node)
            case Chain():
                return self._of_chain(node)
        return None

    def _of_chain(self, chain: Chain) -> Dimensions:
        result = self.of(chain.first)
        for operator, operand, position in chain.links:
            other = self.of(operand)
            if chain.level == PRODUCT:
                other = other if operator == "*" else _raised(other, -1)
                result = self._product(result, other, position)
            elif chain.level in (SUM, COMPARISON):
                result = self._common(result, other, position)
        return result if chain.level in (SUM, PRODUCT) else None

    def _of_call(self, call: Call) -> Dimensions:
        parts = [self.of(argument) for argument in call.arguments]
        if call.name in (*_KEEP_THE_UNIT, "if"):
            alike = parts[1:] if call.name == "if" else parts
            return reduce(lambda left, right: self._common(left, right, call.position), alike)
        if call.name in _ROOTS:
            return _raised(parts[0], _ROOTS[call.name])
        if call.name == "pow" and (power := _constant(call.arguments[1])) is not None:
            return _raised(parts[0], power)
        for part in parts:
            if part and BARE not in part and call.name not in _TAKE_ANY_UNIT:
                what = "This power" if call.name == "pow" else call.name
                raise self._error(
                    call.position,
                    f"{what} takes a bare number, not {described(part)}. Divide by a quantity of "
                    "the same kind, as in sin(t/(60 s)).",
                )
        return None

    def _product(self, left: Dimensions, right: Dimensions, position: int) -> Dimensions:
        if left is None or right is None:
            return left or right
        products = {tuple(map(sum, zip(a, b, strict=True))) for a in left for b in right}
        if sane := frozenset(d for d in products if max(map(abs, d)) <= _HIGHEST_POWER):
            return sane
        raise self._error(position, "These units multiply to no kind of quantity.")

    def _common(self, left: Dimensions, right: Dimensions, position: int) -> Dimensions:
        if left is None or right is None:
            return left or right
        if BARE in left and BARE in right:
            return left | right
        if not left & right:
            problem = f"This joins {described(left)} and {described(right)}. Give both one kind."
            raise self._error(position, problem)
        return left & right


def _raised(dimensions: Dimensions, power: float) -> Dimensions:
    if dimensions is None:
        return None
    return frozenset(tuple(round(part * power, 9) for part in one) for one in dimensions)


def _constant(node: Node) -> float | None:
    if isinstance(node, Call) and node.name == "negate":
        inner = _constant(node.arguments[0])
        return None if inner is None else -inner
    return node.value if isinstance(node, Number) and not isinstance(node, Quantity) else None
