"""A run says when its window cuts the data, and when it breaks a promise."""

import math

import pytest

from nlcl_core import Kernel, Model, Road, Scenario, solve
from nlcl_core.scenario import problem_of
from nlcl_core.solvers import METHODS, outcomes_of, plan, solution_of


def warnings_of(**values):
    return " ".join(Scenario(dx=0.05, t_end=0.01, frames=2, **values).solve().warnings)


@pytest.mark.parametrize(
    ("values", "end"),
    [
        ({"x_max": 0.4}, "x_max = 0.4"),
        ({"x_max": 0.5}, "x_max = 0.5"),
        ({"x_min": -0.2, "method": "characteristics"}, "x_min = -0.2"),
        ({"initial": "0.5 + 0.2sin(pi x)", "model": "local"}, "x_min"),
        ({"initial": "0.2 + 0.5exp(-x^2)"}, "x_max"),
        ({"initial": "0.2 + 0.5(x > 4000)"}, "x_max"),
        ({"initial": "0.2 + 0.5(abs(x + 77) < 0.001)"}, "x_min"),
        ({"initial": "0.2 + 0.5exp(-1e4(x - a)^2)", "parameters": {"a": 500}}, "x_max"),
        ({"initial": [[0, 0.2], [2, 0.6]]}, "x_max"),
        ({"initial": [[-90, 0.2], [-80, 0.6], [-70, 0.2]]}, "x_min"),
    ],
)
def test_a_window_that_cuts_the_data(values, end):
    assert f"The window cuts the initial density: beyond {end}" in warnings_of(**values)


@pytest.mark.parametrize(
    "values",
    [
        {},
        {"x_max": 0.4, "road": "ring"},
        {"x_max": 0.4, "road": "section"},
        {"initial": "0.2 + 0.5exp(-20x^2)"},
        {"initial": "exp(30x)/(1 + exp(30x))"},
        {"initial": "0.5 + (abs(x + 0.1) - abs(x - 0.1))"},
        {"initial": "0.3(sin(x)^2 + cos(x)^2)"},
        {"initial": "0"},
        {"initial": [[-9, 0.2], [-1.5, 0.2], [-1.5, 0.6], [1.5, 0.6], [1.5, 0.1], [9, 0.1]]},
    ],
)
def test_level_data_raise_no_alarm(values):
    assert warnings_of(**values) == ""


def test_python_functions_are_looked_at_where_they_have_values():
    model = Model(v1=lambda w: 1 - w, v2=lambda q: q, kernel=Kernel("linear", eta=0.2))
    road = Road(x_min=-1, x_max=1, dx=0.05)
    assert "window cuts" in solve(model, lambda x: 0.5 * (x < 3), road, t_end=0.1).warnings[0]
    assert not solve(model, lambda x: math.acos(x) / 4, road, t_end=0.1).warnings


def test_ends_without_a_section_and_doubtful_formulas_are_named():
    assert "ignores upstream" in warnings_of(upstream=0.3)
    assert "In v1" in warnings_of(v1="min(0,8, 1 - w)")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("changes", "value", "words"),
    [
        ({}, 0.7501, "broke its bounds"),
        ({}, 0.2499, "broke its bounds"),
        ({}, math.nan, "not finite"),
        ({}, 0.26, "mass balance"),
        ({"kernel": "s"}, -0.01, "below 0"),
    ],
)
def test_a_solver_s_fault_is_reported_loudly(method, changes, value, words):
    problem = problem_of(Scenario(dx=0.05, t_end=0.1, frames=3, **changes))
    solver = plan(problem, method)
    outcome = outcomes_of([solver], None)[solver]
    outcome.record.density[1, -1] = value
    alarms = [text for text in solution_of(solver, outcome).warnings if words in text]
    assert len(alarms) == 1 and alarms[0].startswith("Do not trust this run")
