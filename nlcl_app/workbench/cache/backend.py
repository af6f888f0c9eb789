"""What our Flask-Caching back ends add to the usual get, set and delete."""

from abc import ABC, abstractmethod

from flask_caching.backends.base import BaseCache

LEASE_SECONDS = 3.0


class Backend(BaseCache, ABC):
    """Stores bytes as they are, and drops the least recently used to stay within a byte limit."""

    failures: tuple[type[Exception], ...] = (OSError,)
    outages: tuple[type[Exception], ...] = ()  # failures that would make each further try wait

    @abstractmethod
    def claim(self, key: str) -> bool:
        """Take the lease on a key, unless another holds one that has not run out."""

    @abstractmethod
    def renew(self, key: str) -> None: ...

    @abstractmethod
    def release(self, key: str) -> None: ...
