"""The page's requests, made without a browser."""

import gzip
import http.client
import json
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlsplit

import numpy as np

from nlcl_core.base.arrays import Array
from nlcl_core.scenario.scenario import NONLOCAL_MODELS

PREVIEW_VALUES = {
    "epsilon": np.linspace(-1, 1, 7),
    "alpha": np.linspace(0, 1, 7),
    "eta": np.linspace(0.01 ** (1 / 1.5), 1, 9) ** 1.5,
}
_COMPARE = {"series": NONLOCAL_MODELS, "show": "density", "cars": True}


@dataclass(frozen=True)
class Answer:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    def json(self) -> Any:
        return json.loads(self.body)

    def header(self) -> Any:
        """The JSON at the start of a packet of frames."""
        return json.loads(self.body[4 : self._blocks_start])

    def shown(self, series: str) -> Array:
        """The curve at the time asked for, from a packet of one frame."""
        block = self.header()["series"][series]["y"]
        start = self._blocks_start + block["offset"]
        return np.array(np.ndarray(block["shape"], "<f4", self.body, start)[-1], np.float64)

    @property
    def _blocks_start(self) -> int:
        return 4 + int.from_bytes(self.body[:4], "little")


def fetch(url: str, body: Any = None) -> Answer:
    """GET, or POST a body: bytes as they are, anything else as JSON."""
    parts = urlsplit(url)
    if parts.hostname != "127.0.0.1":
        raise ValueError(f"{url} is not on the loopback interface.")
    data = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
    headers = {"Content-Type": "application/json", "Accept-Encoding": "gzip"}
    connection = http.client.HTTPConnection(parts.netloc, timeout=120)
    try:
        target = f"{parts.path}?{parts.query}" if parts.query else parts.path
        connection.request("GET" if data is None else "POST", target, data, headers)
        response = connection.getresponse()
        content = response.read()
    finally:
        connection.close()
    if response.headers.get("Content-Encoding") == "gzip":
        content = gzip.decompress(content)
    return Answer(response.status, response.headers, content)


def previews(
    url: str, scenario: dict[str, Any], vary: str, values: Iterable[float], **changes: Any
) -> Answer:
    """What the Compare view asks when a slider is touched."""
    others = {key: value for key, value in scenario.items() if key != vary}
    wish = {**_COMPARE, "scenario": others, "vary": vary, "values": list(values)}
    return fetch(f"{url}_nlcl/previews", wish | (changes or {"t": None}))


def frames(url: str, scenario: dict[str, Any], **changes: Any) -> Answer:
    """What the Compare view asks first: the frame on screen. With all=True, what it asks next."""
    wish = {**_COMPARE, "scenario": scenario}
    return fetch(f"{url}_nlcl/frames", wish | (changes or {"t": None}))
