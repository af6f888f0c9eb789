"""What the Compare view shows, in the scenario's units: for a figure, a GIF and an HTML page."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from nlcl_app.exports.captions import caption, model_title, pin_label
from nlcl_app.exports.measures import measure_lines
from nlcl_app.exports.request import Request
from nlcl_app.exports.units import number
from nlcl_app.styles import STYLES
from nlcl_app.workbench import OTHER_METHOD, warnings_of
from nlcl_core import Solution
from nlcl_core.base import Array
from nlcl_core.solvers import FRAMES_KEPT, nearest_frame
from nlcl_core.studies import road_measures

FAINT = "#9a9fa8"


@dataclass(frozen=True, eq=False)
class Curve:
    role: str  # start, pinned, local, other (method) or model
    model: str
    label: str
    run: Solution

    @property
    def look(self) -> dict[str, Any]:
        """Its width is in those of a model's line, and its dashes are in its own width."""
        style = STYLES[self.model]
        usual = {"colour": style.colour, "width": 1.0, "dashes": (), "opacity": 1.0}
        by_role: dict[str, dict[str, Any]] = {
            "start": {"colour": FAINT, "width": 0.45},
            "pinned": {"width": 2.2, "opacity": 0.3},
            "local": {"width": 0.65, "dashes": style.dashes},
            "other": {"width": 0.45},
            "model": {"dashes": style.dashes},
        }
        return usual | by_role[self.role]


@dataclass(frozen=True, eq=False)
class Panel:
    title: str
    curves: list[Curve]


class Scene:
    def __init__(self, request: Request, *, is_film: bool = False) -> None:
        self.request, self._is_film = request, is_film
        self._runs = request.models(extras=True)
        self._items = caption(request.scenario)
        groups = [request.shown] if request.overlay else [(model,) for model in request.shown]
        self.panels = [self._panel(models) for models in groups]
        self.curves = [curve for panel in self.panels for curve in panel.curves]
        self._counts = {
            curve.model: request.count(curve.run, request.counter)
            for curve in self.curves
            if request.counter is not None and curve.role in ("model", "local")
        }

    def _panel(self, models: tuple[str, ...]) -> Panel:
        request, runs, scenario = self.request, self._runs, self.request.scenario
        first = "general" if "general" in models else models[0]
        curves = [Curve("start", first, "t = 0", runs[first])]
        if pinned := request.pinned:
            label = pin_label(pinned, scenario)
            curves += [
                Curve("pinned", m, label, request.solve(pinned.replace(model=m))) for m in models
            ]
        if "local" in runs and "local" not in models:
            curves.append(Curve("local", "local", STYLES["local"].label, runs["local"]))
        for model in models:
            if (other := runs.get(model + OTHER_METHOD)) and other.scenario:
                curves.append(Curve("other", model, STYLES[other.scenario.method].label, other))
        curves += [Curve("model", m, model_title(scenario, m), runs[m]) for m in models]
        return Panel("" if request.overlay else model_title(scenario, first), curves)

    def x(self, curve: Curve) -> Array:
        return curve.run.x * self.request.scales.factor("length")

    def y(self, curve: Curve, frame: int) -> Array:
        """A run that blew up has no later frame, so its last one stands in."""
        request, run = self.request, curve.run
        if curve.role == "pinned":
            frame = nearest_frame(run.t, request.times[frame])
        frame = 0 if curve.role == "start" else min(frame, len(run.t) - 1)
        return request.curve(run, frame) * request.scales.factor(request.show)

    def caption(self, frame: int) -> list[str]:
        request = self.request
        if not self._is_film:
            return [moment(request, request.times[frame]), *self._items]
        # A fixed number of decimals keeps the words from jumping about.
        times = request.times * request.scales.factor("time")
        decimals = max(0, 2 - int(np.floor(np.log10(times[-1]))))
        return [
            f"t = {times[frame]:.{decimals}f} {request.scales.symbol('time')}".strip(),
            *self._items,
        ]

    def counted(self, panel: Panel, frame: int) -> list[str]:
        """The counter's reading, a line for each model."""
        scales, lines = self.request.scales, []
        curves = [c for role in ("model", "local") for c in panel.curves if c.role == role]
        for curve in curves if self._counts else ():
            last = min(frame, len(curve.run.t) - 1)
            passed, flow = (values[last] for values in self._counts[curve.model])
            mass = number(round(passed * scales.factor("count"), 1 if scales.real else 3))
            rate = number(round(flow * scales.factor("flux"), 0 if scales.real else 3))
            is_titled = panel.title and curve.role == "model"
            name = "" if is_titled else f"{STYLES[curve.model].label}: "
            lines.append(f"{name}passed {mass}, flow {rate} {scales.symbol('flux')}".strip())
        return lines

    def measured(self, panel: Panel, frame: int) -> list[str]:
        """Delay, queue and travel time for each model. A film goes without."""
        curves, lines = [curve for curve in panel.curves if curve.role == "model"], []
        for curve in () if self._is_film else curves:
            own = measure_lines(road_measures(curve.run), frame, self.request.scales)
            if own and not panel.title:
                own = [f"{STYLES[curve.model].label}: {own[0]}", ", ".join(own[1:])]
            lines += own
        return lines

    def notes(self) -> list[str]:
        names = {"pinned": "{} (pinned)", "other": "{} (by the other method)"}
        runs = {names.get(c.role, "{}").format(STYLES[c.model].label): c.run for c in self.curves}
        return run_notes(self.request, runs)


def moment(request: Request, t: float) -> str:
    return f"t = {request.scales.text('time', t)}"


def run_notes(request: Request, runs: dict[str, Solution]) -> list[str]:
    """The warnings of runs by name. A run that stopped also says which frame stands in."""
    stops = [
        f"{name}: the run blew up at {moment(request, run.stopped_at)}, and its frames end at "
        f"{moment(request, run.t[-1])}."
        for name, run in runs.items()
        if run.stopped_at is not None
    ]
    return stops + [text for text in warnings_of(runs) if not text.endswith(FRAMES_KEPT)]


def axis_ranges(request: Request, curves: Iterable[Array]) -> tuple[list[float], list[float]]:
    """The zoom, or else the window and a range that holds the curves, all in shown units."""
    across, up = request.scales.factor("length"), request.scales.factor(request.show)
    if zoom := request.zoom:
        return [across * end for end in zoom[:2]], [up * end for end in zoom[2:]]
    low, high = 0.0, 0.01 * up
    for values in curves:
        known = values[np.isfinite(values)]
        low, high = known.min(initial=low), known.max(initial=high)
    top = max(1.05 * high, up * (request.show == "density"))
    return [across * request.scenario.x_min, across * request.scenario.x_max], [low, top]
