"""A cache in Redis, for several servers. It touches only keys that begin with nlcl:."""

import time
from typing import Any

import redis
from flask import Flask
from redis.backoff import NoBackoff
from redis.retry import Retry

from nlcl_app.workbench.cache.backend import LEASE_SECONDS, Backend

_ENTRY, _LEASE, _USED, _SIZES = "nlcl:entry:", "nlcl:lease:", "nlcl:used", "nlcl:sizes"
_TIMEOUT_SECONDS = 1.0
# Each thread needs one at most. Past redis-py's own cap of 100, its error looks like an outage.
_MOST_CONNECTIONS = 10_000
_KEPT_SECONDS = 30 * 24 * 3600
# Drops the least recently used entries and stores the new one in a single atomic step.
_STORE = """
local entry, used, sizes = KEYS[1], KEYS[2], KEYS[3]
local function count(name, size)
  local before = tonumber(redis.call('HGET', sizes, name) or 0)
  redis.call('HSET', sizes, name, size)
  return redis.call('HINCRBY', sizes, 'total', size - before)
end
redis.call('ZREM', used, entry)
local total = count(entry, #ARGV[1])
while total > tonumber(ARGV[2]) do
  local oldest = redis.call('ZPOPMIN', used)[1]
  if not oldest then break end
  total = count(oldest, 0)
  redis.call('HDEL', sizes, oldest)
  redis.call('DEL', oldest)
end
redis.call('ZADD', used, ARGV[3], entry)
redis.call('SET', entry, ARGV[1], 'EX', ARGV[4])
"""


class RedisBackend(Backend):
    failures = (redis.RedisError, OSError)
    outages = (redis.ConnectionError, redis.TimeoutError)

    def __init__(self, url: str, max_bytes: int) -> None:
        super().__init__()
        self._max_bytes = max_bytes
        self._redis = redis.Redis.from_url(
            url,
            socket_timeout=_TIMEOUT_SECONDS,
            socket_connect_timeout=_TIMEOUT_SECONDS,
            max_connections=_MOST_CONNECTIONS,
            retry=Retry(NoBackoff(), 0),
        )
        self._store = self._redis.register_script(_STORE)

    @classmethod
    def factory(
        cls, app: Flask, config: dict[str, Any], args: list[Any], kwargs: dict[str, Any]
    ) -> "RedisBackend":
        return cls(config["CACHE_REDIS_URL"], config["CACHE_MAX_BYTES"])

    def get(self, key: str) -> Any:
        if (value := self._redis.get(_ENTRY + key)) is not None:
            self._redis.zadd(_USED, {_ENTRY + key: time.time()}, xx=True)
        return value

    def set(self, key: str, value: Any, timeout: Any = None) -> bool:
        if len(value) > self._max_bytes / 2:
            return False
        arguments = [value, self._max_bytes, time.time(), _KEPT_SECONDS]
        self._store(keys=[_ENTRY + key, _USED, _SIZES], args=arguments)
        return True

    def delete(self, key: str) -> bool:
        return bool(self._redis.delete(_ENTRY + key))

    def claim(self, key: str) -> bool:
        return bool(self._redis.set(_LEASE + key, 1, nx=True, px=int(LEASE_SECONDS * 1000)))

    def renew(self, key: str) -> None:
        self._redis.pexpire(_LEASE + key, int(LEASE_SECONDS * 1000))

    def release(self, key: str) -> None:
        self._redis.delete(_LEASE + key)
