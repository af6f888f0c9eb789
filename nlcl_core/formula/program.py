"""A formula as a straight list of numpy calls, since a solver evaluates it at every step.

Constants are worked out once, and a part that occurs twice is computed once.
"""

from collections.abc import Callable, Collection, Mapping
from operator import itemgetter
from typing import Any, TypeAlias

import numpy as np

from nlcl_core.base import Array, InputError
from nlcl_core.formula.breaks import find_breaks
from nlcl_core.formula.tree import COMPARISON, Call, Chain, Name, Node, Number
from nlcl_core.formula.vocabulary import ANY_NUMBER_OF_ARGUMENTS, CONSTANTS, OPERATIONS

# A step's function, a getter of its arguments, its slot, and the slots that it frees.
_PlannedCall: TypeAlias = tuple[Callable[..., Any], Callable[..., Any], int, list[int]]
_INPUT = 0
_NEUTRAL = {"+": 0.0, "-": 0.0, "*": 1.0, "/": 1.0, "pow": 1.0}


class Program:
    """The values of the parameters in `general` get no special treatment, even if 0 or 1."""

    def __init__(
        self,
        tree: Node,
        variable: str,
        parameters: Mapping[str, float],
        shorthands: Mapping[str, Node],
        key: str,
        general: Collection[str] = (),
    ) -> None:
        self.tree, self.parameters = tree, parameters
        self._variable, self._shorthands, self._key = variable, shorthands, key
        self._values = {**CONSTANTS, **parameters}
        self._slots: list[Any] = [None]  # the input, then constants and results as they arise
        self._known: dict[object, int] = {}
        self._guarded: dict[int, tuple[int, int]] = {}  # products: their condition and their rest
        self._steps: list[tuple[str, tuple[int, ...], int]] = []
        self._general_slots: set[int] = set()
        self._general = {name: self._general_constant(parameters[name]) for name in general}
        self._result = self._compile(tree)
        self._calls = self._planned_calls()

    def general_in(self, names: Collection[str]) -> "Program":
        """The same formula in the steps that any values of these parameters would take."""
        return Program(
            self.tree, self._variable, self.parameters, self._shorthands, self._key, names
        )

    def _planned_calls(self) -> list[_PlannedCall]:
        last_use = {slot: target for _, inputs, target in self._steps for slot in inputs}
        temporary = {target for _, _, target in self._steps} - {self._result}
        calls: list[_PlannedCall] = []
        for name, inputs, target in self._steps:
            apply = OPERATIONS[name].apply
            spent = [slot for slot in inputs if slot in temporary and last_use[slot] == target]
            # Arithmetic writes over a spent array, which is faster than filling a new one.
            arguments = (*inputs, *spent[:1]) if name in _NEUTRAL else inputs
            only = slice(inputs[0], inputs[0] + 1)
            getter = itemgetter(*arguments) if len(arguments) > 1 else itemgetter(only)
            calls.append((apply, getter, target, spent))
        return calls

    def __call__(self, values: Array) -> Array:
        slots = self._slots.copy()
        slots[_INPUT] = values
        for apply, arguments, target, spent in self._calls:
            slots[target] = apply(*arguments(slots))
            for slot in spent:
                slots[slot] = None
        result: Array = slots[self._result]
        return result if result.ndim else np.full(values.shape, result)

    def listing(self) -> tuple[list[Any], list[tuple[str, tuple[int, ...], int]], int]:
        """The slots (the input first, None unless constant), the steps, and the result's slot."""
        return self._slots.copy(), self._steps, self._result

    def breaks(self, low: float, high: float) -> Array:
        """The places in (low, high) where the formula may have a jump or a kink."""
        if not any(OPERATIONS[name].switch for name, _, _ in self._steps):
            return np.empty(0)
        with np.errstate(all="ignore"):
            return find_breaks(self._switches, low, high, len(self._steps), self._key)

    def _switches(self, values: Array) -> Array:
        slots = self._slots.copy()
        slots[_INPUT] = values
        switches = []
        for name, inputs, target in self._steps:
            operation, arguments = OPERATIONS[name], [slots[slot] for slot in inputs]
            slots[target] = operation.apply(*arguments)
            if operation.switch:
                switches.append(np.broadcast_to(operation.switch(*arguments), values.shape))
        return np.array(switches)

    def _compile(self, node: Node) -> int:
        match node:
            case Number(value):
                return self._constant(value)
            case Name(name) if name in self._shorthands:
                return self._compile(self._shorthands[name])
            case Name(name) if name in self._general:
                return self._general[name]
            case Name(name):
                return _INPUT if name == self._variable else self._constant(self._values[name])
            case Call(name, arguments, position):
                first, *others = [self._compile(argument) for argument in arguments]
                if name not in ANY_NUMBER_OF_ARGUMENTS:
                    return self._emit(name, (first, *others), position)
                for other in others:
                    first = self._emit(name, (first, other), position)
                return first
            case Chain(level, head, links):
                left = result = self._compile(head)
                for index, (operator, operand, position) in enumerate(links):
                    right = self._compile(operand)
                    if level != COMPARISON:
                        result = self._emit(operator, (result, right), position)
                        continue
                    test = self._emit(operator, (left, right), position)
                    result = self._emit("and", (result, test), position) if index else test
                    left = right
                return result

    def _constant(self, value: float) -> int:
        if value not in self._known:
            self._known[value] = len(self._slots)
            self._slots.append(np.array(value, dtype=np.float64))
        return self._known[value]

    def _general_constant(self, value: float) -> int:
        self._general_slots.add(len(self._slots))
        self._slots.append(np.array(value, dtype=np.float64))
        return len(self._slots) - 1

    def _emit(self, name: str, inputs: tuple[int, ...], position: int) -> int:
        constants = [self._slots[slot] for slot in inputs]
        if all(value is not None for value in constants):
            with np.errstate(all="ignore"):
                value = float(OPERATIONS[name].apply(*constants))
            if not np.isfinite(value):
                raise InputError(
                    f"The operation at character {position + 1} gives no finite number. "
                    "Look for a division by zero or an overflow.",
                    self._key,
                    position,
                )
            is_general = self._general_slots.intersection(inputs)
            return self._general_constant(value) if is_general else self._constant(value)
        fixed = [None if slot in self._general_slots else self._slots[slot] for slot in inputs]
        if (simpler := self._simplified(name, inputs, fixed, position)) is not None:
            return simpler
        if (name, inputs) not in self._known:
            self._known[name, inputs] = target = len(self._slots)
            self._slots.append(None)
            self._steps.append((name, inputs, target))
            if OPERATIONS[name].is_condition:
                self._guarded[target] = target, self._constant(1.0)
        return self._known[name, inputs]

    def _simplified(
        self, name: str, inputs: tuple[int, ...], constants: list[Any], position: int
    ) -> int | None:
        if name == "heaviside" and constants[1] in (0, 1):  # a condition, so it guards a product
            return self._emit(
                ">=" if constants[1] else ">", (inputs[0], self._constant(0.0)), position
            )
        if name not in _NEUTRAL:
            return None
        (left, right), (left_value, right_value) = inputs, constants
        if right_value == _NEUTRAL[name]:
            return left
        if name in ("+", "*") and left_value == _NEUTRAL[name]:
            return right
        if name == "pow" and right_value == 2:
            return self._emit("*", (left, left), position)
        if name == "*" and 0 in (left_value, right_value):
            return self._constant(0.0)
        if name in ("*", "/"):
            return self._guarded_product(name, left, right, position)
        return None

    def _guarded_product(self, name: str, left: int, right: int, position: int) -> int | None:
        """2(x > 0)sqrt(x) and (x > 0)/x are 0 where the condition fails, not undefined."""
        condition, left = self._guarded.get(left, (None, left))
        if name == "*" and right in self._guarded:
            # One joint condition: nested ones would make a long product's cost quadratic.
            other, right = self._guarded[right]
            condition = (
                other if condition is None else self._emit("and", (condition, other), position)
            )
        if condition is None:
            return None
        factor = self._emit(name, (left, right), position)
        slot = self._emit("if", (condition, factor, self._constant(0.0)), position)
        self._guarded[slot] = condition, factor
        return slot
