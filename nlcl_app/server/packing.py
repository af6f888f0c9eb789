"""Numbers for the browser, in few bytes. assets/js/data/unpack.js reads them.

A packet is gzip around: the header's length (4 bytes), the JSON header, and the blocks that the
header points to. Every cell is sent; the browser thins for display.
"""

import json
import math
import zlib
from typing import Any

import numpy as np

from nlcl_core.base import Array

_TOP = 65534  # the next level up stands for NaN
_FLOAT32_MAX = 3e38


def plain(value: Any) -> Any:
    """A value that JSON can hold: arrays become lists, and NaN becomes null."""
    if value is None or isinstance(value, (str, int)):
        return value
    if isinstance(value, (np.ndarray, np.generic)):
        if np.isfinite(value).all():
            return value.tolist()
        value = value.tolist()
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, (list, tuple)):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


class Packet:
    def __init__(self) -> None:
        self._blocks: list[bytes] = []

    def floats(self, rows: Array) -> dict[str, Any]:
        """Rows in single precision."""
        values = np.clip(rows, -_FLOAT32_MAX, _FLOAT32_MAX).astype("<f4")
        return self._add(values.tobytes(), rows, {"kind": "floats"})

    def levels(self, rows: Array) -> dict[str, Any]:
        """Rows in 16 bits of their range.

        Second differences of a smooth curve are tiny, so they compress to about two bits each.
        """
        low = float(np.fmin.reduce(rows, axis=None, initial=np.inf))
        high = float(np.fmax.reduce(rows, axis=None, initial=-np.inf))
        step = (high - low) / _TOP
        if not math.isfinite(step):
            return self.floats(rows)
        scaled = (rows.ravel() - low) * (1 / step if step > 1e-300 else 0)
        scaled += 0.5
        levels = np.fmin(scaled, _TOP + 1, out=scaled).astype(np.uint16)
        for _ in range(2):
            levels[1:] = levels[1:] - levels[:-1]
        signed = levels.view(np.int16)
        folded = ((signed << 1) ^ (signed >> 15)).astype("<u2")  # 0, −1, 1, −2 → 0, 1, 2, 3
        planes = folded.view(np.uint8).reshape(-1, 2).T.tobytes()
        return self._add(planes, rows, {"kind": "levels", "low": low, "step": step})

    def finish(self, header: dict[str, Any]) -> bytes:
        text = json.dumps(plain(header), separators=(",", ":")).encode()
        text += b" " * (-len(text) % 4)
        # Run lengths suit the blocks, and are quickest. Text repeats itself in other ways.
        is_wordy = 4 * len(text) > sum(map(len, self._blocks))
        strategy = zlib.Z_DEFAULT_STRATEGY if is_wordy else zlib.Z_RLE
        squeeze = zlib.compressobj(1, wbits=31, strategy=strategy)
        parts = [len(text).to_bytes(4, "little"), text, *self._blocks]
        return b"".join([*map(squeeze.compress, parts), squeeze.flush()])

    def _add(self, data: bytes, rows: Array, how: dict[str, Any]) -> dict[str, Any]:
        offset = sum(map(len, self._blocks))
        self._blocks.append(data + bytes(-len(data) % 4))
        return {**how, "offset": offset, "shape": rows.shape}
