"""The nodes of a parsed formula."""

from dataclasses import dataclass
from typing import TypeAlias

# From the loosest binding to the tightest.
LEVELS = (("or",), ("and",), ("<", "<=", ">", ">=", "==", "!="), ("+", "-"), ("*", "/"))
COMPARISON, SUM, PRODUCT = 2, 3, 4


@dataclass(frozen=True)
class Number:
    value: float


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
