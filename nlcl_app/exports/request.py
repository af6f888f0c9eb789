"""What an export is to show, and how to get the runs for it."""

import json
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol, Self

import numpy as np

from nlcl_app.exports.units import Scales
from nlcl_app.settings import MOST_STUDY_VALUES
from nlcl_app.styles import QUANTITIES
from nlcl_app.workbench import OTHER_METHOD, quantity_in, series_scenario
from nlcl_core import Scenario, Solution, Sweep
from nlcl_core.base import Array, InputError, finite, one_of
from nlcl_core.scenario import NONLOCAL_MODELS, SCREEN_KEYS, number_for, place_on
from nlcl_core.solvers import nearest_frame
from nlcl_core.studies import run_sweep

WIDTHS = {"full": 7.2, "column": 3.5}  # in inches: a journal's page, and one of its two columns


class Solver(Protocol):
    def solve(self, scenario: Scenario, /) -> Solution: ...

    def checkpoint(self) -> None: ...


@dataclass(frozen=True)
class Request:
    scenario: Scenario
    solver: Callable[[Scenario], Solution] = Scenario.solve
    checkpoint: Callable[[], None] = lambda: None
    t: float | None = None
    show: str = "density"
    overlay: bool = False
    local: bool = False
    both: bool = False
    shown: tuple[str, ...] = NONLOCAL_MODELS  # the models that are not hidden
    pinned: Scenario | None = None
    zoom: tuple[float, ...] = ()  # x from, x to, y from, y to
    counter: float | None = None
    parameter: str = "epsilon"
    values: tuple[Any, ...] = ()
    screen: Mapping[str, str] = field(default_factory=lambda: SCREEN_KEYS)  # a study reads it
    width: str = "full"
    real_units: bool = False  # of tables; figures always have the scenario's units
    with_warnings: bool = False  # in tables; figures always have them
    warnings: list[str] = field(default_factory=list)  # about the screen, and from studies made
    _run_warnings: list[str] = field(default_factory=list)

    @classmethod
    def from_screen(cls, scenario: Scenario, wish: Mapping[str, Any], solver: Solver) -> Self:
        """`wish["screen"]` holds a link's screen keys. The rest of `wish` gives what it lacks."""
        warnings: list[str] = []
        texts = dict(SCREEN_KEYS)
        if isinstance(screen := wish.get("screen"), dict):
            texts = {key: str(screen.get(key, usual)) for key, usual in SCREEN_KEYS.items()}
            wish = {**wish, **_read_screen(scenario, texts, str(wish.get("subject")), warnings)}
        hidden = _short_list(wish.get("hide", []), "hide")
        return cls(
            scenario,
            solver=solver.solve,
            checkpoint=solver.checkpoint,
            t=None if wish.get("t") is None else number_for(scenario, wish["t"], "t"),
            show=one_of(wish.get("show", "density"), "show", QUANTITIES),
            overlay=bool(wish.get("overlay")),
            local=bool(wish.get("local")),
            both=bool(wish.get("both")),
            shown=tuple(m for m in NONLOCAL_MODELS if m not in hidden) or NONLOCAL_MODELS,
            pinned=_pinned(wish.get("pinned")),
            zoom=_as_zoom(wish["zoom"]) if wish.get("zoom") else (),
            counter=None if wish.get("counter") is None else finite(wish["counter"], "counter"),
            parameter=str(wish.get("parameter", "epsilon")),
            values=tuple(_short_list(wish.get("values", []), "values")),
            screen=texts,
            width=one_of(wish.get("width", "full"), "width", WIDTHS),
            real_units=bool(wish.get("real_units")),
            with_warnings=bool(wish.get("with_warnings")),
            warnings=warnings,
        )

    @cached_property
    def scales(self) -> Scales:
        return Scales(self.scenario)

    @cached_property
    def times(self) -> Array:
        return np.linspace(0, self.scenario.t_end, self.scenario.frames)

    @property
    def frame(self) -> int:
        return nearest_frame(self.times, self.t)

    def solve(self, scenario: Scenario) -> Solution:
        run = self.solver(scenario)
        self._run_warnings.extend(run.warnings)
        return run

    def all_warnings(self) -> list[str]:
        """Each once, of the screen and of every study and run made so far."""
        said = list(dict.fromkeys(self.warnings))
        for warning in self._run_warnings:
            if not any(warning in text for text in said):  # a study names the runs it warns of
                said.append(warning)
        return said

    def models(self, *, extras: bool = False) -> dict[str, Solution]:
        """The shown models' runs; with `extras`, also those that the screen lays over them."""
        names = list(self.shown)
        if extras:
            names += ["local"] * (self.local or self.scenario.model == "local")
            names += [model + OTHER_METHOD for model in self.shown if self.both]
        return {name: self.solve(series_scenario(self.scenario, name)) for name in names}

    def curve(self, run: Solution, frame: int) -> Array:
        """The quantity shown in one frame; NaN if the run blew up before it."""
        if frame >= len(run.t):
            return np.full(len(run.x), np.nan)
        values: Array = quantity_in(run, self.show, [frame], None)[0]
        return values

    def count(self, run: Solution, place: float) -> tuple[Array, Array]:
        """The mass that has passed by each frame, and its mean flow since the frame before."""
        passed = np.full(len(self.times), np.nan)
        passed[: len(run.t)] = run.passed(place)
        flow = np.diff(passed) / np.diff(self.times)
        return passed, np.append(flow[0], flow)

    def sweep(self) -> Sweep:
        study = run_sweep(self.scenario, self.parameter, self.values, self.solve_all, self.counter)
        self.warnings.extend(study.warnings)
        return study

    def solve_all(self, scenarios: Sequence[Scenario]) -> list[Solution]:
        return [self.solve(scenario) for scenario in scenarios]


def _read_screen(
    scenario: Scenario, screen: Mapping[str, str], subject: str, warnings: list[str]
) -> dict[str, Any]:
    """As the page does, it leaves out a pin, a zoom or a counter that makes no sense."""
    # The page is slow to import, and `nlcl run` seldom needs it.
    from nlcl_app.page.views.lists import study_values

    view = subject.partition("-")[0]

    def optional(key: str, read: Callable[[str], object]) -> object:
        try:
            return read(screen[key]) if screen[key] else None
        except (ValueError, RecursionError) as error:
            warnings.append(f"The {key} is left out. {getattr(error, 'reason', 'It is damaged.')}")
            return None

    def on_road(place: str) -> float | None:
        return place_on(scenario, place, "counter") if place else None

    is_measured = view in ("sweep", "counter")  # then another place would give other numbers
    return {
        "t": screen["t"] or None,
        "show": screen["show"],
        **{key: screen[key] in ("1", "true") for key in ("overlay", "local", "both")},
        "hide": [name for name in NONLOCAL_MODELS if name in re.findall(r"\w+", screen["hide"])],
        "pinned": optional("pin", json.loads) if subject == "compare" else None,
        "zoom": optional("zoom", _as_zoom) if subject == "compare" else None,
        "counter": on_road(screen["counter"]) if is_measured else optional("counter", on_road),
        "parameter": screen["sweep"],
        "values": study_values(view, scenario, screen) if view == "sweep" else [],
        "width": screen["width"],
    }


def _as_zoom(given: object) -> tuple[float, ...]:
    parts = given.split(",") if isinstance(given, str) else given
    ends = tuple(finite(end, "zoom") for end in parts) if isinstance(parts, list | tuple) else ()
    if not (len(ends) == 4 and ends[0] < ends[1] and ends[2] < ends[3]):
        raise InputError("Give four numbers: x from, x to, y from, y to.", "zoom")
    return ends


def _pinned(keys: object) -> Scenario | None:
    try:
        return Scenario(**keys) if isinstance(keys, dict) else None
    except InputError as error:
        raise InputError(f"The pinned curves cannot be drawn. {error}", "pin") from None


def _short_list(values: object, key: str) -> list[Any]:
    if not isinstance(values, list) or len(values) > MOST_STUDY_VALUES:
        raise InputError(f"Give a list of at most {MOST_STUDY_VALUES} values.", key)
    return values
