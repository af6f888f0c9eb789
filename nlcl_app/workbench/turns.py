"""Sharing one worker's core among requests.

One job computes at a time, since threads only slow each other down. A job that somebody is
watching goes first, then previews, then one that fetches ahead, then a long one; within each kind,
the oldest. A job steps aside for a higher one at its next checkpoint.
"""

import itertools
import mmap
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import IntEnum

from nlcl_core.base import TooLargeError

# Jobs in one worker; more are told that the server is busy. Short ones are counted by urgency, so
# that a backlog of previews and of frames for Play never shuts out a picture.
# Frames for Play may wait in greater numbers, since to refuse them is to solve their runs again.
_MOST_SHORT, _MOST_AHEAD, _MOST_LONG = 20, 40, 2
_LONG_WORK = 4e7  # cell updates: about a third of a second
_LONG_SECONDS = 0.5  # for a job that outruns its estimate
_LONGEST_WAIT, _HEARTBEAT_SECONDS = 45.0, 0.5
# Two virtual cores are often one real one. So while any worker has short jobs, long ones pause.
_QUIET_AFTER_SECONDS, _LONG_SHARE = 0.03, 0.1


class BusyError(Exception):
    """The worker has no room for this job now."""


class Urgency(IntEnum):
    NOW = 0  # the user waits for this
    SOON = 1  # drafts for a drag
    AHEAD = 2  # the user has a picture already


class Turns:
    def __init__(self, time_budget: float) -> None:
        self.time_budget = time_budget
        self.changed = threading.Condition()
        self.admitted: set[Job] = set()
        self.waiting: set[Job] = set()
        self.running: Job | None = None
        self._tickets = itertools.count()
        # When a short job last computed. Made before the workers are forked, so they share it.
        self.last_short = memoryview(mmap.mmap(-1, 8)).cast("d")

    @contextmanager
    def job(self, urgency: Urgency, heartbeat: Callable[[], None]) -> Iterator["Job"]:
        """`heartbeat` is called now and then, whether the job computes or waits."""
        job = Job(self, next(self._tickets), urgency, heartbeat)
        with self.changed:
            most = _MOST_AHEAD if urgency is Urgency.AHEAD else _MOST_SHORT
            if sum(other.rank[:2] == job.rank[:2] for other in self.admitted) >= most:
                raise BusyError
            self.admitted.add(job)
        try:
            job.take_turn()
            yield job
        finally:
            job.end_turn()
            with self.changed:
                self.admitted.remove(job)


class Job:
    def __init__(
        self, turns: Turns, ticket: int, urgency: Urgency, heartbeat: Callable[[], None]
    ) -> None:
        self._turns, self._ticket, self._urgency = turns, ticket, urgency
        self._heartbeat = heartbeat
        self._started, self._work, self._spent = time.thread_time(), 0.0, 0.0
        self.is_long = False

    def expect(self, work: float) -> None:
        """Announce work before doing it."""
        self._work += work
        self.checkpoint()

    def checkpoint(self) -> None:
        """Enforce the time budget, and give way to any job that ranks higher."""
        turns, spent = self._turns, time.thread_time() - self._started
        if spent > turns.time_budget:
            raise TooLargeError(
                f"too large: this took more than the server's {turns.time_budget:g} s. Make dx "
                "larger or t_end smaller, or solve it with `nlcl run`.",
                "dx",
            )
        with turns.changed:
            if not self.is_long and (self._work > _LONG_WORK or spent > _LONG_SECONDS):
                if sum(job.is_long for job in turns.admitted) >= _MOST_LONG:
                    raise BusyError
                self.is_long = True
            gives_way = any(job.rank < self.rank for job in turns.waiting)
        if gives_way:
            self.take_turn()
        self._heartbeat()
        lately, self._spent = spent - self._spent, spent
        if not self.is_long:
            turns.last_short[0] = time.monotonic()
        elif time.monotonic() - turns.last_short[0] < _QUIET_AFTER_SECONDS:
            self.sleep(min(lately / _LONG_SHARE, 0.2))

    def sleep(self, seconds: float) -> None:
        """Wait for something else, leaving the core to others."""
        self.end_turn()
        time.sleep(seconds)
        self.take_turn()

    @property
    def rank(self) -> tuple[bool, int, int]:
        return self.is_long, 0 if self.is_long else self._urgency, self._ticket

    def take_turn(self) -> None:
        turns = self._turns

        def is_next() -> bool:
            return turns.running is None and self.rank == min(job.rank for job in turns.waiting)

        deadline = time.monotonic() + _LONGEST_WAIT
        with turns.changed:
            self.end_turn()
            turns.waiting.add(self)
        try:
            while time.monotonic() < deadline:
                with turns.changed:
                    if turns.changed.wait_for(is_next, _HEARTBEAT_SECONDS):
                        turns.running = self
                        return
                self._heartbeat()
            raise BusyError
        finally:
            with turns.changed:
                turns.waiting.remove(self)

    def end_turn(self) -> None:
        with self._turns.changed:
            if self._turns.running is self:
                self._turns.running = None
            self._turns.changed.notify_all()
