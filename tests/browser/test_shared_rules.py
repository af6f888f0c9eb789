"""Rules that the page must apply while the hand moves, held to Python's own."""

import json
from urllib.parse import urlencode

import pytest

from nlcl_app.exports import Request
from nlcl_core import Scenario, sweep
from nlcl_core.scenario import own_parameters, screen_of_link
from tests.support import MODELS

AWKWARD = [
    Scenario(dx=0.05, v1="(1 − w)² + 0*w", kernel="1 - (s<0.5)/2", epsilon=1e-7),
    Scenario(dx=0.05, initial=[[-1e22, 0.1], [0, 1e-9], [0, 0.8], [1, 0.1]]),
    Scenario(dx=0.05, lights=[{"x": x / 20, "red": 0.1, "green": 0.2} for x in range(-12, 13)]),
    Scenario(units={"length": 1000, "speed": 50, "density": 150}, eta="300 m", dx="50 m"),
]


@pytest.mark.parametrize("scenario", AWKWARD, ids=["formulas", "points", "long", "quantities"])
def test_a_link_goes_from_python_through_the_page_and_back(visit, scenario):
    lab = visit(scenario.to_link(""))
    link = lab.call("data/link.js", "(link) => link.currentLink({ show: 'flux' })")
    assert Scenario.from_link(link) == scenario and screen_of_link(link) == {"show": "flux"}


def test_the_range_of_a_bare_parameter(visit):
    bare = {"a": 0.3, "b": -2, "c": 0}
    scenario = Scenario(dx=0.05, parameters=bare)
    lab = visit("?" + urlencode({"dx": 0.05, "parameters": json.dumps(bare)}))
    for name, own in own_parameters(scenario).items():
        ends = [float(lab[f"parameter-{name}"].get_attribute(end)) for end in ("min", "max")]
        assert ends == [own.low, own.high]


@pytest.mark.parametrize("hide", ["general", "velocity, density", ",".join(MODELS), "nobody"])
def test_which_models_are_hidden(visit, hide):
    lab = visit("?" + urlencode({"dx": 0.02, "view": "limit", "etas": "0.8,0.4", "hide": hide}))
    shown = lab.call("views/models.js", "(models) => models.shownModels()")
    wish = {"screen": {"hide": hide}, "subject": "compare"}
    assert list(Request.from_screen(Scenario(), wish, NoSolver()).shown) == shown
    assert len(lab.traces("limit-distance")) == len(shown)


class NoSolver:
    def __getattr__(self, _):
        return None


def test_a_sweep_s_warnings_name_the_same_runs(visit):
    lab = visit("?view=sweep&sweep=eta&values=0.01,0.5&dx=0.02&t_end=3")
    warnings = sweep(Scenario(dx=0.02, t_end=3), "eta", [0.01, 0.5]).warnings
    assert any(text.startswith("η = 0.01: ") for text in warnings) and len(warnings) > 1
    for text in warnings:
        lab.says(text)
