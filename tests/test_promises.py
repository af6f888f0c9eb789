"""What released programs and stored files rely on. Add to these; never change them."""

import inspect

import numpy as np

import nlcl_app
import nlcl_core
from nlcl_app.page.lessons import load_lessons
from nlcl_core import Scenario, load_run
from tests.support import DATA, assert_close

FORMAT_1 = DATA / "format-1"
STORED = Scenario(
    epsilon=0.25,
    alpha=0.5,
    eta=0.3,
    dx=0.1,
    v1="(1 − w)²",
    v2="p",
    kernel="1 - s^2",
    initial=[[-1, 0.2], [0, 0.2], [0, 0.8], [1, 0.1]],
    x_min=-1,
    x_max=2,
    t_end=0.4,
    frames=3,
    model="density",
    compare="same-v1",
    method="characteristics",
    time_step="cfl",
)
ARGUMENTS = {
    "Kernel": "shape eta",
    "Model": "v1 v2 kernel",
    "Road": "x_min x_max dx ring section",
    "car_paths": "run cars",
    "check_theorems": "run",
    "convergence": "scenario dx methods",
    "fit": "traffic scenario vary hold_out progress",
    "limits": "changes",
    "load_run": "path",
    "local_limit": "scenario eta",
    "read_profile": "path jam_density unit_length",
    "read_traffic": "path x t density rows",
    "riemann_solution": "flux left right x t",
    "solve": "model initial road t_end frames method time_step progress",
    "stability": "scenario density wavelengths",
    "sweep": "scenario parameter values",
}
ATTRIBUTES = {
    "CarPaths": "t x speed average",
    "Convergence": "dx error seconds order reference_dx reference_error",
    "Fit": "values error training_error predicted scenario",
    "LocalLimit": "eta resolved distance total_variation rate local_total_variation warnings",
    "Scenario": "solve replace to_dict save load to_link from_link",
    "Solution": "x t density speed flux average inflow outflow mass_error dx time_step steps "
    "seconds warnings stopped_at scenario passed ramp_inflow",
    "Stability": "wavelengths growth wave_speed stable",
    "Sweep": "parameter values runs peak centre warnings",
    "TheoremCheck": "name conditions applies promise observed evidence",
    "Traffic": "x t density crop",
}


def test_the_public_names():
    assert set(nlcl_core.__all__) == {*ARGUMENTS, *ATTRIBUTES} and "animate" in nlcl_app.__all__
    for name, released in ARGUMENTS.items():
        present = list(inspect.signature(getattr(nlcl_core, name)).parameters)
        assert present[: len(released.split())] == released.split()
    for name, released in ATTRIBUTES.items():
        kind = getattr(nlcl_core, name)
        assert set(released.split()) <= {*dir(kind), *kind.__annotations__}


def test_the_app_s_public_names():
    released = {"animate": "scenario", "cached_solve": "scenario", "create_app": "views"}
    released["plot"] = "result"
    assert set(nlcl_app.__all__) == set(released)
    for name, first in released.items():
        assert next(iter(inspect.signature(getattr(nlcl_app, name)).parameters)) == first


def test_the_defaults_of_format_1():
    assert Scenario(version=1) == Scenario(
        version=1,
        epsilon=-0.5,
        alpha=1,
        eta=0.5,
        dx=0.001,
        v1="1 - w^2",
        v2="alpha*p + (1-alpha)*p^2",
        kernel="linear",
        initial="0.25 + 0.5*(abs(x) <= 0.5)",
        road="open",
        x_min=-1.5,
        x_max=1.5,
        t_end=0.5,
        frames=101,
        model="general",
        compare="same-law",
        method="godunov",
        time_step="published",
    )


def test_files_and_links_of_format_1():
    assert Scenario.load(FORMAT_1 / "scenario.toml") == STORED
    assert Scenario.load(FORMAT_1 / "scenario.json") == STORED
    assert Scenario.from_link((FORMAT_1 / "link.txt").read_text()) == STORED


def test_a_run_of_format_1():
    run, arrays = load_run(FORMAT_1 / "run.npz"), np.load(FORMAT_1 / "run.npz")
    assert run.scenario == STORED
    for name in ("x", "t", "density", "speed", "average", "inflow", "outflow"):
        assert_close(getattr(run, name), arrays[name], 1e-13)


def test_a_lesson_of_format_1():
    (step,) = load_lessons(FORMAT_1 / "lessons")[-1]["steps"]
    assert step["scenario"] == {"epsilon": 0, "eta": 0.1}
    assert step["screen"] == {"overlay": "1", "view": "sweep", "values": "0.1,0.2"}
