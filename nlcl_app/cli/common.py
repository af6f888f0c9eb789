"""What the commands that compute share: limits, keys, progress and output."""

import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO

from tqdm import tqdm

from nlcl_app.settings import Settings, parse_limits
from nlcl_core import limits
from nlcl_core.base import InputError, TooLargeError, quoted, replacing
from nlcl_core.scenario import decode_link, load_keys, screen_of_link


@contextmanager
def command_limits(assignments: list[str]) -> Iterator[None]:
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(143))  # so that a part file is removed
    try:
        with limits(**parse_limits(assignments)):
            yield
    except TooLargeError as error:
        raise InputError(f"{error} Or raise the limit with --limit NAME=SIZE.") from None


def read_keys(source: str) -> tuple[dict[str, Any], dict[str, str]]:
    """The scenario's keys and the screen's, in a file or a link. A link is never fetched."""
    if not source.startswith(("http://", "https://")):
        return load_keys(source), {}
    if not (screen := screen_of_link(source)).get("lesson"):
        return decode_link(source), screen
    from nlcl_app.page.lessons import load_lessons, read_link  # the page is slow to import

    return read_link(source, load_lessons(Settings.from_environment().lessons_dir))


def split_assignment(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not equals:
        raise InputError(f"--set takes KEY=VALUE, as in eta=0.2, not {quoted(text)}.")
    return key.strip(), value


@contextmanager
def progress_bar(description: str) -> Iterator[Callable[[float], None]]:
    """Yields a function that takes the fraction done. The bar shows after a second."""
    layout = "{desc} {percentage:3.0f}%|{bar}| {remaining} left"
    with tqdm(total=1.0, desc=description, bar_format=layout, delay=1, disable=None) as bar:

        def advance(done: float) -> None:
            bar.update(max(done - bar.n, 0))

        yield advance


def write_output(path: str | None, write: Callable[[BinaryIO], None]) -> bool:
    """To a file, which replaces the old one only once it is whole, or else to the terminal."""
    if not path:
        write(sys.stdout.buffer)
        sys.stdout.flush()
        return True
    try:
        with replacing(path) as file:
            write(file)
    except OSError as error:
        say(f"Cannot write {path}: {error.strerror}.")
        return False
    return True


def say(text: str) -> None:
    print(f"nlcl: {text}", file=sys.stderr)
