"""The nodes of a parsed formula."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

from nlcl_core.base import Unit

# From the loosest binding to the tightest.
LEVELS = (("or",), ("and",), ("<", "<=", ">", ">=", "==", "!="), ("+", "-"), ("*", "/"))
EITHER, BOTH, COMPARISON, SUM, PRODUCT = range(5)


@dataclass(frozen=True)
class Number:
    value: float


@dataclass(frozen=True)
class Quantity(Number):
    """Such as 500 m, or a unit on its own. Its value is the model's number."""

    amount: float | None
    unit: Unit


@dataclass(frozen=True)
class Name:
    name: str


@dataclass(frozen=True)
class Call:
    """A function, a power, a negation or a `not`."""

    name: str
    arguments: tuple["Node", ...]
    position: int


@dataclass(frozen=True)
class Chain:
    """Operands of one level, as in a + b − c. Being flat, a long sum needs no deep recursion."""

    level: int
    first: "Node"
    links: tuple[tuple[str, "Node", int], ...]  # operator, operand, the operator's position


Node: TypeAlias = Number | Name | Call | Chain


def children(node: Node) -> tuple[Node, ...]:
    if isinstance(node, Chain):
        return node.first, *(operand for _, operand, _ in node.links)
    return node.arguments if isinstance(node, Call) else ()


def walk(tree: Node) -> Iterator[Node]:
    waiting = [tree]
    while waiting:
        yield (node := waiting.pop())
        waiting += children(node)


def names_in(tree: Node) -> set[str]:
    return {node.name for node in walk(tree) if isinstance(node, Name)}


def is_condition(node: Node) -> bool:
    """Whether it stands for true or false, as a sum or a product of conditions does too."""
    if isinstance(node, Chain):
        return node.level <= COMPARISON or all(map(is_condition, children(node)))
    return isinstance(node, Call) and node.name in ("not", "step", "heaviside", "ind")
