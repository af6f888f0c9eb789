"""A class on one server. It starts its own, on the loopback interface, for about four minutes."""

import itertools
import random
import subprocess
import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.tables import milliseconds, print_table
from harness.client import frames
from harness.servers import Process, dashboard

USERS, PAUSE_SECONDS, SECONDS = 40, 5, 60
HEAVIEST = {"dx": 0.00025, "t_end": 4}  # 95% of the server's limit on work
_serial = itertools.count()


def new_value() -> dict[str, Any]:
    """A scenario that nobody has asked for yet."""
    return {"epsilon": next(_serial) * 0.618034 % 2 - 1}


@dataclass
class Tally:
    """Seconds until the picture is on screen, and until it can be played."""

    shown: list[float] = field(default_factory=list)
    playable: list[float] = field(default_factory=list)
    busy: list[float] = field(default_factory=list)
    errors: int = 0

    def visit(self, url: str, scenario: dict[str, Any]) -> None:
        """The page's two requests for one value, tried again after "busy" as the page does."""
        started = time.perf_counter()
        for times, extent in ((self.shown, {}), (self.playable, {"all": True, "ahead": True})):
            for tries in range(1, 40):
                asked = time.perf_counter()
                try:
                    status = frames(url, scenario, **extent).status
                except OSError:
                    status = 0
                if status != 503:
                    break
                self.busy.append(time.perf_counter() - asked)
                time.sleep(min(0.1 * 2**tries, 1.5) * random.uniform(0.6, 1.4))
            self.errors += status != 200
            times.append(time.perf_counter() - started)

    def row(self, name: str, server: Process) -> list[object]:
        figures = [*np.percentile(self.shown, [50, 95]), *np.percentile(self.playable, [50, 95])]
        busy = f"{len(self.busy)}, in {milliseconds(np.median(self.busy))}" if self.busy else 0
        return [name, *map(milliseconds, figures), self.errors, busy, f"{_memory(server):.0f} MB"]


def _memory(server: Process) -> float:
    """Resident megabytes of the largest worker."""
    listed = subprocess.check_output(
        ["ps", "-o", "rss=", "-p", ",".join(map(str, server.children))]
    )
    return max(map(int, listed.split())) * 1024 / 1e6


def _lone_user(url: str) -> Tally:
    tally = Tally()
    for _ in range(30):
        tally.visit(url, new_value())
        time.sleep(0.2)
    return tally


def _class(url: str) -> Tally:
    tally, start, chance = Tally(), time.monotonic(), random.Random(1)

    def user(offset: float) -> None:
        for due in np.arange(offset, SECONDS, PAUSE_SECONDS):
            time.sleep(max(start + due - time.monotonic(), 0))
            tally.visit(url, new_value())

    with ThreadPoolExecutor(USERS) as users:
        list(users.map(user, [chance.uniform(0, PAUSE_SECONDS) for _ in range(USERS)]))
    return tally


def _beside_a_heavy_user(url: str) -> Tally:
    done, heavy = threading.Event(), Tally()

    def insist() -> None:
        while not done.is_set() and not heavy.errors:
            heavy.visit(url, HEAVIEST | new_value())

    with ThreadPoolExecutor(1) as user:
        user.submit(insist)
        try:
            tally = _class(url)
        finally:
            done.set()
    tally.errors += heavy.errors
    return tally


def _at_once(url: str, scenarios: list[dict[str, Any]]) -> Tally:
    tally = Tally()
    with ThreadPoolExecutor(len(scenarios)) as users:
        list(users.map(lambda scenario: tally.visit(url, scenario), scenarios))
    return tally


def _rows(server: Process) -> Iterator[list[object]]:
    url = server.url
    _at_once(url, [new_value() for _ in range(8)])  # warms up both workers
    yield _lone_user(url).row("One user", server)
    yield _class(url).row(f"{USERS} users", server)
    yield _beside_a_heavy_user(url).row(f"{USERS} users and a heavy one", server)
    before = server.log.count("Solving ")
    tally = _at_once(url, [new_value()] * 100)
    solves = server.log.count("Solving ") - before
    yield tally.row(f"100 at once, one link: {solves} solves", server)
    yield _at_once(url, [new_value() for _ in range(100)]).row("100 at once, all different", server)
    yield _class(url).row(f"{USERS} users again", server)


def report() -> None:
    headings = [
        "Load",
        "Shown, median",
        "95%",
        "Playable, median",
        "95%",
        "Errors",
        "Busy",
        "Worker",
    ]
    with tempfile.TemporaryDirectory() as folder, dashboard(Path(folder)) as server:
        print_table(headings, _rows(server))
