"""Helpers and reference values for the tests."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from harness.servers import NLCL, ROOT, Process, clean_environment, free_port
from nlcl_core import solvers

DATA = Path(__file__).parent / "data"
REFERENCE = json.loads((DATA / "reference.json").read_text())
MODELS = ("velocity", "general", "density")
METHODS = ("godunov", "characteristics")
SCHEMES = [name for name, method in solvers.METHODS.items() if method.is_on_a_grid]
KERNELS = ("constant", "linear", "concave", "convex", "exponential")


def assert_close(actual, expected, tolerance):
    """An absolute tolerance alone, and NaN equals nothing."""
    np.testing.assert_allclose(actual, expected, rtol=0, atol=tolerance, equal_nan=False)


def at(run, x, frame=-1):
    """The density in the cells centred on x."""
    cells = np.rint((np.asarray(x) - run.x[0]) / run.dx).astype(int)
    assert_close(run.x[cells], x, 1e-9)
    return run.density[frame][cells]


def l1(run, expected):
    return np.abs(run.density[-1] - expected).sum() * run.dx


def order(sizes, errors):
    return np.polyfit(np.log(sizes), np.log(errors), 1)[0]


def setback(values):
    """How far a sequence falls below its running maximum; 0 if it never falls."""
    return (np.maximum.accumulate(values, axis=-1) - values).max()


def read_table(source, delimiter=","):
    """Columns by heading, from a path or from text."""
    text = source.read_text() if isinstance(source, Path) else source
    heading, *rows = (line.split(delimiter) for line in text.splitlines())
    return dict(zip(heading, np.array(rows, dtype=float).T, strict=True))


def nlcl(*arguments, cwd=ROOT, **settings):
    command = [*NLCL, *map(str, arguments)]
    environment = clean_environment(PYTHONPATH=ROOT, **settings)
    return subprocess.run(
        command, cwd=cwd, env=environment, capture_output=True, text=True, timeout=300
    )


def missing(what):
    """Skips a test, except in CI, where nothing may be missing."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is not installed.")


def program(name):
    return shutil.which(name) or shutil.which(name, path="/usr/sbin") or missing(name)


def redis_server(folder):
    port = free_port()
    command = [program("redis-server"), "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    server = Process(command, port, folder, cwd=folder)
    server.url = f"redis://127.0.0.1:{port}/0"
    return server
