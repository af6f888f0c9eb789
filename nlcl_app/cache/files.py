"""A cache in a folder.

Flask-Caching's own file back end prunes by count, leaves temporary files on a full disk, and
retries an unreadable file for 16 s.
"""

import contextlib
import os
import secrets
import time
from pathlib import Path
from typing import Any

from flask import Flask

from nlcl_app.cache.backend import LEASE_SECONDS, Backend

_ENTRY, _PART, _LEASE = ".nlcl", ".nlcl-part", ".nlcl-lease"  # no other file is ever touched
_MOST_ENTRIES = 1000  # keeps the look at the folder, before each write, to milliseconds
_ABANDONED_SECONDS = 60


class FileBackend(Backend):
    def __init__(self, folder: Path, max_bytes: int) -> None:
        super().__init__()
        self._folder, self._max_bytes = folder, max_bytes

    @classmethod
    def factory(
        cls, app: Flask, config: dict[str, Any], args: list[Any], kwargs: dict[str, Any]
    ) -> "FileBackend":
        return cls(Path(config["CACHE_DIR"]), config["CACHE_MAX_BYTES"])

    def get(self, key: str) -> bytes | None:
        path = self._folder / (key + _ENTRY)
        try:
            value = path.read_bytes()
        except FileNotFoundError:
            return None
        with contextlib.suppress(OSError):  # a read-only cache can still be read
            os.utime(path)
        return value

    def set(self, key: str, value: Any, timeout: Any = None) -> bool:
        if len(value) > self._max_bytes / 2:
            return False
        # The name books the space, so workers that write at the same time count each other in.
        part = self._folder / f"{len(value)}-{secrets.token_hex(8)}{_PART}"
        try:
            with open(part, "xb") as file:
                if not self._make_room():
                    return False
                file.write(value)
            part.replace(self._folder / (key + _ENTRY))
        finally:
            part.unlink(missing_ok=True)
        return True

    def delete(self, key: str) -> bool:
        (self._folder / (key + _ENTRY)).unlink(missing_ok=True)
        return True

    def claim(self, key: str) -> bool:
        self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        lease = self._folder / (key + _LEASE)
        try:
            lease.touch(exist_ok=False)
        except FileExistsError:
            with contextlib.suppress(FileNotFoundError):
                if abs(time.time() - lease.stat().st_mtime) > LEASE_SECONDS:
                    lease.unlink()
            return False
        return True

    def renew(self, key: str) -> None:
        (self._folder / (key + _LEASE)).touch()

    def release(self, key: str) -> None:
        (self._folder / (key + _LEASE)).unlink(missing_ok=True)

    def _make_room(self) -> bool:
        entries, total = [], 0
        for file in list(os.scandir(self._folder)):
            if not file.name.endswith((_ENTRY, _PART, _LEASE)):
                continue
            booked = file.name.partition("-")[0]
            size = int(booked) if file.name.endswith(_PART) and booked.isdecimal() else 0
            with contextlib.suppress(FileNotFoundError):
                status = file.stat()
                if file.name.endswith(_ENTRY):
                    size = status.st_size
                    entries.append((status.st_mtime, size, file.path))
                elif time.time() - status.st_mtime > _ABANDONED_SECONDS:
                    os.unlink(file.path)
                    size = 0
            total += size
        entries.sort(reverse=True)
        while entries and (total > self._max_bytes or len(entries) >= _MOST_ENTRIES):
            _, size, path = entries.pop()
            Path(path).unlink(missing_ok=True)
            total -= size
        return total <= self._max_bytes
