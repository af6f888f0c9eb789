"""Evaluating a law, such as V1, when each row of a batch has its own.

Neighbouring rows share their numpy calls if their laws are one function, or are formulas that
differ only in their numbers. A composed law is evaluated part by part, so that the three models
of one scenario share the calls of V1 and of V2.
"""

from collections.abc import Sequence
from itertools import groupby

from nlcl_core.base import Array, Function, aligned_zeros
from nlcl_core.formula import Program, in_one_form, program_form, side_by_side
from nlcl_core.problem import Laws, identity, parts_of


def row_laws(laws: Sequence[Function], width: int, *, outer_parts_agree: bool = False) -> Function:
    """A function that applies `laws[row]` to `width` values. Each call overwrites the last result.

    With `outer_parts_agree`, laws with fewer parts are lined up with the others' outer ones.
    """
    chains = _chains(laws)
    depth = max(map(len, chains))
    for chain in chains:
        place = 0 if outer_parts_agree else len(chain)
        chain[place:place] = [identity] * (depth - len(chain))
    result = aligned_zeros(len(laws) * width)
    # The first parts read the values that are given, and the later ones the result so far.
    first: list[tuple[Function, slice]] = []
    later: list[tuple[Function, Array]] = []
    for level, parts in enumerate(zip(*chains, strict=True)):
        start = 0
        for _, grouped in groupby(parts, key=_form):
            alike = list(grouped)
            cells = slice(start, start := start + len(alike) * width)
            if level == 0:
                first.append((_into(alike, result[cells], in_place=False), cells))
            elif alike[0] is not identity:
                later.append((_into(alike, result[cells], in_place=True), result[cells]))
    if len(first) + len(later) <= 1:
        return first[0][0] if first else identity

    def evaluate(values: Array) -> Array:
        for law, cells in first:
            law(values[cells])
        for law, so_far in later:
            law(so_far)
        return result

    return evaluate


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


def _into(alike: list[Function], result: Array, *, in_place: bool) -> Function:
    """Laws of one form as one function, which fills `result`."""
    if programs := [law for law in alike if isinstance(law, Program) and program_form(law)]:
        return side_by_side(programs, result, in_place=in_place)
    law = alike[0]

    def evaluate(values: Array) -> Array:
        result[...] = law(values)
        return result

    return evaluate
