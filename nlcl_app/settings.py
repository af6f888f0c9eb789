"""The server's settings, from NLCL_* environment variables. docs/server.md describes them."""

import math
import os
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

SERVER_LIMITS = {
    "formula_length": 1000,
    "formula_nesting": 30,
    "file_bytes": 2e6,
    "points": 20_000,
    "cells": 100_000,
    "steps": 200_000,
    "frames": 1001,
    "values": 3.2e6,
    "work": 5e8,
}
MOST_STUDY_VALUES = 12
_ORIGIN = re.compile(r"\*|https?://(\*\.)?[A-Za-z0-9.-]+(:\d+)?")


@dataclass(frozen=True)
class Settings:
    cache_dir: Path
    cache_url: str | None
    cache_bytes: int
    url_prefix: str  # begins and ends with a slash
    embed_origins: tuple[str, ...]
    lessons_dir: Path | None
    workers: int
    time_budget: float
    limits: Mapping[str, float]

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> "Settings":
        def text(name: str) -> str:
            return environment.get(f"NLCL_{name}", "").strip()

        def number(name: str, default: float) -> float:
            return _positive(f"NLCL_{name}", text(name)) if text(name) else default

        prefix = "".join(f"/{part}" for part in text("URL_PREFIX").split("/") if part) + "/"
        if not re.fullmatch(r"[\w./~-]+", prefix, re.ASCII):
            raise ValueError(f"NLCL_URL_PREFIX must be a path such as /traffic/, not {prefix!r}.")
        if text("CACHE_URL") and not re.match(r"(rediss?|unix)://", text("CACHE_URL")):
            raise ValueError("NLCL_CACHE_URL must begin with redis://, rediss:// or unix://.")
        origins = tuple(
            part.rstrip("/") for part in text("EMBED_ORIGINS").replace(",", " ").split()
        )
        for origin in origins:
            if not _ORIGIN.fullmatch(origin):
                raise ValueError(
                    f"NLCL_EMBED_ORIGINS takes sites such as https://example.org, not {origin!r}."
                )
        return cls(
            cache_dir=Path(text("CACHE_DIR") or _user_cache(environment)).absolute(),
            cache_url=text("CACHE_URL") or None,
            cache_bytes=int(number("CACHE_MB", 1000) * 1e6),
            url_prefix=prefix,
            embed_origins=origins,
            lessons_dir=Path(text("LESSONS_DIR")) if text("LESSONS_DIR") else None,
            workers=math.ceil(number("WORKERS", min(max(usable_cores(), 2), 4))),
            time_budget=number("TIME_BUDGET", 30),
            limits={**SERVER_LIMITS, **parse_limits(text("LIMITS").replace(",", " ").split())},
        )


def usable_cores(groups: Path = Path("/sys/fs/cgroup")) -> float:
    """os.cpu_count() counts the host's cores, whatever share a container is given."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    for files in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):
        with suppress(OSError, ValueError):  # no such file, or the quota is "max"
            quota, period = map(int, " ".join((groups / f).read_text() for f in files).split())
            if quota > 0:
                return min(quota / period, cores or 1)
    return cores or 1


def parse_limits(assignments: list[str]) -> dict[str, float]:
    """Limits from words such as cells=2e5."""
    limits = {}
    for assignment in assignments:
        name, _, size = assignment.partition("=")
        if name not in SERVER_LIMITS:
            raise ValueError(f"{name!r} is no limit. Use one of: {', '.join(SERVER_LIMITS)}.")
        limits[name] = _positive(f"The limit {name}", size)
    return limits


def _positive(name: str, text: str) -> float:
    try:
        if 0 < (number := float(text)) < math.inf:
            return number
    except ValueError:
        pass
    raise ValueError(f"{name} must be a number above 0, not {text!r}.")


def _user_cache(environment: Mapping[str, str]) -> str:
    base = environment.get("XDG_CACHE_HOME") or environment.get("LOCALAPPDATA")
    return os.path.join(base or os.path.expanduser("~/.cache"), "nlcl")
