"""One replay of a recording, with the values as they are given."""

from dataclasses import dataclass

import numpy as np

from nlcl_core.base import Array, InputError, Progress, within
from nlcl_core.measured import Traffic
from nlcl_core.scenario import Scenario
from nlcl_core.studies.fitting.parts import UNSOLVABLE, split
from nlcl_core.studies.fitting.result import cautions
from nlcl_core.studies.fitting.unknowns import Family, choices_in

_DRAFT_CELLS = 20
_USUAL_SPEED = 80.0  # km/h


@dataclass(frozen=True, eq=False)
class Replay:
    values: dict[str, float]  # of every name that a fit could vary
    predicted: Array
    error: dict[str, float]  # of "model" and "interpolation", as in a Fit
    training_error: dict[str, float]
    held_out_from: float
    warnings: tuple[str, ...]
    traffic: Traffic
    scenario: Scenario


def replay(
    traffic: Traffic,
    scenario: Scenario,
    speed: object,
    jam_density: object,
    hold_out: object,
    progress: Progress,
    *,
    draft: bool = False,
) -> Replay:
    """Both parts, each from its own first profile. A draft has a coarse grid.

    A speed or a jam density that is neither given nor in the scenario's units is a first guess.
    """
    parts = split(traffic, hold_out)
    family, cells = Family(scenario, parts[0]), parts[0].finest_grid()
    guess = {"speed": _USUAL_SPEED, "jam_density": float(f"{1.2 * np.nanmax(traffic.density):.2g}")}
    values = guess | family.values
    if speed not in (None, ""):
        values["speed"] = within(speed, "speed", 1, 400)
    if jam_density not in (None, ""):
        values["jam_density"] = within(jam_density, "jam_density", 1e-3, 1e9)
    candidate, grid = family.candidate(values), _DRAFT_CELLS if draft else cells
    pair = [part.replay(candidate, grid, progress) for part in parts]
    if not np.isfinite(predicted := np.concatenate(pair)).all():
        raise InputError(UNSOLVABLE, "v1")
    training, held_out = (
        {"model": part.error(own), "interpolation": part.error(part.interpolated())}
        for part, own in zip(parts, pair, strict=True)
    )
    on_section = family.on_section(values, traffic, cells)
    return Replay(
        values={name: values[name] for name in choices_in(family.scenario)},
        predicted=predicted,
        error=held_out,
        training_error=training,
        held_out_from=float(parts[1].t[0]),
        warnings=tuple(cautions(traffic, parts, on_section, cells)),
        traffic=traffic,
        scenario=on_section,
    )
