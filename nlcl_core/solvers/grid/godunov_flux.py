"""Godunov's flux for any function f, concave or not.

Between rising states it is the minimum of f, and between falling ones its maximum. If f has one
hump, that is the lesser of what the cell behind can send (demand) and the cell ahead can take
(supply). Demand and supply also hold where f changes from cell to cell, as at a zone's end.
"""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from nlcl_core.base import Array, Function, Indices
from nlcl_core.problem import Diagram

# The extremes of each cell's f: rows of states and of values, with NaN where it has fewer.
_Turns: TypeAlias = list[tuple[Array, Array]]
_BEHIND, _AHEAD = slice(None, -1), slice(1, None)  # the cells on the two sides of the edges


class GodunovFlux:
    """`function` gives f in all cells at once, and cell j has `diagrams[which[j]]`.

    `joints` are the edges where f changes along a road. `within_range` promises that no density
    leaves the range that the diagrams cover.
    """

    def __init__(
        self,
        function: Function,
        diagrams: Sequence[Diagram],
        which: Indices,
        joints: Sequence[int] = (),
        *,
        within_range: bool,
    ) -> None:
        self._function = function
        self._has_one_hump = within_range and all(each.has_one_hump for each in diagrams)
        if self._has_one_hump:
            self._critical, self._capacity = np.array([each.top for each in diagrams])[
                which
            ].T.copy()
            return
        self._troughs = _by_edge([each.troughs for each in diagrams], which)
        self._peaks = _by_edge([each.peaks for each in diagrams], which)
        self._joints = [(edge, diagrams[which[edge]], diagrams[which[edge + 1]]) for edge in joints]

    def __call__(self, sending: Array, taking: Array, *, backwards: bool = False) -> Array:
        """The flux from each cell to the next, or `backwards` to the one before.

        Each cell has a state at the edge through which it sends, and one where it takes in.
        """
        senders, takers = (_AHEAD, _BEHIND) if backwards else (_BEHIND, _AHEAD)
        if self._has_one_hump:
            demand, supply = self._demand_and_supply(sending, taking)
            return np.minimum(demand[senders], supply[takers])
        f_sending = self._function(sending)
        f_taking = f_sending if taking is sending else self._function(taking)
        behind, ahead = sending[senders], taking[takers]
        ends = f_sending[senders], f_taking[takers]
        flux = np.where(behind <= ahead, np.minimum(*ends), np.maximum(*ends))
        for state, value in self._troughs:
            np.minimum(flux, value, out=flux, where=(behind < state) & (state < ahead))
        for state, value in self._peaks:
            np.maximum(flux, value, out=flux, where=(ahead < state) & (state < behind))
        for edge, before, after in self._joints:
            flux[edge] = _at_a_joint(before, after, behind.item(edge), ahead.item(edge))
        return flux

    def _demand_and_supply(self, sending: Array, taking: Array) -> tuple[Array, Array]:
        """f(min(q, q_c)) and f(max(q, q_c)), with the critical density q_c."""
        function, critical = self._function, self._critical
        if sending is not taking:
            return function(np.minimum(sending, critical)), function(np.maximum(taking, critical))
        f, is_free = function(sending), sending < critical  # one state needs f only once
        return np.where(is_free, f, self._capacity), np.where(is_free, self._capacity, f)


def _by_edge(turns: list[list[tuple[float, float]]], which: Indices) -> _Turns:
    table = np.full((max(map(len, turns)), 2, len(turns)), np.nan)
    for number, own in enumerate(turns):
        table[: len(own), :, number] = np.reshape(own, (-1, 2))
    return [(states[which[:-1]], values[which[:-1]]) for states, values in table]


def _at_a_joint(before: Diagram, after: Diagram, behind: float, ahead: float) -> float:
    """The flux where f changes and may have several humps: the limit of vanishing viscosity.

    Some state c between the two cells takes in as much as it sends on, each by Godunov's flux.
    As c rises the first falls and the second rises, and they meet between two neighbours among
    the given states and the turns. There at least one of them is level.
    """
    turns = [state for each in (before, after) for state, _ in (*each.peaks, *each.troughs)]
    states = np.unique([behind, ahead, before.x[0], before.x[-1], *turns])
    f_before, f_after = before.function(states), after.function(states)
    start, end = states.searchsorted([behind, ahead]).tolist()
    taken = _from_a_state(f_before.tolist(), start)
    sent = [-flux for flux in _from_a_state((-f_after).tolist(), end)]
    if (f_before - f_after).sum() >= 0:  # into the slower road
        return min(map(max, taken, sent))
    return max(map(min, taken, sent))


def _from_a_state(f: list[float], start: int) -> list[float]:
    """Godunov's flux from one of some rising states to each of them, given f at all its turns."""
    return [max(f[c : start + 1]) if c < start else min(f[start : c + 1]) for c in range(len(f))]
