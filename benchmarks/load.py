"""A class on one server. It starts its own, on the loopback interface, for about five minutes."""

import itertools
import random
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.tables import milliseconds, print_table
from harness.client import PREVIEW_VALUES, Answer, frames, previews
from harness.servers import Process, dashboard

USERS, PAUSE_SECONDS, SECONDS = 40, 5, 30
DRAG_SECONDS, DRAG_EVERY_SECONDS = 2, 10
HEAVIEST = {"dx": 0.00025, "t_end": 4}  # 95% of the server's limit on work
_serial = itertools.count()


def new_value() -> dict[str, Any]:
    """A scenario that nobody has asked for yet."""
    return {"epsilon": next(_serial) * 0.618034 % 2 - 1}


@dataclass
class Tally:
    """Seconds until the exact picture is on screen, until it can be played, and for previews."""

    shown: list[float] = field(default_factory=list)
    playable: list[float] = field(default_factory=list)
    previews: list[float] = field(default_factory=list)
    busy: int = 0
    errors: int = 0

    def visit(self, url: str, scenario: dict[str, Any]) -> None:
        """The page's two requests for one value."""
        started = time.perf_counter()
        self._insist(lambda: frames(url, scenario), self.shown, started)
        self._insist(lambda: frames(url, scenario, all=True, ahead=True), self.playable, started)

    def drag(self, url: str, scenario: dict[str, Any], chance: random.Random) -> None:
        """The page's requests for a drag of one slider, which changes the scenario."""
        key = chance.choice(list(PREVIEW_VALUES))
        before, values = dict(scenario), PREVIEW_VALUES[key]
        with ThreadPoolExecutor(1) as page:
            touched = time.perf_counter()
            page.submit(
                self._insist, lambda: previews(url, before, key, values), self.previews, touched
            )
            time.sleep(DRAG_SECONDS)
            scenario[key] = chance.uniform(values[0], values[-1])
            self.visit(url, scenario)

    def _insist(self, ask: Callable[[], Answer], times: list[float], started: float) -> None:
        """Tries again after "busy", as the page does."""
        for tries in range(1, 100):
            try:
                status = ask().status
            except OSError:
                status = 0
            if status != 503:
                break
            self.busy += 1
            time.sleep(min(0.1 * 2**tries, 1.5) * random.uniform(0.6, 1.4))
        self.errors += status != 200
        times.append(time.perf_counter() - started)

    def row(self, name: str, server: Process) -> list[object]:
        waits = [
            " / ".join(map(milliseconds, np.percentile(times, [50, 95]))) if times else ""
            for times in (self.shown, self.playable, self.previews)
        ]
        return [name, *waits, self.errors, self.busy, f"{_memory(server):.0f} MB"]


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


def dragging_class(url: str, users: int, seconds: float) -> Tally:
    """Each starts from a scenario of their own, so no two share previews or a result."""
    tally, start = Tally(), time.monotonic()

    def user(seed: int) -> None:
        chance = random.Random(seed)
        scenario = {key: chance.uniform(v[0], v[-1]) for key, v in PREVIEW_VALUES.items()}
        for due in np.arange(chance.uniform(0, DRAG_EVERY_SECONDS), seconds, DRAG_EVERY_SECONDS):
            time.sleep(max(start + due - time.monotonic(), 0))
            tally.drag(url, scenario, chance)

    with ThreadPoolExecutor(users) as pool:
        list(pool.map(user, [next(_serial) for _ in range(users)]))
    return tally


def lone_dragger(url: str) -> Tally:
    tally, chance, scenario = Tally(), random.Random(0), new_value()
    for _ in range(9):
        tally.drag(url, scenario, chance)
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


def _rows(server: Process, cache: Path) -> Iterator[list[object]]:
    def megabytes() -> float:
        return sum(path.stat().st_size for path in cache.glob("*.nlcl")) / 1e6

    url = server.url
    _at_once(url, [new_value() for _ in range(8)])  # warms up both workers
    stored, tally = megabytes(), _lone_user(url)
    each = (megabytes() - stored) / len(tally.shown)
    yield tally.row(f"One user: {each:.2f} MB cached a value", server)
    yield lone_dragger(url).row("One user drags", server)
    yield dragging_class(url, USERS, 60).row(f"{USERS} users drag", server)
    yield _class(url).row(f"{USERS} users", server)
    yield _beside_a_heavy_user(url).row(f"{USERS} users and a heavy one", server)
    before = server.log.count("Solving ")
    tally = _at_once(url, [new_value()] * 100)
    solves = server.log.count("Solving ") - before
    yield tally.row(f"100 at once, one link: {solves} solves", server)
    yield _at_once(url, [new_value() for _ in range(100)]).row("100 at once, all different", server)
    for users in (100, 200):
        yield dragging_class(url, users, 20).row(f"{users} users drag", server)
    yield _class(url).row(f"{USERS} users again", server)


def report() -> None:
    headings = ["Load", "Shown", "Playable", "Previews", "Errors", "Busy", "Worker"]
    with tempfile.TemporaryDirectory() as folder, dashboard(Path(folder)) as server:
        print_table(headings, _rows(server, Path(folder) / "cache"))
