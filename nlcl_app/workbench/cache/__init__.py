"""Results shared by all workers, through Flask-Caching.

Entries are plain bytes behind a checksum; nothing is ever unpickled. A cache that fails is
logged and done without. A worker that computes an entry holds a lease on it, so that the others
wait for the result, and take over within seconds if that worker dies.
"""

import hashlib
import logging
import time
import zlib
from collections.abc import Callable
from typing import Any

from flask import Flask
from flask_caching import Cache

from nlcl_app.settings import Settings
from nlcl_app.workbench.cache.backend import LEASE_SECONDS, Backend

log = logging.getLogger("nlcl")
# Each look at the cache interrupts the thread that computes. So who has waited long looks seldom.
_SHORTEST_PAUSE, _LONGEST_PAUSE, _PAUSE_A_SECOND_WAITED = 0.015, 0.5, 0.25
_REST_SECONDS = 5.0  # how long a cache that has stopped answering is left alone


class Results:
    def __init__(self, server: Flask, settings: Settings) -> None:
        backend = "redis_backend.RedisBackend" if settings.cache_url else "files.FileBackend"
        config = {
            "CACHE_TYPE": f"nlcl_app.workbench.cache.{backend}",
            "CACHE_DIR": str(settings.cache_dir),
            "CACHE_REDIS_URL": settings.cache_url,
            "CACHE_MAX_BYTES": settings.cache_bytes,
        }
        with server.app_context():
            made = Cache(server, config=config, with_jinja2_ext=False).cache
        assert isinstance(made, Backend)
        self.backend = made
        self._resting_until = 0.0
        self._last_logged: dict[str, float] = {}

    def find_or_lease(
        self, name: bytes, sleep: Callable[[float], None] = time.sleep
    ) -> "bytes | Lease":
        """The entry for `name`, or else the right to produce it. Waits while another has that."""
        key, started = hashlib.sha256(name).hexdigest(), time.monotonic()
        while (found := self._read(key)) is None:
            if self.attempt("lease", True, self.backend.claim, key):
                lease = Lease(self, key)
                if (found := self._read(key)) is None:  # the last holder may just have finished
                    return lease
                lease.end()
                break
            pause = _PAUSE_A_SECOND_WAITED * (time.monotonic() - started)
            sleep(min(max(pause, _SHORTEST_PAUSE), _LONGEST_PAUSE))
        return found

    def lease_if_missing(self, name: bytes) -> "Lease | None":
        """As find_or_lease, for one who needs no answer. It never waits."""
        key = hashlib.sha256(name).hexdigest()
        is_free = self._read(key) is None and self.attempt("lease", False, self.backend.claim, key)
        return Lease(self, key) if is_free else None

    def _read(self, key: str) -> bytes | None:
        entry: bytes | None = self.attempt("read", None, self.backend.get, key)
        if entry is None:
            return None
        value = entry[4:]
        if entry[:4] == _checksum(key, value):
            return value
        log.warning("Cache entry %s is damaged; it is computed again.", key[:12])
        self.attempt("write", None, self.backend.delete, key)
        return None

    def attempt(self, action: str, fallback: Any, call: Callable[..., Any], *arguments: Any) -> Any:
        if time.monotonic() < self._resting_until:
            return fallback
        try:
            return call(*arguments)
        except self.backend.failures as error:
            now = time.monotonic()
            if isinstance(error, self.backend.outages):
                self._resting_until = now + _REST_SECONDS
            if now - self._last_logged.get(action, -_REST_SECONDS) >= _REST_SECONDS:
                self._last_logged[action] = now
                log.warning("Cache %s failed, so going on without the cache: %s", action, error)
            return fallback


class Lease:
    def __init__(self, results: Results, key: str) -> None:
        self._results, self._key, self._renewed = results, key, time.monotonic()

    def renew(self) -> None:
        """Call this often; most calls cost nothing."""
        if time.monotonic() - self._renewed > LEASE_SECONDS / 6:
            self._renewed = time.monotonic()
            self._results.attempt("lease", None, self._results.backend.renew, self._key)

    def end(self, value: bytes | None = None) -> None:
        results, key = self._results, self._key
        if value is not None:
            results.attempt("write", None, results.backend.set, key, _checksum(key, value) + value)
        results.attempt("lease", None, results.backend.release, key)


def _checksum(key: str, value: bytes) -> bytes:
    return zlib.crc32(value, zlib.crc32(key.encode())).to_bytes(4)
