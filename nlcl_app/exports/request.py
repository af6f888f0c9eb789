"""What an export is to show, and how to get the runs for it."""

import json
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol, Self, TypeVar

import numpy as np

from nlcl_app.exports.units import Scales
from nlcl_app.settings import MOST_STUDY_VALUES
from nlcl_app.styles import QUANTITIES
from nlcl_app.workbench import OTHER_METHOD, quantity_in, series_scenario
from nlcl_core import Convergence, LocalLimit, Scenario, Solution, Sweep
from nlcl_core.base import Array, InputError, finite, one_of
from nlcl_core.scenario import NONLOCAL_MODELS, SCREEN_KEYS
from nlcl_core.solvers import nearest_frame
from nlcl_core.studies import convergence_so_far, local_limit_so_far, run_sweep

WIDTHS = {"full": 7.2, "column": 3.5}  # in inches: a journal's page, and one of its two columns
_Study = TypeVar("_Study", Sweep, Convergence, LocalLimit)


class Solver(Protocol):
    def solve(self, scenario: Scenario, /) -> Solution: ...

    def checkpoint(self) -> None: ...


def as_list(values: object) -> list[float]:
    return [finite(value, "values") for value in _short_list(values, "values")]


@dataclass(frozen=True)
class Request:
    scenario: Scenario
    solve: Callable[[Scenario], Solution] = Scenario.solve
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
    methods: tuple[str, ...] | None = None
    width: str = "full"
    real_units: bool = False  # of tables; figures always have the scenario's units
    warnings: list[str] = field(default_factory=list)  # of the studies made so far

    @classmethod
    def from_screen(cls, scenario: Scenario, wish: Mapping[str, Any], solver: Solver) -> Self:
        """`wish["screen"]` holds a link's screen keys. The rest of `wish` gives what it lacks."""
        if isinstance(screen := wish.get("screen"), dict):
            texts = {key: str(screen.get(key, usual)) for key, usual in SCREEN_KEYS.items()}
            wish = {**wish, **_read_screen(scenario, texts, str(wish.get("subject")))}
        zoom, hidden = as_list(wish.get("zoom", [])), _short_list(wish.get("hide", []), "hide")
        methods = wish.get("methods")
        return cls(
            scenario,
            solve=solver.solve,
            checkpoint=solver.checkpoint,
            t=None if wish.get("t") is None else finite(wish["t"], "t"),
            show=one_of(wish.get("show", "density"), "show", QUANTITIES),
            overlay=bool(wish.get("overlay")),
            local=bool(wish.get("local")),
            both=bool(wish.get("both")),
            shown=tuple(m for m in NONLOCAL_MODELS if m not in hidden) or NONLOCAL_MODELS,
            pinned=_pinned(wish.get("pinned")),
            zoom=tuple(zoom) if len(zoom) == 4 and zoom[0] < zoom[1] and zoom[2] < zoom[3] else (),
            counter=None if wish.get("counter") is None else finite(wish["counter"], "counter"),
            parameter=str(wish.get("parameter", "epsilon")),
            values=tuple(_short_list(wish.get("values", []), "values")),
            methods=None if methods is None else tuple(_short_list(methods, "methods")),
            width=one_of(wish.get("width", "full"), "width", WIDTHS),
            real_units=bool(wish.get("real_units")),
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

    def sweep(self) -> Sweep:
        study = run_sweep(self.scenario, self.parameter, self.values, self.solve, self.counter)
        return self._heeded(study)

    def convergence(self) -> Convergence:
        *_, study = convergence_so_far(self.scenario, self.values, self.solve, self.methods)
        return self._heeded(study)

    def local_limit(self) -> LocalLimit:
        *_, study = local_limit_so_far(self.scenario, self.values, self.solve)
        return self._heeded(study)

    def _heeded(self, study: _Study) -> _Study:
        self.warnings.extend(study.warnings)
        return study


def _read_screen(scenario: Scenario, screen: Mapping[str, str], subject: str) -> dict[str, Any]:
    # The page is slow to import, and `nlcl run` seldom needs it.
    from nlcl_app.page.views.lists import study_methods, study_values

    return {
        "t": screen["t"] or None,
        "show": screen["show"],
        **{key: screen[key] in ("1", "true") for key in ("overlay", "local", "both")},
        "hide": [name for name in NONLOCAL_MODELS if name in re.findall(r"\w+", screen["hide"])],
        "pinned": _json(screen["pin"]) if subject == "compare" else None,
        "zoom": _numbers(screen["zoom"]) if subject == "compare" else [],
        "counter": screen["counter"] or None,
        "parameter": screen["sweep"],
        "values": study_values(subject.removesuffix("-curves"), scenario, screen),
        "methods": study_methods(screen),
        "width": screen["width"],
    }


def _json(pin: str) -> object:
    try:
        return json.loads(pin or "null")
    except (ValueError, RecursionError):
        return None  # the page, too, draws no pin that it cannot read


def _numbers(zoom: str) -> list[float]:
    try:
        ends = [float(end) for end in zoom.split(",")]
    except ValueError:
        return []  # nor such a zoom
    return ends if len(ends) == 4 and all(map(math.isfinite, ends)) else []


def _pinned(keys: object) -> Scenario | None:
    try:
        return Scenario(**keys) if isinstance(keys, dict) else None
    except InputError as error:
        raise InputError(f"The pinned curves cannot be drawn. {error}", "pin") from None


def _short_list(values: object, key: str) -> list[Any]:
    if not isinstance(values, list) or len(values) > MOST_STUDY_VALUES:
        raise InputError(f"Give a list of at most {MOST_STUDY_VALUES} values.", key)
    return values
