"""The animation as one HTML file. Its frames are packed, since they would make up most of it."""

import base64
import html
import json
import zlib
from typing import Any

import numpy as np

from nlcl_app.exports.animation import Film
from nlcl_app.exports.request import Request
from nlcl_app.paths import ASSETS, PLOTLY_BUNDLE
from nlcl_core.base import Array
from nlcl_core.scenario import to_toml

_MOST_DOUBLES = 100_000  # more values than this are kept in single precision
_BIAS = 0x80808080  # keeps a small negative difference from flipping every higher byte
_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Traffic that looks ahead</title>
<link rel="icon" href="data:,">
<style>body {{ margin: 1rem; font: 15px system-ui, sans-serif; }}</style>
<script>{plotly}</script>
<script>
// Plotly rejects a promise, with no reason, whenever Pause interrupts the animation.
addEventListener("unhandledrejection", (event) => event.reason || event.preventDefault());

async function unpack({{ text, width }}) {{
  const packed = new Blob([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))]);
  const stream = packed.stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const words = new Uint32Array(bytes.length / 4).fill(-{bias});
  for (let plane = 0; plane < 4; plane++)
    for (let i = 0; i < words.length; i++) words[i] += bytes[plane * words.length + i] << 8 * plane;
  for (let pass = 0; pass < 2; pass++)
    for (let i = width; i < words.length; i++) words[i] += words[i - width];
  return new (width === 1 ? Float32Array : Float64Array)(words.buffer);
}}

async function addFrames({{ count, packs, curves, marks }}) {{
  const unpacked = await Promise.all(packs.map(unpack));
  const row = (values, frame, cells = values.length / count) =>
    values.subarray(frame * cells, (frame + 1) * cells);
  const frames = Array.from({{ length: count }}, (_, frame) => ({{
    name: String(frame),
    traces: [...Object.keys(curves), ...Object.keys(marks)].map(Number),
    data: [
      ...Object.values(curves).map((pack) => ({{ y: row(unpacked[pack], frame) }})),
      ...Object.values(marks).map((states) => states[frame]),
    ],
  }}));
  await Plotly.addFrames("figure", frames);
}}
</script>
</head>
<body>
{figure}
<details><summary>Scenario, made with nlcl</summary><pre>{scenario}</pre></details>
</body>
</html>
"""


def standalone_page(request: Request) -> str:
    film = Film(request)
    distinct = {id(values): values for values in film.curves.values()}
    is_small = sum(values.size for values in distinct.values()) <= _MOST_DOUBLES
    packs = []
    for values in distinct.values():
        packs.append(_packed(values, "<f8" if is_small else "<f4"))
        request.checkpoint()
    frames = {
        "count": len(request.times),
        "packs": packs,
        "curves": {index: list(distinct).index(id(y)) for index, y in film.curves.items()},
        "marks": film.marks,
    }
    figure = film.figure.to_html(
        full_html=False,
        include_plotlyjs=False,
        default_height="85vh",
        div_id="figure",
        config={"showSendToCloud": False, "displaylogo": False},
        post_script="return addFrames({});".format(json.dumps(frames).replace("<", r"\u003c")),
    )
    return _PAGE.format(
        plotly=(ASSETS / PLOTLY_BUNDLE).read_text(encoding="utf-8"),
        bias=_BIAS,
        figure=figure,
        scenario=html.escape(to_toml(request.scenario.to_dict())),
    )


def _packed(values: Array, precision: str) -> dict[str, Any]:
    """Along a smooth curve, second differences of the numbers' bits are small and pack well."""
    with np.errstate(over="ignore"):
        words = values.astype(precision).reshape(-1, 1).view("<u4")
    for _ in range(2):
        words = np.diff(words, axis=0, prepend=np.zeros_like(words[:1]))
    planes = (words + np.uint32(_BIAS)).astype("<u4").reshape(-1, 1).view(np.uint8).T
    text = base64.b64encode(zlib.compress(planes.tobytes())).decode()
    return {"text": text, "width": words.shape[1]}
