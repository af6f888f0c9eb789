"""Evaluating many formulas in one go, if they differ only in their numbers."""

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from functools import lru_cache
from operator import itemgetter
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from nlcl_core.base import Array, Function, InputError, aligned_zeros
from nlcl_core.formula.program import Program
from nlcl_core.formula.vocabulary import OPERATIONS

# For each step, its operation and its arguments: 0 is the variable, n the result of step n, and
# None the next of the formula's numbers.
Form: TypeAlias = tuple[tuple[str, tuple[int | None, ...]], ...]
_NEVER_FAILING = ("+", "-", "*", "negate", "min", "max")


class _Split(NamedTuple):
    form: Form | None
    numbers: list[float]


def program_form(program: Program) -> Form | None:
    """A formula without its numbers. None if it is a constant, and () if it is its variable."""
    return _split(program).form


@lru_cache(maxsize=256)
def _split(program: Program) -> _Split:
    slots, steps, result = program.listing()
    places, form, numbers = {0: 0}, [], []
    for name, inputs, target in steps:
        if result in places:
            break
        form.append((name, tuple(places.get(slot) for slot in inputs)))
        numbers += [float(slots[slot]) for slot in inputs if slot not in places]
        places[target] = len(form)
    return _Split(tuple(form) if result in places else None, numbers)


def in_one_form(programs: Collection[Program]) -> dict[Program, Program]:
    """Stand-ins for programs of one formula that some values, such as ε = 0, have shortened.

    Only steps that cannot fail are put back, since 0 · log(0) is 0 where it was left out.
    """
    stand_ins = {}
    for tree in {id(program.tree) for program in programs}:
        family = [program for program in programs if id(program.tree) == tree]
        if len({program_form(program) for program in family}) > 1:
            names = family[0].parameters
            varied = [name for name in names if len({p.parameters[name] for p in family}) > 1]
            for program in family:
                with suppress(InputError):
                    steps = program_form(general := program.general_in(varied))
                    if steps and all(name in _NEVER_FAILING for name, _ in steps):
                        stand_ins[program] = general
    return stand_ins


def side_by_side(programs: Sequence[Program], result: Array, *, in_place: bool) -> Function:
    """A function that applies each program, all of one form, to its own part of the values.

    It fills `result` and takes no new memory. Only with `in_place` may the values be `result` too.
    """
    form = program_form(programs[0])
    assert form
    width = len(result) // len(programs)
    numbers = iter(np.array([_split(program).numbers for program in programs]).T)
    last_use = {place: step for step, (_, places) in enumerate(form, 1) for place in places}
    slots: list[Any] = [None] * (len(form) + 1)  # the values, each step's result, the numbers
    calls: list[tuple[Callable[..., Any], Callable[..., Any]]] = []
    spare = [] if in_place else [result]
    for step, (name, places) in enumerate(form, 1):
        arguments = []
        for place in places:
            if place is None:
                by_row = next(numbers)
                are_equal = (by_row == by_row[0]).all()
                slots.append(np.array(by_row[0]) if are_equal else np.repeat(by_row, width))
            arguments.append(len(slots) - 1 if place is None else place)
        spare += [slots[place] for place in set(places) if place and last_use[place] == step]
        if step < len(form):
            slots[step] = spare.pop() if spare else aligned_zeros(len(result))
        else:
            slots[step] = result
        calls.append((_with_output(OPERATIONS[name].apply), itemgetter(*arguments, step)))

    def evaluate(values: Array) -> Array:
        slots[0] = values
        for apply, its_arguments in calls:
            apply(*its_arguments(slots))
        return result

    return evaluate


def _with_output(apply: Callable[..., Any]) -> Callable[..., Any]:
    """The operation, with one more argument that receives its result."""
    if apply in (np.minimum, np.maximum):  # these take their output by keyword alone
        return lambda a, b, result: apply(a, b, out=result)
    if isinstance(apply, np.ufunc):
        return apply
    return lambda *arguments: np.copyto(arguments[-1], apply(*arguments[:-1]))
