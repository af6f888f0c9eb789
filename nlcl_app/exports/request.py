"""What an export is to show, and how to get the runs for it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from nlcl_app.settings import MOST_STUDY_VALUES
from nlcl_app.styles import QUANTITIES
from nlcl_app.workbench import OTHER_METHOD, Task, quantity_in, series_scenario
from nlcl_core import Convergence, LocalLimit, Scenario, Solution, Sweep
from nlcl_core.base import Array, InputError, finite, one_of
from nlcl_core.scenario import NONLOCAL_MODELS
from nlcl_core.solvers import nearest_frame
from nlcl_core.studies import convergence_so_far, local_limit_so_far, run_sweep


def as_list(values: object) -> list[float]:
    if not isinstance(values, list) or len(values) > MOST_STUDY_VALUES:
        raise InputError(f"Give a list of at most {MOST_STUDY_VALUES} numbers.", "values")
    return [finite(value, "values") for value in values]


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
    pinned: Scenario | None = None
    zoom: tuple[float, ...] = ()  # x from, x to, y from, y to
    parameter: str = "epsilon"
    values: tuple[float, ...] = ()

    @classmethod
    def from_screen(cls, scenario: Scenario, wish: Mapping[str, Any], task: Task) -> "Request":
        zoom = tuple(as_list(wish.get("zoom", [])))
        return cls(
            scenario,
            solve=task.solve,
            checkpoint=task.checkpoint,
            t=None if wish.get("t") is None else finite(wish["t"], "t"),
            show=one_of(wish.get("show", "density"), "show", QUANTITIES),
            overlay=bool(wish.get("overlay")),
            local=bool(wish.get("local")),
            both=bool(wish.get("both")),
            pinned=Scenario(**wish["pinned"]) if isinstance(wish.get("pinned"), dict) else None,
            zoom=zoom if len(zoom) == 4 else (),
            parameter=str(wish.get("parameter", "epsilon")),
            values=tuple(as_list(wish.get("values", []))),
        )

    @property
    def times(self) -> Array:
        return np.linspace(0, self.scenario.t_end, self.scenario.frames)

    @property
    def frame(self) -> int:
        return nearest_frame(self.times, self.t)

    def models(self, *, extras: bool = False) -> dict[str, Solution]:
        """The three models' runs; with `extras`, also those that the screen lays over them."""
        names = list(NONLOCAL_MODELS)
        if extras:
            names += ["local"] * (self.local or self.scenario.model == "local")
            names += [model + OTHER_METHOD for model in NONLOCAL_MODELS if self.both]
        return {name: self.solve(series_scenario(self.scenario, name)) for name in names}

    def curve(self, run: Solution, frame: int) -> Array:
        """The quantity shown in one frame; NaN if the run blew up before it."""
        if frame >= len(run.t):
            return np.full(len(run.x), np.nan)
        values: Array = quantity_in(run, self.show, [frame], None)[0]
        return values

    def sweep(self) -> Sweep:
        return run_sweep(self.scenario, self.parameter, self.values, self.solve)

    def convergence(self) -> Convergence:
        return list(convergence_so_far(self.scenario, self.values, self.solve))[-1]

    def local_limit(self) -> LocalLimit:
        return list(local_limit_so_far(self.scenario, self.values, self.solve))[-1]
