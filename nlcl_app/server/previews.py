"""Previews: drafts across a slider's range, which assets/js/data/previews.js blends in a drag.

The request leaves out the slider's own value, so everyone who drags it shares one answer.
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from nlcl_app.server.frames import DRAFT_CELLS, Order, draft_of, draft_width, picture
from nlcl_app.server.packing import Packet
from nlcl_app.workbench import OTHER_METHOD, Task, series_scenario
from nlcl_core import Scenario
from nlcl_core.base import InputError, TooLargeError, finite
from nlcl_core.scenario import Plan, assign, batched_work, problem_of
from nlcl_core.solvers import DEFAULT_METHOD, METHODS

_MOST_VALUES = 13
# Previews take the first grid on which their work is within the bound beside the cells. The default
# scenario takes 2e6. The bounds grow, since waiting a little beats a still coarser draft.
# The last takes about a second.
_GRIDS = {DRAFT_CELLS: 1.2e7, 280: 1.4e7, 200: 1.7e7, 125: 5e7}
_MOST_ABOVE_THE_MIDDLE = 6  # times its work; at an end of its range a value may need far more
_CELLS_A_FRAME = 3  # how far traffic may move between two frames that are blended


@dataclass
class _Grid:
    cells: int
    changes: dict[str, Any]
    planned: dict[Scenario, list[Plan]] = field(default_factory=dict)

    def plans(self, scenario: Scenario, order: Order, task: Task) -> list[Plan]:
        if scenario not in self.planned:
            draft = draft_of(scenario, order.frame, self.cells, **self.changes)
            cases = [series_scenario(draft, name) for name in order.series]
            self.planned[scenario] = task.plan_drafts(cases)
        return self.planned[scenario]

    def plans_for(
        self, scenarios: dict[int, Scenario], middle: Scenario, order: Order, task: Task
    ) -> dict[int, list[Plan]]:
        """Without those that are refused, or that would hold all the others up."""
        most, plans = _MOST_ABOVE_THE_MIDDLE * batched_work(self.plans(middle, order, task)), {}
        for index, scenario in scenarios.items():
            with suppress(InputError):
                if batched_work(own := self.plans(scenario, order, task)) <= most:
                    plans[index] = own
        return plans


def pack_previews(wish: Mapping[str, Any], task: Task) -> bytes:
    """A picture for each of `values` of the key `vary`; null for one that is refused.

    If they would take too long there are none, and the page asks for its drafts one by one.
    """
    scenarios, packet = _members(wish), Packet()
    pictures: list[dict[str, Any] | None] = [None] * len(wish["values"])
    plans: dict[int, list[Plan]] = {}
    if scenarios:
        middle = list(scenarios.values())[len(scenarios) // 2]
        order = Order.of(middle, {**wish, "draft": True})
        grid = _affordable_grid(middle, order, len(scenarios), task)
        plans = grid.plans_for(scenarios, middle, order, task) if grid else {}
    runs = iter(task.solve_drafts([plan for own in plans.values() for plan in own]))
    for index, own in plans.items():
        own_runs = list(islice(runs, len(own)))
        if all(run.stopped_at is None for run in own_runs):
            pictures[index] = picture(
                scenarios[index], own_runs, order, packet, task, is_draft=True
            )
    return packet.finish({"pictures": pictures})


def _members(wish: Mapping[str, Any]) -> dict[int, Scenario]:
    vary, values = wish.get("vary"), wish.get("values")
    if not (isinstance(vary, str) and isinstance(values, list) and len(values) <= _MOST_VALUES):
        raise InputError(f"Previews need a key to vary, and up to {_MOST_VALUES} values.")
    scenarios = {}
    for index, value in enumerate([finite(value, "values") for value in values]):
        keys = dict(wish["scenario"])
        with suppress(InputError):  # such as 1/a at a = 0
            assign(keys, vary, value)
            scenarios[index] = Scenario(**keys)
    return scenarios


def _affordable_grid(scenario: Scenario, order: Order, count: int, task: Task) -> _Grid | None:
    changes: dict[str, Any] = {}
    # Markers are slow, and sharp jumps do not blend. But a view of both methods needs both.
    if not METHODS[scenario.method].is_on_a_grid and OTHER_METHOD not in "".join(order.series):
        changes["method"] = DEFAULT_METHOD
    # A scenario that is coarse already keeps its own grid under several of them.
    by_width = {draft_width(scenario, cells): (cells, bound) for cells, bound in _GRIDS.items()}
    for width, (cells, bound) in by_width.items():
        with suppress(TooLargeError):
            if order.frame is None:
                sketch = problem_of(draft_of(scenario, None, cells, frames=2))
                crossed = sketch.laws.speed.sup_abs * scenario.t_end / width
                changes["frames"] = math.ceil(min(2 + crossed / _CELLS_A_FRAME, scenario.frames))
            grid = _Grid(cells, changes)
            if batched_work(grid.plans(scenario, order, task) * count) <= bound:
                return grid
    return None
