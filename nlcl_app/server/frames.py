"""The answer to the browser's main request: frames of some models, packed."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from nlcl_app.server.description import describe_runs, describe_scenario
from nlcl_app.server.packing import Packet
from nlcl_app.server.roadside import describe_roadside
from nlcl_app.styles import QUANTITIES
from nlcl_app.workbench import SERIES, Task, quantity_in, series_scenario
from nlcl_core import Scenario, Solution
from nlcl_core.base import Array, finite, one_of
from nlcl_core.scenario import CHOICES, NONLOCAL_MODELS, problem_of
from nlcl_core.solvers import averages, context_of, density_range, nearest_frame
from nlcl_core.studies import CARS, car_labels, follow_cars, sweep_measures

_DRAFT_CELLS = 500


def pack_frames(scenario: Scenario, wish: Mapping[str, Any], task: Task) -> bytes:
    """`wish` names the series and the quantity, and asks for `all` frames or the one at `t`."""
    names = list(dict.fromkeys(one_of(name, "series", SERIES) for name in wish.get("series", [])))
    show = one_of(wish.get("show", "density"), "show", QUANTITIES)
    frame = None
    if names and not wish.get("all") and show == "density":
        t = None if wish.get("t") is None else finite(wish["t"], "t")
        frame = nearest_frame(problem_of(scenario).times, t)
    solved = _draft(scenario, frame) if wish.get("draft") else scenario
    cases = [series_scenario(solved, name) for name in names]
    runs = dict(zip(names, task.solve_all(cases, keep=solved is scenario), strict=True))
    header: dict[str, Any] = {
        "scenario": {key: value for key, value in scenario.to_dict().items() if key != "initial"},
        "draft": solved is not scenario,
        "show": show,
        "frame": frame,
        "series": {},
        "roadside": describe_roadside(scenario, runs, wish),
        **describe_scenario(scenario),
    }
    if runs:
        first = runs[names[0]]
        header["grid"] = {"first": first.x[0], "dx": first.dx, "cells": len(first.x)}
    if models := {name: run for name, run in runs.items() if name in CHOICES["model"]}:
        header["facts"] = describe_runs(models)
    packet, fields = Packet(), {}
    for name, run in runs.items():
        task.checkpoint()
        with_cars = bool(wish.get("cars")) and name in NONLOCAL_MODELS
        entry, fields[name] = _series(packet, run, frame, show, with_cars=with_cars)
        if wish.get("measures"):
            entry |= sweep_measures(run, wish.get("counter"))
        header["series"][name] = entry
    for name in {"velocity", "density"} & set(runs) if "general" in runs else ():
        header["series"][name] |= _difference(fields[name], fields["general"], runs[name].dx)
    task.checkpoint()
    return packet.finish(header)


def _draft(scenario: Scenario, frame: int | None) -> Scenario:
    """A coarser scenario, which ends at the one frame that is wanted. Or this one, if coarse."""
    dx = (scenario.x_max - scenario.x_min) / _DRAFT_CELLS
    if dx <= 1.5 * scenario.dx or not isinstance(scenario.time_step, str):
        return scenario
    if frame is None:
        return scenario.replace(dx=dx)
    t_end = scenario.t_end * max(frame, 1) / (scenario.frames - 1)
    return scenario.replace(dx=dx, t_end=t_end, frames=2)


def _series(
    packet: Packet, run: Solution, frame: int | None, show: str, *, with_cars: bool
) -> tuple[dict[str, Any], Array]:
    """Packs all frames, or else the first and one more. Also returns the quantity in all frames."""
    last = len(run.t) - 1
    frames = range(last + 1) if frame is None else sorted({0, min(frame, last)})
    encode = packet.levels if frame is None else packet.floats
    average = averages(run, frames) if with_cars else None
    values = quantity_in(run, show, frames, average)
    whole = run.density if show == "density" else values
    low, high = density_range(run) if show == "density" else (whole.min(), whole.max())
    entry = {"last": last, "y": encode(values), "low": low, "high": high}
    if average is not None:
        labels = car_labels(run, CARS)
        paths, speed = follow_cars(run, labels, frames, average), context_of(run).laws.speed
        entry["cars"] = {
            "behind": int((labels < 0).sum()),
            "mass": labels[1] - labels[0] if len(labels) > 1 else 0,
            "fastest": speed.high,
            **{name: encode(getattr(paths, name).T) for name in ("x", "speed", "average")},
        }
    return entry, whole


def _difference(special: Array, general: Array, dx: float) -> dict[str, Any]:
    frames = min(len(special), len(general))  # a run that blew up has fewer
    gap = special[:frames] - general[:frames]
    np.abs(gap, out=gap)
    return {"l1": gap.sum(axis=1) * dx, "widest_gap": gap.max()}
