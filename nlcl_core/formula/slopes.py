"""A formula's exact slope, carried through its steps by the chain rule."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from nlcl_core.base import Array
from nlcl_core.formula.program import Program
from nlcl_core.formula.vocabulary import OPERATIONS

# The derivative by each argument, from the result f and the arguments. The rest are level.
PARTIALS: dict[str, Callable[..., tuple[Any, ...]]] = {
    "+": lambda f, a, b: (1, 1),
    "-": lambda f, a, b: (1, -1),
    "*": lambda f, a, b: (b, a),
    "/": lambda f, a, b: (1 / b, -f / b),
    "negate": lambda f, a: (-1,),
    "pow": lambda f, a, b: (b * a ** (b - 1), f * np.log(a)),
    "exp": lambda f, a: (f,),
    "log": lambda f, a: (1 / a,),
    "log2": lambda f, a: (1 / (a * np.log(2)),),
    "log10": lambda f, a: (1 / (a * np.log(10)),),
    "sqrt": lambda f, a: (0.5 / f,),
    "cbrt": lambda f, a: (1 / (3 * f * f),),
    "sin": lambda f, a: (np.cos(a),),
    "cos": lambda f, a: (-np.sin(a),),
    "tan": lambda f, a: (1 + f * f,),
    "sinh": lambda f, a: (np.cosh(a),),
    "cosh": lambda f, a: (np.sinh(a),),
    "tanh": lambda f, a: (1 - f * f,),
    "sech": lambda f, a: (-f * np.tanh(a),),
    "asin": lambda f, a: (((1 - a) * (1 + a)) ** -0.5,),
    "acos": lambda f, a: (-(((1 - a) * (1 + a)) ** -0.5),),
    "atan": lambda f, a: (1 / (1 + a * a),),
    "erf": lambda f, a: (2 / np.sqrt(np.pi) * np.exp(-a * a),),
    "abs": lambda f, a: (np.sign(a),),
    "mod": lambda f, a, b: (1, -np.floor(a / b)),
    "min": lambda f, a, b: (a <= b, a > b),
    "max": lambda f, a, b: (a >= b, a < b),
    "clip": lambda f, a, low, high: (f == a, a < low, a > high),
    "if": lambda f, test, a, b: (0, test != 0, test == 0),
}
# What is 0 where the operation's slope may be unbounded.
_SINGULAR: dict[str, Callable[..., Any]] = {
    **dict.fromkeys(["sqrt", "cbrt", "log", "log2", "log10", "pow"], lambda a, *_: a),
    **dict.fromkeys(["asin", "acos"], lambda a: (1 - a) * (1 + a)),
    "/": lambda a, b: b,
    "tan": np.cos,
}
_KINKS = ("abs", "min", "max", "clip")


class Traced(NamedTuple):
    value: Array
    slope: Array
    signals: list[Array]  # one of them changes sign wherever the formula may jump or be singular


def is_surely_lipschitz(program: Program) -> bool:
    """True if it is made only of operations that are, on any range."""
    slots, steps, _ = program.listing()
    return not any(_is_risky(name, [slots[slot] for slot in inputs]) for name, inputs, _ in steps)


def _is_risky(name: str, constants: list[Any]) -> bool:
    if name == "pow":
        base, power = constants
        return not (base is not None and base > 0) and not (power is not None and power >= 1)
    if name == "/":
        return constants[1] is None
    return name in _SINGULAR or bool(OPERATIONS[name].switch and name not in _KINKS)


def trace(program: Program, x: Array) -> Traced:
    constants, steps, result = program.listing()
    values = [x, *constants[1:]]
    slopes = [np.ones_like(x), *[np.zeros_like(x)] * (len(values) - 1)]
    signals = []
    for name, inputs, target in steps:
        operation, arguments = OPERATIONS[name], [values[slot] for slot in inputs]
        values[target] = operation.apply(*arguments)
        partials = PARTIALS[name](values[target], *arguments) if name in PARTIALS else ()
        for partial, slot in zip(partials, inputs, strict=False):
            # A branch that is not taken, or a constant, adds nothing, even if it is undefined.
            counts = (slopes[slot] != 0) & np.not_equal(partial, 0)
            slopes[target] = slopes[target] + np.where(counts, partial * slopes[slot], 0)
        if not _is_risky(name, [constants[slot] for slot in inputs]):
            continue
        if operation.switch:
            signals.append(operation.switch(*arguments))
        else:  # the argument's own slope changes sign where it touches 0 without crossing
            signals += [_SINGULAR[name](*arguments), slopes[inputs[1 if name == "/" else 0]]]
    zeros = np.zeros_like(x)
    return Traced(values[result] + zeros, slopes[result], [signal + zeros for signal in signals])
