"""Who computes first, and who is told that the server is busy."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.servers import wait_until
from nlcl_app.workbench.turns import BusyError, Turns, Urgency


def test_a_backlog_of_lesser_jobs_neither_delays_nor_shuts_out_a_picture():
    turns, order = Turns(time_budget=30), []

    def work(urgency):
        with turns.job(urgency, lambda: None):
            order.append(urgency)

    queue = [*[Urgency.AHEAD] * 40, Urgency.SOON, Urgency.NOW]
    with ThreadPoolExecutor(len(queue)) as threads, turns.job(Urgency.NOW, lambda: None):
        jobs = [threads.submit(work, urgency) for urgency in queue]
        wait_until(lambda: len(turns.waiting) == len(queue))
        with pytest.raises(BusyError):
            work(Urgency.AHEAD)
    assert [job.exception() for job in jobs] == [None] * len(queue)
    assert order == sorted(queue)
