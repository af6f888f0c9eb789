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

from nlcl_app.cache.backend import LEASE_SECONDS, Backend
from nlcl_app.settings import Settings

log = logging.getLogger("nlcl")
_POLL_SECONDS = 0.015
_REST_SECONDS = 5.0  # how long a cache that has stopped answering is left alone


class Results:
    def __init__(self, server: Flask, settings: Settings) -> None:
        backend = "redis_backend.RedisBackend" if settings.cache_url else "files.FileBackend"
        config = {
            "CACHE_TYPE": f"nlcl_app.cache.{backend}",
            "CACHE_DIR": str(settings.cache_dir),
            "CACHE_REDIS_URL": settings.cache_url,
            "CACHE_MAX_BYTES": settings.cache_bytes,
        }
        with server.app_context():
            made = Cache(server, config=config, with_jinja2_ext=False).cache
        assert isinstance(made, Backend)
        self._backend = made
        self._resting_until = 0.0
        self._last_logged: dict[str, float] = {}

    def fetch(
        self,
        name: bytes,
        produce: Callable[[Callable[[], None]], bytes],
        sleep: Callable[[float], None] = time.sleep,
    ) -> bytes:
        """The entry for `name`, produced if need be. `produce` must call its argument often."""
        key = hashlib.sha256(name).hexdigest()
        while (found := self._read(key)) is None:
            if self._attempt("lease", True, self._backend.claim, key):
                try:  # the last holder may have finished since we looked
                    return self._read(key) or self._write(key, produce(self._renewer(key)))
                finally:
                    self._attempt("lease", None, self._backend.release, key)
            sleep(_POLL_SECONDS)
        return found

    def _renewer(self, key: str) -> Callable[[], None]:
        renewed = time.monotonic()

        def renew() -> None:
            nonlocal renewed
            if time.monotonic() - renewed > LEASE_SECONDS / 6:
                renewed = time.monotonic()
                self._attempt("lease", None, self._backend.renew, key)

        return renew

    def _read(self, key: str) -> bytes | None:
        entry: bytes | None = self._attempt("read", None, self._backend.get, key)
        if entry is None:
            return None
        value = entry[4:]
        if entry[:4] == _checksum(key, value):
            return value
        log.warning("Cache entry %s is damaged; it is computed again.", key[:12])
        self._attempt("write", None, self._backend.delete, key)
        return None

    def _write(self, key: str, value: bytes) -> bytes:
        self._attempt("write", None, self._backend.set, key, _checksum(key, value) + value)
        return value

    def _attempt(
        self, action: str, fallback: Any, call: Callable[..., Any], *arguments: Any
    ) -> Any:
        if time.monotonic() < self._resting_until:
            return fallback
        try:
            return call(*arguments)
        except self._backend.failures as error:
            now = time.monotonic()
            if isinstance(error, self._backend.outages):
                self._resting_until = now + _REST_SECONDS
            if now - self._last_logged.get(action, -_REST_SECONDS) >= _REST_SECONDS:
                self._last_logged[action] = now
                log.warning("Cache %s failed, so going on without the cache: %s", action, error)
            return fallback


def _checksum(key: str, value: bytes) -> bytes:
    return zlib.crc32(value, zlib.crc32(key.encode())).to_bytes(4)
