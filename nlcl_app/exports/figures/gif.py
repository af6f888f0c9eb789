"""The comparison as a GIF for slides."""

from dataclasses import replace
from typing import Any, BinaryIO

import numpy as np
from PIL import Image

from nlcl_app.exports.figures.compare import Comparison
from nlcl_app.exports.figures.style import house_style
from nlcl_app.exports.request import Request

_MOST_FRAMES, _MILLISECONDS, _FINAL_PAUSE = 51, 4000, 1200


def write_gif(request: Request, file: BinaryIO) -> None:
    count = request.scenario.frames
    frames = np.linspace(0, count - 1, min(count, _MOST_FRAMES)).round().astype(int).tolist()
    images: list[Image.Image] = []
    with house_style():
        comparison = Comparison(replace(request, width="full"), frames)
        figure = comparison.sheet.finished()
        figure.set_dpi(180)
        canvas: Any = comparison.sheet.canvas
        canvas.draw()
        # One palette for all frames keeps the colours from flickering.
        palette = _picture(canvas).quantize(method=Image.Quantize.MAXCOVERAGE)
        figure.set_layout_engine("none")
        for artist in comparison.show(0):
            artist.set_animated(True)
        canvas.draw()
        background = canvas.copy_from_bbox(figure.bbox)
        for frame in frames:
            canvas.restore_region(background)
            for artist in comparison.show(frame):
                figure.draw_artist(artist)
            images.append(_picture(canvas).quantize(palette=palette, dither=Image.Dither.NONE))
            request.checkpoint()
    durations = [_MILLISECONDS // len(images)] * (len(images) - 1) + [_FINAL_PAUSE]
    images[0].save(file, "GIF", save_all=True, append_images=images[1:], duration=durations, loop=0)


def _picture(canvas: Any) -> Image.Image:
    return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
