"""A whole run, with its scenario, as an NPZ file. Nothing in it is pickled."""

import copyreg
import json
import os
from collections.abc import Mapping
from typing import Any, BinaryIO

import numpy as np

from nlcl_core.base import DEFAULT_LIMITS, Array, InputError, limits, require
from nlcl_core.scenario.posing import problem_of
from nlcl_core.scenario.scenario import Scenario
from nlcl_core.solvers import SOLVER_VERSION, Cells, Context, Solution, Trail, context_of

_FORMAT_VERSION = 1
_ARRAYS = ("t", "density", "inflow", "outflow")
_FACTS = ("time_step", "steps", "seconds", "warnings", "stopped_at")


def to_parts(run: Solution) -> tuple[dict[str, Any], dict[str, Array]]:
    """The facts and arrays from which, with its scenario, a run can be put together again."""
    context = context_of(run)
    arrays = {name: getattr(run, name) for name in _ARRAYS} | {"ahead": context.ahead}
    if context.joined.size:
        arrays["joined"] = context.joined
    if context.mass_time is not None:
        arrays["mass_time"] = context.mass_time
    if context.average is not None:
        arrays["recorded_average"] = context.average
    if context.trail:
        arrays |= context.trail.to_arrays()
    if context.markers:
        arrays |= {"marker_x": context.markers.x, "marker_mass": context.markers.mass}
    return {name: getattr(run, name) for name in _FACTS}, arrays


def from_parts(
    scenario: Scenario, facts: Mapping[str, Any], arrays: Mapping[str, Array]
) -> Solution:
    problem, markers = problem_of(scenario), None
    if "marker_x" in arrays:
        markers = Cells(arrays["marker_x"], arrays["marker_mass"], problem.road.ring)
    stored: dict[str, Any] = {name: arrays[name] for name in _ARRAYS}
    stored |= {name: facts[name] for name in _FACTS}
    stored["warnings"] = tuple(facts["warnings"])
    joined = arrays["joined"] if "joined" in arrays else np.empty((len(stored["t"]), 0))
    trail = Trail.from_arrays(arrays, problem.initial.right)
    return Solution(
        **stored,
        scenario=scenario,
        _context=Context(
            problem,
            arrays["ahead"],
            markers,
            joined,
            trail,
            arrays.get("mass_time"),
            arrays.get("recorded_average"),
        ),
    )


def _pickled(run: Solution) -> tuple[Any, ...]:
    """A scenario's compiled formulas cannot be pickled, so they are made again."""
    if run.scenario is None:
        return object.__new__, (Solution,), vars(run)
    return _unpickled, (run.scenario, *to_parts(run))


def _unpickled(*parts: Any) -> Solution:
    with limits(**dict.fromkeys(DEFAULT_LIMITS, 1e300)):  # the run is there already
        return from_parts(*parts)


copyreg.pickle(Solution, _pickled)


def write_run(run: Solution, file: BinaryIO) -> None:
    assert run.scenario is not None
    facts, arrays = to_parts(run)
    contents: dict[str, Any] = {
        **arrays,
        **{name: getattr(run, name) for name in ("x", "speed", "average", "delay", "queue")},
        "scenario": json.dumps(run.scenario.to_dict()),
        "facts": json.dumps({"format": _FORMAT_VERSION, "solver": SOLVER_VERSION, **facts}),
    }
    np.savez(file, **contents)


def _read_run(file: BinaryIO) -> Solution:
    with np.load(file, allow_pickle=False) as stored:
        size = sum(member.file_size for member in stored.zip.infolist())
        require("values", size / 32, key="file", remedy="Raise the limit to open it.")
        facts = json.loads(str(stored["facts"]))
        if facts["format"] > _FORMAT_VERSION:
            raise InputError(f"This run has the newer format {facts['format']}. Upgrade nlcl.")
        return from_parts(Scenario(**json.loads(str(stored["scenario"]))), facts, stored)


def load_run(path: str | os.PathLike[str]) -> Solution:
    """Open an NPZ file that the dashboard or `nlcl run` wrote."""
    try:
        with open(path, "rb") as file:
            try:
                return _read_run(file)
            except (InputError, MemoryError):
                raise
            except Exception:  # zipfile and numpy have many kinds of error for a damaged header
                raise InputError(f"{path} is damaged, or is not a run saved by nlcl.") from None
    except OSError as error:
        raise InputError(f"Cannot read {os.fspath(path)}: {error.strerror}.") from None
