"""Many small runs, solved together where they can be."""

import time
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from nlcl_core.base import Progress
from nlcl_core.problem import Cost, Outcome, Road
from nlcl_core.scenario.posing import Plan
from nlcl_core.solvers import Solution
from nlcl_core.solvers.grid.rows import fits_a_row, march_rows

_FEWEST_ROWS = 4  # fewer are no quicker together


@dataclass
class _Solved:
    cost: Cost
    outcome: Outcome

    def run(self, progress: Progress) -> Outcome:
        return self.outcome


class SharedPlan(Plan):
    """A plan that may share its steps with others."""

    @staticmethod
    def run_all(plans: Sequence["SharedPlan"], progress: Progress) -> list[Solution]:
        """Godunov's runs on one grid become rows of one array. The others go one by one."""
        groups: dict[tuple[Road, float, int], list[SharedPlan]] = defaultdict(list)
        for plan in plans:
            problem = plan._problem
            if plan.scenario.method == "godunov" and fits_a_row(problem):
                groups[problem.road, problem.t_end, len(problem.times)].append(plan)
        shares: dict[SharedPlan, float] = {}
        for (_, t_end, _), group in groups.items():
            if len(group) < _FEWEST_ROWS:
                continue
            started = time.thread_time()
            steps = [t_end / plan._solver.cost.steps for plan in group]
            with np.errstate(all="ignore"):
                outcomes = march_rows([plan._problem for plan in group], steps, progress)
            for plan, outcome in zip(group, outcomes, strict=True):
                plan._solver = _Solved(plan._solver.cost, outcome)
            shares |= dict.fromkeys(group, (time.thread_time() - started) / len(group))
        runs = {plan: plan.run(progress) for plan in plans}
        return [replace(run, seconds=shares.get(plan, run.seconds)) for plan, run in runs.items()]
