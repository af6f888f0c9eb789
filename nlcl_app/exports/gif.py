"""The comparison as a GIF for slides."""

from dataclasses import replace
from typing import BinaryIO

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from nlcl_app.exports.captions import parameter_line
from nlcl_app.exports.figures import comparison
from nlcl_app.exports.request import Request

_MOST_FRAMES, _MILLISECONDS, _FINAL_PAUSE = 51, 4000, 1200


def write_gif(request: Request, file: BinaryIO) -> None:
    figure, lines = comparison(replace(request, t=None, pinned=None))
    figure.set_dpi(180)
    canvas = FigureCanvasAgg(figure)
    heading = figure.suptitle(figure.get_suptitle(), fontsize=8.5, color="#444")
    moving = [heading, *(line for line, _ in lines)]
    for artist in moving:
        artist.set_animated(True)
    canvas.draw()  # type: ignore[no-untyped-call]
    background = canvas.copy_from_bbox(figure.bbox)  # type: ignore[no-untyped-call]
    times, images = request.times, list[Image.Image]()
    for frame in np.linspace(0, len(times) - 1, min(len(times), _MOST_FRAMES)).round().astype(int):
        canvas.restore_region(background)  # type: ignore[no-untyped-call]
        heading.set_text(f"t = {times[frame]:.3f},  {parameter_line(request.scenario)}")
        for line, run in lines:
            line.set_ydata(request.curve(run, frame))
        for artist in moving:
            figure.draw_artist(artist)
        image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")  # type: ignore[no-untyped-call]
        # One palette for all frames keeps the colours from flickering.
        images.append(
            image.quantize(palette=images[0] if images else None, dither=Image.Dither.NONE)
        )
        request.checkpoint()
    durations = [_MILLISECONDS // len(images)] * (len(images) - 1) + [_FINAL_PAUSE]
    images[0].save(file, "GIF", save_all=True, append_images=images[1:], duration=durations, loop=0)
