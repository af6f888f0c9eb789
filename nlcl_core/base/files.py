"""Reading people's files, and writing ours whole or not at all."""

import codecs
import os
import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from nlcl_core.base.errors import InputError
from nlcl_core.base.size_limits import limit, require

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_FENCE = re.compile(r"^```\w*$", re.MULTILINE)  # copied along from a web page


def require_file_size(size: int) -> None:
    require("file_bytes", size, key="file", remedy="Use a smaller file.")


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    try:
        with open(path, "rb") as file:
            require_file_size(os.fstat(file.fileno()).st_size)
            data = file.read(int(limit("file_bytes")) + 1)  # a pipe has no size
    except OSError as error:
        raise InputError(f"Cannot read {os.fspath(path)}: {error.strerror}.") from None
    require_file_size(len(data))
    return data


def decode(data: bytes) -> str:
    """Text with \\n line ends, from any usual encoding."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    head = data[:400]
    if encoding == "utf-8" and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise InputError(f"The file is cut short, or is not the {encoding} it seems.") from None
        # Digits and signs are the same in every code page; only titles can come out wrong.
        text = data.decode("cp1252", errors="replace")
    text = text.replace("\ufeff", "").removeprefix("ï»¿").rstrip("\x1a\x00")
    if "\x00" in text:
        raise InputError("The file is not text. Save it as plain text, CSV or xlsx.")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return _CODE_FENCE.sub("", text) if "```" in text else text  # the search alone is much quicker


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only once it is complete."""
    if Path(path).exists() and not Path(path).is_file():  # a pipe or a device cannot be replaced
        with open(path, "wb") as stream:
            yield stream
        return
    target = Path(path).resolve()
    draft = target.with_name(f".nlcl-{secrets.token_hex(6)}.part")
    try:
        with open(draft, "xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
