"""The names that a formula may use."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

# A formula for any other key is a number, with no variable.
VARIABLES = {
    "v1": "w",
    "v2": "q",
    "saturation": "q",
    "kernel": "s",
    "initial": "x",
    "upstream": "t",
    "downstream": "t",
}
# Further names of one key, and what they stand for.
SHORTHANDS = {"v2": {"p": "q + epsilon*q*(1 - q)"}, "kernel": {"y": "s*eta"}}
ALL_VARIABLES = (*VARIABLES.values(), *(name for names in SHORTHANDS.values() for name in names))
PARAMETERS = ("epsilon", "alpha", "eta", "dx")
CONSTANTS = {"pi": math.pi, "e": math.e}
SYMBOLS = {"epsilon": "ε", "alpha": "α", "eta": "η", "dx": "Δx", "pi": "π"}
_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma "
    "tau upsilon phi chi psi omega"
)
GREEK = dict(zip("αβγδεζηθικλμνξοπρστυφχψω", _GREEK_NAMES.split(), strict=True))
KEYWORDS = ("and", "or", "not", "else")
ALIASES = {
    "eps": "epsilon",
    "rho": "q",
    "otherwise": "else",
    "indicator": "ind",
    "fabs": "abs",
    "ln": "log",
    "arcsin": "asin",
    "arccos": "acos",
    "arctan": "atan",
    "sgn": "sign",
    "minimum": "min",
    "maximum": "max",
    "where": "if",
    "power": "pow",
}


@dataclass(frozen=True)
class Operation:
    """`switch` gives a number that changes sign wherever the operation has a jump or a kink."""

    apply: Callable[..., Any]
    arguments: int = 1
    switch: Callable[..., Any] | None = None
    is_condition: bool = False


def _condition(test: Callable[..., Any], switch: Callable[..., Any] | None = None) -> Operation:
    return Operation(lambda a, b: test(a, b).astype(np.float64), 2, switch, is_condition=True)


def _at_whole_numbers(a: Any) -> Any:
    """Changes sign at every whole number, with no more rounding than `a` has."""
    nearest = np.rint(a)
    return (a - nearest) * (1 - 2 * (nearest % 2))


_SMOOTH = "exp log log10 log2 sqrt cbrt sin cos tan sinh cosh tanh"
FUNCTIONS = {
    **{name: Operation(getattr(np, name)) for name in _SMOOTH.split()},
    "asin": Operation(np.arcsin),
    "acos": Operation(np.arccos),
    "atan": Operation(np.arctan),
    "sech": Operation(lambda a: 1 / np.cosh(a)),
    "erf": Operation(np.vectorize(math.erf, otypes=[np.float64])),
    "abs": Operation(np.abs, switch=np.positive),
    "sign": Operation(np.sign, switch=np.positive),
    "step": Operation(lambda a: np.heaviside(a, 1.0), switch=np.positive, is_condition=True),
    "heaviside": Operation(np.heaviside, 2, lambda a, _: a),
    "ind": Operation(lambda a: np.not_equal(a, 0).astype(np.float64), is_condition=True),
    "floor": Operation(np.floor, switch=_at_whole_numbers),
    "ceil": Operation(np.ceil, switch=_at_whole_numbers),
    "round": Operation(np.rint, switch=lambda a: _at_whole_numbers(a + 0.5)),
    "mod": Operation(np.mod, 2, lambda a, b: _at_whole_numbers(a / b)),
    "pow": Operation(np.power, 2),
    "min": Operation(np.minimum, 2, np.subtract),
    "max": Operation(np.maximum, 2, np.subtract),
    "clip": Operation(np.clip, 3, lambda a, low, high: (a - low) * (high - a)),
    "if": Operation(np.where, 3),
}
ANY_NUMBER_OF_ARGUMENTS = ("min", "max")
COMPARISONS = {
    "<": _condition(np.less, np.subtract),
    "<=": _condition(np.less_equal, np.subtract),
    ">": _condition(np.greater, np.subtract),
    ">=": _condition(np.greater_equal, np.subtract),
    "==": _condition(np.equal),
    "!=": _condition(np.not_equal),
}
OPERATIONS = {
    **FUNCTIONS,
    **COMPARISONS,
    "+": Operation(np.add, 2),
    "-": Operation(np.subtract, 2),
    "*": Operation(np.multiply, 2),
    "/": Operation(np.divide, 2),
    "and": _condition(np.logical_and),
    "or": _condition(np.logical_or),
    "not": Operation(lambda a: np.logical_not(a).astype(np.float64), is_condition=True),
    "negate": Operation(np.negative),
}
