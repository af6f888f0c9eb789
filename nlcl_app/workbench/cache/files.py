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

from nlcl_app.workbench.cache.backend import LEASE_SECONDS, Backend

_ENTRY, _PART, _LEASE = ".nlcl", ".nlcl-part", ".nlcl-lease"  # no other file is ever touched
_MOST_ENTRIES = 1000  # keeps the look at the folder, before each write, to milliseconds
_PRUNED_TO = 0.9  # of either limit, so that most writes need no pruning
_ABANDONED_SECONDS = 60


class FileBackend(Backend):
    def __init__(self, folder: Path, max_bytes: int) -> None:
        super().__init__()
        self._folder, self._max_bytes = folder, max_bytes
        self._sizes: dict[tuple[str, int], int] = {}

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
        files = list(os.scandir(self._folder))
        entries = [file for file in files if file.name.endswith(_ENTRY)]
        # An entry never changes, so its size is looked up once, not before every write.
        named = {(file.name, file.inode()): file for file in entries}
        sizes = {name: self._sizes.get(name) or _status(named[name]).st_size for name in named}
        self._sizes = sizes
        total = sum(sizes.values()) + sum(map(_booked_bytes, files))
        if total > self._max_bytes or len(entries) >= _MOST_ENTRIES:
            entries.sort(key=lambda file: _status(file).st_mtime, reverse=True)
            while entries and (
                total > _PRUNED_TO * self._max_bytes or len(entries) > _PRUNED_TO * _MOST_ENTRIES
            ):
                oldest = entries.pop()
                total -= sizes[oldest.name, oldest.inode()]
                Path(oldest).unlink(missing_ok=True)
        return total <= self._max_bytes


def _status(file: os.DirEntry[str]) -> os.stat_result:
    """All zeros for a file that another worker has just removed."""
    try:
        return file.stat()
    except FileNotFoundError:
        return os.stat_result([0] * 10)


def _booked_bytes(file: os.DirEntry[str]) -> int:
    """The size in the name of a file being written. What a dead worker left behind is removed."""
    if not file.name.endswith((_PART, _LEASE)):
        return 0
    written = _status(file).st_mtime
    if written and time.time() - written > _ABANDONED_SECONDS:
        Path(file).unlink(missing_ok=True)
        return 0
    size = file.name.partition("-")[0]
    return int(size) if file.name.endswith(_PART) and size.isdecimal() else 0
