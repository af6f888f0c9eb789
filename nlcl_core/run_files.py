"""A whole run, with its scenario, as an NPZ file. Nothing in it is pickled."""

import json
import os
import zipfile
import zlib
from typing import Any, BinaryIO

import numpy as np

from nlcl_core.cells import Cells
from nlcl_core.errors import InputError
from nlcl_core.scenario import Scenario, problem_of
from nlcl_core.size_limits import require
from nlcl_core.solution import Context, Solution, context_of
from nlcl_core.solver import SOLVER_VERSION

_FORMAT_VERSION = 1
_ARRAYS = ("t", "density", "inflow", "outflow")
_FACTS = ("time_step", "steps", "seconds", "warnings", "stopped_at")


def write_run(run: Solution, file: BinaryIO, *, with_speeds: bool = True) -> None:
    if run.scenario is None:
        raise InputError("Only a run of a Scenario can be saved; Python callables cannot.")
    context = context_of(run)
    facts = {"format": _FORMAT_VERSION, "solver": SOLVER_VERSION}
    facts |= {name: getattr(run, name) for name in _FACTS}
    names = ("x", *_ARRAYS, *(("speed", "average") if with_speeds else ()))
    arrays: dict[str, Any] = {name: getattr(run, name) for name in names}
    if context.markers:
        arrays |= {"marker_x": context.markers.x, "marker_mass": context.markers.mass}
    scenario = json.dumps(run.scenario.to_dict())
    np.savez(file, **arrays, ahead=context.ahead, scenario=scenario, facts=json.dumps(facts))


def read_run(file: BinaryIO | str | os.PathLike[str]) -> Solution:
    with np.load(file, allow_pickle=False) as stored:
        size = sum(member.file_size for member in stored.zip.infolist())
        require("values", size / 32, key="file", remedy="Raise the limit to open it.")
        facts = json.loads(str(stored["facts"]))
        if facts["format"] > _FORMAT_VERSION:
            raise InputError(f"This run has the newer format {facts['format']}. Upgrade nlcl.")
        scenario = Scenario(**json.loads(str(stored["scenario"])))
        problem = problem_of(scenario)
        markers = None
        if "marker_x" in stored:
            markers = Cells(stored["marker_x"], stored["marker_mass"], problem.road.ring)
        facts["warnings"] = tuple(facts["warnings"])
        return Solution(
            **{name: stored[name] for name in _ARRAYS},
            **{name: facts[name] for name in _FACTS},
            scenario=scenario,
            _context=Context(problem.laws, problem.road, stored["ahead"], markers),
        )


def load_run(path: str | os.PathLike[str]) -> Solution:
    """Open an NPZ file that the dashboard or `nlcl run` wrote."""
    try:
        with open(path, "rb") as file:
            return read_run(file)
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"Cannot read {os.fspath(path)}: {error.strerror}.") from None
    except (ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile, zlib.error):
        raise InputError(f"{os.fspath(path)} is damaged, or is not a run saved by nlcl.") from None
