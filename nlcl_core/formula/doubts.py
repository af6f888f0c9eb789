"""Formulas that have a meaning, but probably not the one intended."""

from collections.abc import Iterator

from nlcl_core.formula.tree import (
    BOTH,
    COMPARISON,
    PRODUCT,
    Chain,
    Name,
    Node,
    Number,
    children,
    is_condition,
    names_in,
    walk,
)


def doubts_about(tree: Node, key: str) -> Iterator[str]:
    for node in walk(tree):
        if (
            isinstance(node, Chain)
            and node.level <= BOTH
            and not all(map(is_condition, children(node)))
        ):
            yield (
                f"'{node.links[0][0]}' at character {node.links[0][2] + 1} takes a whole sum or "
                "product for a condition, true unless it is 0. Put brackets round the conditions "
                "that it should join."
            )
    if key == "kernel" and _measures_s_against_eta(tree, outermost=True):
        yield (
            "s is already y/η, from 0 to 1, yet this formula measures it against eta. "
            "If the distance ahead was meant, write y for s."
        )


def bare_thresholds(tree: Node, variable: str) -> list[float]:
    """The 500 of x > 500."""
    comparisons = (n for n in walk(tree) if isinstance(n, Chain) and n.level == COMPARISON)
    return [
        side.value
        for comparison in comparisons
        if Name(variable) in (sides := children(comparison))
        for side in sides
        if type(side) is Number
    ]


def _measures_s_against_eta(node: Node, *, outermost: bool) -> bool:
    """True of 1 − s/η and η − s. Not of 2(1 − s)/η, where η only scales, nor of 1 − sη."""
    if not {"s", "eta"} <= names_in(node):
        return False
    parts = children(node)
    found = [names_in(part) & {"s", "eta"} for part in parts]
    if isinstance(node, Chain) and node.level == PRODUCT:
        signs = ["*", *(operator for operator, _, _ in node.links)]
        sides = {(*names, sign) for names, sign in zip(found, signs, strict=True)}
        here = not outermost and any({("s", a), ("eta", b)} <= sides for a, b in ("*/", "/*"))
    else:
        here, outermost = {"s"} in found and {"eta"} in found, False
    return here or any(_measures_s_against_eta(part, outermost=outermost) for part in parts)
