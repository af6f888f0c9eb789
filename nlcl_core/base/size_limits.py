"""How large an input or a run may be. Each limit is checked before the memory is taken."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from types import MappingProxyType

from nlcl_core.base.errors import InputError, finite, one_of

DEFAULT_LIMITS: Mapping[str, float] = MappingProxyType(
    {
        "formula_length": 20_000,
        "formula_nesting": 80,
        "file_bytes": 100e6,
        "points": 2e6,
        "cells": 1e7,
        "steps": 1e8,
        "frames": 100_000,
        "values": 2.5e8,
        "work": 1e12,
    }
)
_UNITS = {
    "formula_length": "characters",
    "formula_nesting": "levels of nesting",
    "file_bytes": "bytes",
    "points": "points",
    "cells": "cells",
    "steps": "time steps",
    "frames": "frames",
    "values": "stored values (cells × frames)",
    "work": "cell updates",
}
_current: ContextVar[Mapping[str, float]] = ContextVar("limits", default=DEFAULT_LIMITS)


class TooLargeError(InputError):
    """An input or a run that is past a limit."""


@contextmanager
def limits(**changes: float) -> Iterator[None]:
    """Raise or lower limits inside a `with` block, as in `with limits(cells=1e8): ...`."""
    checked = {one_of(name, "limit", _UNITS): finite(size, name) for name, size in changes.items()}
    token = _current.set({**_current.get(), **checked})
    try:
        yield
    finally:
        _current.reset(token)


def limit(name: str) -> float:
    return _current.get()[name]


def require(name: str, amount: float, *, key: str | None, remedy: str) -> None:
    """Refuse an amount that is past the named limit."""
    if not amount <= limit(name):
        raise TooLargeError(
            f"too large: {_count(amount)} {_UNITS[name]}, where the '{name}' limit is "
            f"{_count(limit(name))}. {remedy}",
            key,
        )


def _count(amount: float) -> str:
    return f"{amount:,.0f}" if amount < 1e8 else f"{amount:.2g}"
