"""Solving on the server: within its limits, in turn with other requests, and through the cache."""

import io
import json
import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from nlcl_app.cache import Results
from nlcl_app.settings import Settings
from nlcl_app.turns import Job, Turns
from nlcl_core import Scenario, Solution, limits
from nlcl_core.run_files import read_run, write_run
from nlcl_core.scenario import Plan, changed_keys
from nlcl_core.solver import SOLVER_VERSION

log = logging.getLogger("nlcl")


class Workbench:
    """One for each worker."""

    def __init__(self, settings: Settings, results: Results) -> None:
        self.results, self.limits = results, settings.limits
        self._turns = Turns(settings.time_budget)

    @contextmanager
    def task(self, renew: Callable[[], None] = lambda: None) -> Iterator["Task"]:
        """`renew` keeps alive a lease that the caller holds."""
        with self._turns.job() as job, limits(**self.limits):
            yield Task(job, self.results, renew)


class Task:
    """The computing that one request does."""

    def __init__(self, job: Job, results: Results, renew: Callable[[], None]) -> None:
        self._job, self._results, self._renew = job, results, renew

    def checkpoint(self) -> None:
        self._job.checkpoint()
        self._renew()

    def expect(self, work: float) -> None:
        self._job.expect(work)

    def solve(self, scenario: Scenario) -> Solution:
        return self.solve_all([scenario])[0]

    def solve_all(self, scenarios: Sequence[Scenario], *, keep: bool = True) -> list[Solution]:
        """Refuses before the first starts if any is too large. `keep` puts them in the cache."""
        plans = [Plan(scenario) for scenario in scenarios]
        self.expect(sum(plan.work for plan in plans))
        if keep:
            return [self._through_cache(plan) for plan in plans]
        return [plan.run(lambda _: self.checkpoint()) for plan in plans]

    def _through_cache(self, plan: Plan) -> Solution:
        fresh: list[Solution] = []

        def produce(renew: Callable[[], None]) -> bytes:
            def progress(_: float) -> None:
                self.checkpoint()
                renew()

            log.info("Solving %s", _summary(plan.scenario))
            fresh.append(plan.run(progress))
            write_run(fresh[0], file := io.BytesIO(), with_speeds=False)
            return file.getvalue()

        def sleep(seconds: float) -> None:
            self._job.sleep(seconds)
            self._renew()

        name = json.dumps(["run", SOLVER_VERSION, plan.scenario.to_dict()]).encode()
        entry = self._results.fetch(name, produce, sleep)
        self.checkpoint()
        return fresh[0] if fresh else read_run(io.BytesIO(entry))


def _summary(scenario: Scenario) -> str:
    changes = {"model": scenario.model, **changed_keys(scenario)}
    if isinstance(scenario.initial, tuple):
        changes["initial"] = f"{len(scenario.initial)} points"
    return json.dumps(changes)[:300]
