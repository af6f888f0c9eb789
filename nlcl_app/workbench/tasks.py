"""Solving on the server: within its limits, in turn with other requests, and through the cache."""

import json
import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from nlcl_app.settings import Settings
from nlcl_app.workbench.cache import Lease, Results
from nlcl_app.workbench.turns import Job, Turns
from nlcl_core import Scenario, Solution, limits
from nlcl_core.scenario import Plan, changed_keys, from_parts, to_parts
from nlcl_core.solvers import SOLVER_VERSION

log = logging.getLogger("nlcl")


class Workbench:
    """One for each worker."""

    def __init__(self, settings: Settings, results: Results) -> None:
        self._results, self.limits = results, settings.limits
        self._turns = Turns(settings.time_budget)

    @contextmanager
    def task(self) -> Iterator["Task"]:
        with self._turns.job() as job, limits(**self.limits):
            task = Task(job, self._results, None)
            try:
                yield task
            finally:
                task.store()

    def answer(
        self, name: bytes | None, produce: Callable[["Task"], bytes], *, ahead: bool
    ) -> tuple[bytes, Callable[[], None]]:
        """An answer, cached under `name`, and what is left to do once the user has it.

        `ahead` says that the user has a picture already, and is not waiting for this.
        """
        lease = self._results.find_or_lease(name) if name else None
        if isinstance(lease, bytes):
            return lease, lambda: None
        task = answer = None
        try:
            with self._turns.job(ahead=ahead) as job, limits(**self.limits):
                task = Task(job, self._results, lease)
                answer = produce(task)
            return answer, task.store
        finally:
            if lease:
                lease.end(answer)
            if task and answer is None:
                task.store()


class Task:
    """The computing that one request does. New runs reach the cache when `store` is called."""

    def __init__(self, job: Job, results: Results, lease: Lease | None) -> None:
        self._job, self._results, self._lease = job, results, lease
        self._unstored: dict[Lease, Solution | None] = {}

    def checkpoint(self) -> None:
        self._job.checkpoint()
        for lease in (self._lease, *self._unstored):
            if lease:
                lease.renew()

    def solve(self, scenario: Scenario) -> Solution:
        self.store()  # so that a long study holds no more than one run here
        return self.solve_all([scenario])[0]

    def solve_all(self, scenarios: Sequence[Scenario], *, keep: bool = True) -> list[Solution]:
        """Refuses before the first starts if any is too large. `keep` uses the cache."""
        plans = [Plan(scenario) for scenario in scenarios]
        self._job.expect(sum(plan.work for plan in plans))
        return [self._through_cache(plan) if keep else self._run(plan) for plan in plans]

    def store(self) -> None:
        while self._unstored:
            lease, run = self._unstored.popitem()
            lease.end(_encoded(run) if run else None)

    def _run(self, plan: Plan) -> Solution:
        return plan.run(lambda _: self.checkpoint())

    def _wait(self, seconds: float) -> None:
        self.store()  # whoever we wait for may be waiting for one of ours
        self._job.sleep(seconds)
        self.checkpoint()

    def _through_cache(self, plan: Plan) -> Solution:
        name = json.dumps(["run", SOLVER_VERSION, plan.scenario.to_dict()]).encode()
        found = self._results.find_or_lease(name, self._wait)
        if isinstance(found, bytes):
            return _decoded(plan.scenario, found)
        log.info("Solving %s", _summary(plan.scenario))
        self._unstored[found] = None
        self._unstored[found] = run = self._run(plan)
        return run


def _encoded(run: Solution) -> bytes:
    """A line of JSON, then the arrays' bytes: several times quicker than NPZ."""
    facts, arrays = to_parts(run)
    head = json.dumps([facts, {name: array.shape for name, array in arrays.items()}]).encode()
    head += b" " * (-(len(head) + 1) % 8) + b"\n"  # keeps the numbers aligned
    return b"".join(
        [head, *(array.astype("<f8", copy=False).tobytes() for array in arrays.values())]
    )


def _decoded(scenario: Scenario, entry: bytes) -> Solution:
    start = entry.index(b"\n") + 1
    facts, shapes = json.loads(entry[:start])
    arrays = {}
    for name, shape in shapes.items():
        arrays[name] = np.ndarray(shape, "<f8", entry, start)
        start += arrays[name].nbytes
    return from_parts(scenario, facts, arrays)


def _summary(scenario: Scenario) -> str:
    changes = {"model": scenario.model, **changed_keys(scenario)}
    if isinstance(scenario.initial, tuple):
        changes["initial"] = f"{len(scenario.initial)} points"
    return json.dumps(changes)[:300]
