"""The answer to the browser's main request: frames of some models, packed."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from nlcl_app.server.description import describe_runs, describe_scenario
from nlcl_app.server.packing import Packet
from nlcl_app.server.roadside import describe_roadside
from nlcl_app.styles import QUANTITIES
from nlcl_app.workbench import SERIES, Task, quantity_in, series_scenario
from nlcl_core import Scenario, Solution
from nlcl_core.base import Array, finite, one_of, require
from nlcl_core.scenario import CHOICES, NONLOCAL_MODELS, model_keys
from nlcl_core.solvers import TOO_COARSE, averages, context_of, density_range, nearest_frame
from nlcl_core.studies import CARS, car_labels, car_mass, follow_cars, sweep_measures

DRAFT_CELLS = 400


@dataclass(frozen=True)
class Order:
    """What a request wants of each run."""

    wish: Mapping[str, Any]
    series: list[str]
    show: str
    frame: int | None  # or all

    @classmethod
    def of(cls, scenario: Scenario, wish: Mapping[str, Any]) -> "Order":
        """`wish` names the series and the quantity, and asks for `all` frames or the one at `t`."""
        series = dict.fromkeys(one_of(name, "series", SERIES) for name in wish.get("series", []))
        show, frame = one_of(wish.get("show", "density"), "show", QUANTITIES), None
        if is_for_one_frame(wish):
            t = None if wish.get("t") is None else finite(wish["t"], "t")
            require("frames", scenario.frames, key="frames", remedy="Use fewer frames.")
            frame = nearest_frame(np.linspace(0, scenario.t_end, scenario.frames), t)
        return cls(wish, list(series), show, frame)


def is_for_one_frame(wish: Mapping[str, Any]) -> bool:
    """Speed and flux come whole, since their axis needs every frame. A draft does without."""
    suffices = wish.get("draft") or wish.get("show", "density") == "density"
    return bool(wish.get("series") and suffices and not wish.get("all"))


def pack_frames(wish: Mapping[str, Any], task: Task) -> bytes:
    scenario = Scenario(**wish["scenario"])
    order, packet = Order.of(scenario, wish), Packet()
    is_draft = wish.get("draft") and draft_width(scenario, DRAFT_CELLS) != scenario.dx
    solved = draft_of(scenario, order.frame, DRAFT_CELLS) if is_draft else scenario
    cases = [series_scenario(solved, name) for name in order.series]
    runs = task.solve_drafts(task.plan_drafts(cases)) if is_draft else task.solve_all(cases)
    header = picture(scenario, runs, order, packet, task, is_draft=bool(is_draft))
    return packet.finish(header)


def draft_width(scenario: Scenario, cells: int) -> float:
    """A grid that is coarse already stays, and so does one whose time step is given."""
    dx = (scenario.x_max - scenario.x_min) / cells
    return dx if dx > 1.5 * scenario.dx and isinstance(scenario.time_step, str) else scenario.dx


def draft_of(scenario: Scenario, frame: int | None, cells: int, **changes: Any) -> Scenario:
    """A coarser scenario, which ends at the one frame that is wanted."""
    if frame is not None:
        changes |= {"t_end": scenario.t_end * max(frame, 1) / (scenario.frames - 1), "frames": 2}
    return scenario.replace(dx=draft_width(scenario, cells), **changes)


def picture(
    scenario: Scenario,
    solutions: list[Solution],
    order: Order,
    packet: Packet,
    task: Task,
    *,
    is_draft: bool,
) -> dict[str, Any]:
    """The header that assets/js/data/picture.js reads. Its rows go into the packet."""
    runs = dict(zip(order.series, solutions, strict=True))
    # A counter needs the scenario's own frames, which a draft may lack.
    wish = {key: value for key, value in order.wish.items() if not is_draft or key != "counter"}
    header: dict[str, Any] = {
        "scenario": {key: value for key, value in model_keys(scenario).items() if key != "initial"},
        "draft": is_draft,
        "show": order.show,
        "frame": order.frame,
        "series": {},
        "roadside": describe_roadside(
            scenario, runs, wish, is_complete=not is_draft and order.frame is None
        ),
        **describe_scenario(scenario),
    }
    if solutions:
        first = solutions[0]
        assert first.scenario is not None
        header["grid"] = {"first": first.x[0], "dx": first.dx, "cells": len(first.x)}
        header["pace"] = (first.scenario.frames - 1) / (scenario.frames - 1)  # rows a frame
    if models := {name: run for name, run in runs.items() if name in CHOICES["model"]}:
        header["facts"] = facts = describe_runs(models)
        if is_draft:  # its grid is not the user's
            facts["warnings"] = [text for text in facts["warnings"] if TOO_COARSE not in text]
    fields = {}
    for name, run in runs.items():
        task.checkpoint()
        with_cars = bool(wish.get("cars")) and name in NONLOCAL_MODELS
        entry, fields[name] = _series(packet, run, order, is_draft=is_draft, with_cars=with_cars)
        reached = run.t[-1] / scenario.t_end if run.stopped_at is not None else 1
        entry["last"] = round(reached * (scenario.frames - 1))
        if wish.get("measures"):
            entry |= sweep_measures(run, wish.get("counter"))
        header["series"][name] = entry
    for name in {"velocity", "density"} & set(runs) if "general" in runs else ():
        header["series"][name] |= _difference(fields[name], fields["general"], runs[name], scenario)
    task.checkpoint()
    return header


def _series(
    packet: Packet, run: Solution, order: Order, *, is_draft: bool, with_cars: bool
) -> tuple[dict[str, Any], Array]:
    """Packs all frames, or else the first and one more. Also returns the quantity in all frames."""
    last, frame, show = len(run.t) - 1, order.frame, order.show
    frames = range(last + 1) if frame is None else sorted({0, min(frame, last)})
    encode = packet.levels if frame is None else packet.floats
    average = averages(run, frames) if with_cars else None
    values = quantity_in(run, show, frames, average)
    whole = run.density if show == "density" else values
    low, high = density_range(run) if show == "density" else (whole.min(), whole.max())
    entry = {"y": (packet.levels if is_draft else encode)(values), "low": low, "high": high}
    if average is not None:
        labels = car_labels(run, CARS)
        paths, speed = follow_cars(run, labels, frames, average), context_of(run).laws.speed
        entry["cars"] = {
            "behind": int((labels < 0).sum()),
            "mass": car_mass(run, CARS),
            "fastest": speed.high,
            **{name: encode(getattr(paths, name).T) for name in ("x", "speed", "average")},
        }
    return entry, whole


def _difference(special: Array, general: Array, run: Solution, shown: Scenario) -> dict[str, Any]:
    rows = min(len(special), len(general))  # a run that blew up has fewer
    gap = special[:rows] - general[:rows]
    np.abs(gap, out=gap)
    l1 = gap.sum(axis=1) * run.dx
    if rows > 2 and run.scenario and run.scenario.frames != shown.frames:
        l1 = np.interp(np.linspace(0, shown.t_end, shown.frames), run.t[:rows], l1)
    return {"l1": l1, "widest_gap": gap.max()}
