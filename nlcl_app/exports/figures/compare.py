"""The models side by side or overlaid, at one time or as the frames of a film."""

from collections.abc import Sequence

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from nlcl_app.exports.figures.road import Posts, draw_marks
from nlcl_app.exports.figures.sheet import LINE_POINTS, Sheet
from nlcl_app.exports.figures.style import INK
from nlcl_app.exports.marks import fixed_marks, lights_at
from nlcl_app.exports.request import Request
from nlcl_app.exports.scene import Curve, Panel, Scene, axis_ranges


class Comparison:
    """`film` holds the frames that `show` will be given, so that the axes have room for all."""

    def __init__(self, request: Request, film: Sequence[int] = ()) -> None:
        self._request = request
        self._scene = scene = Scene(request, is_film=bool(film))
        frames = film or [request.frame]
        self.sheet = Sheet(
            len(scene.panels),
            scene.caption(frames[-1]),
            width=request.width,
            notes=scene.notes(),
            shared=True,
        )
        self.sheet.make_room(len(scene.measured(scene.panels[0], frames[-1])))
        self._lines: dict[Curve, Line2D] = {}
        self._lights: list[tuple[str, Posts]] = []
        x, y = axis_ranges(request, (scene.y(c, k) for c in scene.curves for k in frames))
        titles = {
            "xlabel": request.scales.title("length"),
            "ylabel": request.scales.title(request.show),
        }
        for axes, panel in zip(self.sheet.panels, scene.panels, strict=True):
            axes.set(xlim=x, ylim=y, **titles)
            self._fill(axes, panel, frames)
        self.show(frames[-1])

    def _fill(self, axes: Axes, panel: Panel, frames: Sequence[int]) -> None:
        request = self._request
        for curve in panel.curves:
            look = curve.look
            (self._lines[curve],) = axes.plot(
                self._scene.x(curve),
                self._scene.y(curve, 0),
                color=look["colour"],
                linewidth=LINE_POINTS * look["width"],
                dashes=look["dashes"] or (None, None),
                alpha=look["opacity"],
                label="_" if curve.role == "model" and panel.title else curve.label,
                # The solid line goes under the dashed ones, so that all show where they coincide.
                zorder=2 + (curve.role == "model" and bool(look["dashes"])),
            )
            if curve.role in ("pinned", "other") and len(request.shown) > 1:
                # It stands for every model, so its sample has no model's colour.
                sample = Line2D([], [])
                sample.update_from(self._lines[curve])
                sample.set_color(INK)
                self._lines[curve].set_label("_")
                axes.add_line(sample)
        draw_marks(request, axes, fixed_marks(request.scenario, request.counter))
        states = [lights_at(request.scenario, request.times[frame]) for frame in frames]
        for colour in states[0]:
            places = sorted({x for state in states for x in state[colour]})
            self._lights.append((colour, Posts(request, axes, colour, places)))

    def show(self, frame: int) -> list[Artist]:
        """Goes to a frame, and returns what moves, from back to front."""
        scene, request = self._scene, self._request
        self.sheet.set_caption(scene.caption(frame))
        state = lights_at(request.scenario, request.times[frame])
        for colour, posts in self._lights:
            posts.move(state[colour])
        for curve, line in self._lines.items():
            line.set_ydata(scene.y(curve, frame))
        titles = [
            self.sheet.title(
                axes, panel.title, *scene.measured(panel, frame), *scene.counted(panel, frame)
            )
            for axes, panel in zip(self.sheet.panels, scene.panels, strict=True)
        ]
        counts = titles if request.counter is not None else []
        lights = (posts.line for _, posts in self._lights)
        moving = [self.sheet.caption, *lights, *self._lines.values(), *counts]
        return sorted(moving, key=lambda artist: artist.zorder)
