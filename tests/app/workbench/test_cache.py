"""Waiting for an entry that another request is making."""

from types import SimpleNamespace

from flask import Flask

from nlcl_app.settings import Settings
from nlcl_app.workbench import cache


def test_a_short_wait_ends_promptly_and_a_long_one_looks_seldom(tmp_path, monkeypatch):
    pauses = []
    monkeypatch.setattr(cache, "time", SimpleNamespace(monotonic=lambda: sum(pauses)))
    results = cache.Results(
        Flask(__name__), Settings.from_environment({"NLCL_CACHE_DIR": str(tmp_path)})
    )
    lease = results.find_or_lease(b"name")

    def sleep(seconds):
        pauses.append(seconds)
        lease.renew()
        if sum(pauses) > 20:
            lease.end(b"entry")

    assert results.find_or_lease(b"name", sleep) == b"entry"
    assert sum(pauses[:4]) < 0.1
    assert len(pauses) < 60 and max(pauses) <= 0.5
