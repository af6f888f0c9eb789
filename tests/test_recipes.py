"""The recipes of docs/architecture.md, each followed to the letter."""

import numpy as np
import pytest
from plotly.io.json import to_json_plotly

from nlcl_app import create_app, plot
from nlcl_app.cli import main
from nlcl_core import Scenario, convergence, local_limit, sweep
from nlcl_core.formula import slopes, vocabulary
from nlcl_core.problem import NAMED_KERNELS
from nlcl_core.solvers import METHODS, Method
from tests import upwind_average
from tests.support import assert_close, read_table

SMALL = {"dx": 0.02, "frames": 3, "initial": "0.5 + 0.2 sin(2 pi x/3)", "road": "ring"}


@pytest.fixture
def own_method(monkeypatch):
    monkeypatch.setitem(METHODS, "upwind-average", upwind_average.METHOD)
    return "upwind-average"


def test_a_scheme_works_in_a_scenario_and_its_studies(own_method):
    scenario = Scenario(method=own_method, v1="1 - w", v2="q", kernel="constant", **SMALL)
    run = scenario.replace(t_end=0.004, time_step=0.004).solve()
    q = run.density[0]
    speed = 1 - np.mean([np.roll(q, -k) for k in range(1, 26)], axis=0)
    flux = q * (np.roll(speed, 1) + 3 * speed) / 4
    assert_close(run.density[-1], q - 0.2 * (flux - np.roll(flux, 1)), 1e-14)
    study = convergence(scenario, [0.02, 0.01, 0.005], [own_method])
    assert study.order[own_method] == pytest.approx(1, abs=0.1)
    assert any("Upwind average" in (trace.name or "") for trace in plot(study).data)
    assert sweep(scenario, "method", ["godunov", own_method]).labels[1] == own_method
    assert np.isfinite(local_limit(scenario, [0.8, 0.4]).distance["general"]).all()


def test_a_scheme_works_on_the_command_line(own_method, tmp_path):
    scenario = Scenario(method=own_method, **SMALL)
    scenario.save(path := tmp_path / "in.toml")
    for output, options in [
        ("out.csv", []),
        ("out.svg", []),
        ("out.tex", ["--view"]),
    ]:
        link = scenario.to_link() + f"&view=convergence&grids=0.04,0.02&methods={own_method}"
        source = link if options else str(path)
        assert main(["run", source, "-o", str(tmp_path / output), *options]) == 0
    assert_close(read_table(tmp_path / "out.csv")["q"][-150:], scenario.solve().density[-1], 0)
    assert "Upwind average" in (tmp_path / "out.tex").read_text()


def test_a_scheme_is_offered_in_the_sidebar_and_in_convergence(own_method, monkeypatch, tmp_path):
    monkeypatch.setenv("NLCL_CACHE_DIR", str(tmp_path))
    layout = create_app().layout
    assert "Upwind average" in to_json_plotly(layout["method-control"])
    assert own_method in to_json_plotly(layout[f"method-{own_method}"])


def test_a_named_kernel(monkeypatch):
    monkeypatch.setitem(NAMED_KERNELS, "cos", ("1 + cos(pi s)", 1.0))
    for method in METHODS:
        named, typed = (
            Scenario(kernel=k, method=method, **SMALL) for k in ("cos", "1 + cos(pi s)")
        )
        assert_close(named.solve().density, typed.solve().density, 1e-13)


def test_a_function_in_formulas(monkeypatch):
    softplus = vocabulary.Operation(lambda a: np.logaddexp(0, a))
    for table in (vocabulary.FUNCTIONS, vocabulary.OPERATIONS):  # the second is made of the first
        monkeypatch.setitem(table, "softplus", softplus)
    monkeypatch.setitem(slopes.PARTIALS, "softplus", lambda f, a: (1 - np.exp(-f),))
    run, typed = (Scenario(v1=v1, **SMALL).solve() for v1 in ("softplus(-w)", "log(1 + exp(-w))"))
    assert_close(run.density, typed.density, 1e-14)
    assert not run.warnings


def test_a_scheme_cannot_ignore_a_saturation_in_silence(monkeypatch):
    class Forgetful(upwind_average.UpwindAverage):
        def fluxes(self, q):
            return self.batch.speeds(q)[1:] * q[:-1]

    monkeypatch.setitem(METHODS, "forgetful", Method("Forgetful", Forgetful, order=1))
    with pytest.raises(NotImplementedError, match="ignores the saturation"):
        Scenario(method="forgetful", saturation="1 - q", **SMALL).solve()
    with pytest.raises(ValueError, match="a saturation"):
        Method("Forgetful", Forgetful, order=1, refuses=frozenset({"saturation"}))
