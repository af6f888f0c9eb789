"""Evaluating a law, such as V1, when each row of a batch has its own.

Neighbouring rows share their numpy calls if their laws are one function, or are formulas that
differ only in their numbers. A composed law is evaluated part by part, so that the three models
of one scenario share the calls of V1 and of V2.
"""

from collections.abc import Callable, Sequence
from itertools import groupby
from typing import TypeAlias

from nlcl_core.base import Array, Function, aligned_zeros
from nlcl_core.formula import Program, in_one_form, program_form, side_by_side
from nlcl_core.problem import Laws, identity, parts_of

_Into: TypeAlias = Callable[[Array, Array], None]  # writes its result into the second array


class RowLaws:
    """`laws[row]` applies to `width` values. The result is overwritten by the next call.

    With `outer_parts_agree`, laws with fewer parts are lined up with the others' outer ones.
    """

    def __init__(
        self, laws: Sequence[Function], width: int, *, outer_parts_agree: bool = False
    ) -> None:
        chains = _chains(laws)
        depth = max(map(len, chains))
        for chain in chains:
            place = 0 if outer_parts_agree else len(chain)
            chain[place:place] = [identity] * (depth - len(chain))
        self._result = aligned_zeros(len(laws) * width)
        # The first parts read the values that are given, and the later ones the result so far.
        self._first: list[tuple[_Into, slice, Array]] = []
        self._later: list[tuple[_Into, Array]] = []
        for level, parts in enumerate(zip(*chains, strict=True)):
            start = 0
            for _, grouped in groupby(parts, key=_form):
                alike = list(grouped)
                cells = slice(start, start := start + len(alike) * width)
                if level == 0:
                    self._first.append((_into(alike, width), cells, self._result[cells]))
                elif alike[0] is not identity:
                    self._later.append((_into(alike, width), self._result[cells]))

    def __call__(self, values: Array) -> Array:
        for law, cells, result in self._first:
            law(values[cells], result)
        for law, result in self._later:
            law(result, result)
        return self._result if self._first else values


def form_of(laws: Laws) -> tuple[object, ...]:
    """A key that sorts the laws of one formula together."""
    outer, inner = parts_of(laws.v1), parts_of(laws.v2)
    origins = [id(part.tree if isinstance(part, Program) else part) for part in (*inner, *outer)]
    return len(outer), origins


def _chains(laws: Sequence[Function]) -> list[list[Function]]:
    """Each law's parts, from the innermost to the outermost, without those that do nothing."""
    chains = [parts_of(law) for law in laws]
    programs = {part for chain in chains for part in chain if isinstance(part, Program)}
    stand_ins = in_one_form(programs)
    for chain in chains:
        parts = [stand_ins.get(part, part) if isinstance(part, Program) else part for part in chain]
        chain[:] = [
            part for part in parts if not isinstance(part, Program) or program_form(part) != ()
        ]
    return chains


def _form(law: Function) -> object:
    return (isinstance(law, Program) and program_form(law)) or id(law)


def _into(alike: list[Function], width: int) -> _Into:
    programs = [law for law in alike if isinstance(law, Program) and program_form(law)]
    if programs:
        return side_by_side(programs, width)
    law = alike[0]

    def evaluate(values: Array, result: Array) -> None:
        result[...] = law(values)

    return evaluate
