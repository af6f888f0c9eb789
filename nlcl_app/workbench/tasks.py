"""Solving on the server: within its limits, in turn with other requests, and through the cache."""

import json
import logging
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass

import numpy as np

from nlcl_app.settings import Settings
from nlcl_app.workbench.cache import Lease, Results
from nlcl_app.workbench.turns import BusyError, Job, Turns, Urgency
from nlcl_core import Scenario, Solution, limits
from nlcl_core.base import InputError
from nlcl_core.scenario import Plan, batched_work, changed_keys, from_parts, run_plans, to_parts
from nlcl_core.solvers import SOLVER_VERSION

log = logging.getLogger("nlcl")
_WORTH_STORING = 1e8  # cell updates, about a second: a quicker run is solved again if need be


@dataclass(frozen=True)
class Ticket:
    """An answer to be made, and its name in the cache if it is kept there."""

    name: bytes | None
    produce: Callable[["Task"], bytes]


class Workbench:
    """One for each worker."""

    def __init__(self, settings: Settings, results: Results) -> None:
        self._results, self.limits = results, settings.limits
        self._turns = Turns(settings.time_budget)

    @contextmanager
    def task(self) -> Iterator["Task"]:
        task = Task(self._results)
        with self._turn(task, Urgency.NOW):
            try:
                yield task
            finally:
                task.close()

    def answer(
        self, ticket: Ticket, urgency: Urgency, sequel: Ticket | None = None
    ) -> tuple[bytes, Callable[[], None]]:
        """An answer, and what is left to do once the user has it.

        `sequel` is what the user asks for next. It is made from the same runs and cached, so that
        no worker needs the runs again.
        """
        lease = self._results.find_or_lease(ticket.name) if ticket.name else None
        if isinstance(lease, bytes):
            return lease, lambda: None
        task = Task(self._results)
        try:
            # Booked first, so that whoever has the answer finds its sequel under way.
            booked = self._results.lease_if_missing(sequel.name) if sequel and sequel.name else None
            task.leases = [held for held in (lease, booked) if held]
            with self._turn(task, urgency):
                answer = ticket.produce(task)
        except BaseException:
            task.close()
            raise
        if lease:
            task.deliver(lease, answer)
        if not (sequel and booked):
            return answer, task.close
        # In a thread of its own, since this one holds the user's connection.
        return answer, threading.Thread(target=self._prepare, args=(task, sequel, booked)).start

    def _prepare(self, task: "Task", ticket: Ticket, lease: Lease) -> None:
        try:
            with suppress(BusyError, InputError):  # the user's own request will be told
                with self._turn(task, Urgency.AHEAD):
                    answer = ticket.produce(task)
                task.deliver(lease, answer)
        finally:
            task.close()

    @contextmanager
    def _turn(self, task: "Task", urgency: Urgency) -> Iterator[None]:
        with self._turns.job(urgency, task.renew) as task.job, limits(**self.limits):
            yield


class Task:
    """The computing that one request does. New runs reach the cache when `store` is called."""

    job: Job

    def __init__(self, results: Results) -> None:
        self._results = results
        self.leases: list[Lease] = []  # on answers
        self._unstored: dict[Lease, Solution | None] = {}
        self._shown: dict[Scenario, Solution] = {}

    def checkpoint(self) -> None:
        self.job.checkpoint()

    def solve(self, scenario: Scenario) -> Solution:
        """A run for a study or a download, through the cache with every digit."""
        self.store()  # so that a long study holds no more than one run here
        plan = Plan(scenario)
        self.job.expect(plan.work)
        return self._through_cache(plan)

    def solve_all(self, scenarios: Sequence[Scenario]) -> list[Solution]:
        """Runs for the screen. Refuses before the first starts if any is too large."""
        plans = [Plan(scenario) for scenario in scenarios if scenario not in self._shown]
        self.job.expect(sum(plan.work for plan in plans))
        for plan in plans:
            if plan.work > _WORTH_STORING:
                self._shown[plan.scenario] = self._through_cache(plan)
        quick = [plan for plan in plans if plan.scenario not in self._shown]
        self._shown |= zip([plan.scenario for plan in quick], self._run(quick), strict=True)
        return [self._shown[scenario] for scenario in scenarios]

    def plan_drafts(self, scenarios: Sequence[Scenario]) -> list[Plan]:
        self.checkpoint()
        return [Plan(scenario) for scenario in scenarios]

    def solve_drafts(self, plans: Sequence[Plan]) -> list[Solution]:
        self.job.expect(batched_work(plans))
        return run_plans(plans, lambda _: self.checkpoint())

    def renew(self) -> None:
        for lease in (*self.leases, *self._unstored):
            lease.renew()

    def deliver(self, lease: Lease, answer: bytes) -> None:
        self.leases.remove(lease)
        lease.end(answer)

    def store(self) -> None:
        while self._unstored:
            lease, run = self._unstored.popitem()
            lease.end(_encoded(run) if run else None)

    def close(self) -> None:
        self._shown.clear()  # a task and its job refer to each other, so both are freed late
        self.store()
        while self.leases:
            self.leases.pop().end()

    def _run(self, plans: Sequence[Plan]) -> list[Solution]:
        for plan in plans:
            log.info("Solving %s", _summary(plan.scenario))
        return run_plans(plans, lambda _: self.checkpoint())

    def _wait(self, seconds: float) -> None:
        self.store()  # whoever we wait for may be waiting for one of ours
        self.job.sleep(seconds)
        self.checkpoint()

    def _through_cache(self, plan: Plan) -> Solution:
        name = json.dumps(["run", SOLVER_VERSION, plan.scenario.to_dict()]).encode()
        found = self._results.find_or_lease(name, self._wait)
        if isinstance(found, bytes):
            return _decoded(plan.scenario, found)
        self._unstored[found] = None
        self._unstored[found] = run = self._run([plan])[0]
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
