"""Errors for bad input. Each names the key at fault, so a screen can show it beside its cause."""

import difflib
import math
from collections.abc import Collection, Iterable, Sequence
from numbers import Real


class InputError(ValueError):
    """Bad input. `key` is the scenario key at fault; `position` an offset into its formula."""

    unknown_name: str | None = None  # a name in a formula that could become a parameter

    def __init__(self, reason: str, key: str | None = None, position: int | None = None) -> None:
        super().__init__(f"{key}: {reason}" if key else reason)
        self.reason = reason
        self.key = key
        self.position = position


def quoted(value: object) -> str:
    """A user's value, short enough for a message."""
    text = repr(value)
    return text if len(text) <= 40 else text[:37] + "…"


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that names the nearest known word, or else all of them."""
    names = list(known)
    nearest = difflib.get_close_matches(word[:40].lower(), names, n=1, cutoff=0.5)
    return f"Did you mean '{nearest[0]}'?" if nearest else f"Use one of: {', '.join(names)}."


def merged_warnings(names: Sequence[str], said: Iterable[Iterable[str]], between: str) -> list[str]:
    """Each warning once, led by the names of the runs that gave it unless all did."""
    owners: dict[str, list[str]] = {}
    for name, warnings in zip(names, said, strict=True):
        for warning in warnings:
            owners.setdefault(warning, []).append(name)
    return [
        text if len(some) == len(names) else f"{between.join(some)}: {text}"
        for text, some in owners.items()
    ]


def one_of(value: object, key: str, choices: Collection[str]) -> str:
    word = value.strip().lower() if isinstance(value, str) else None
    if word is None or word not in choices:
        raise InputError(f"{quoted(value)} is not known. {suggestion(str(value), choices)}", key)
    return word


def finite(value: object, key: str) -> float:
    """A finite number, from a number or its text."""
    try:
        if isinstance(value, bool) or not isinstance(value, Real | str):
            raise ValueError
        number = float(value.replace("−", "-") if isinstance(value, str) else value)
    except (ValueError, OverflowError):
        hint = " with a decimal point" if isinstance(value, str) and "," in value else ""
        raise InputError(
            f"{quoted(value)} is not a number. Give a number{hint}, such as 0.5.", key
        ) from None
    if not math.isfinite(number):
        raise InputError(f"{quoted(value)} is not a finite number. Give one such as 0.5.", key)
    return number + 0.0  # −0 becomes 0


def within(value: object, key: str, low: float, high: float) -> float:
    number = finite(value, key)
    if not low <= number <= high:
        raise InputError(
            f"{number:.15g} is out of range. Give a number from {low:g} to {high:g}.", key
        )
    return number


def positive(value: object, key: str) -> float:
    number = finite(value, key)
    if number <= 0:
        raise InputError(f"{number:g} is not positive. Give a number above 0.", key)
    return within(number, key, 1e-12, 1e12)


def whole(value: object, key: str, least: int) -> int:
    number = finite(value, key)
    if number < least or not number.is_integer():
        raise InputError(f"{number:g} will not do. Give a whole number, {least} or more.", key)
    return int(number)
