"""The values that a study takes when its list is empty."""

import pytest

from nlcl_app.page.lessons import load_lessons
from nlcl_app.page.real_roads import NEW_ROAD, REAL_ROADS
from nlcl_app.page.views.lists import study_values
from nlcl_app.settings import Settings
from nlcl_core import Scenario, limits
from nlcl_core.scenario import Plan
from nlcl_core.studies import DEFAULT_GRIDS, convergence_so_far

ROADS = {example["title"]: example["scenario"] for example in [*REAL_ROADS, NEW_ROAD]}
LESSONS = {lesson["name"]: lesson["steps"][0]["scenario"] for lesson in load_lessons(None)}


class Admitted(Exception):
    pass


def admit(reference):
    Plan(reference)
    raise Admitted


@pytest.mark.parametrize("name", ROADS | LESSONS)
def test_the_server_admits_the_reference_of_the_usual_grids(name):
    scenario = Scenario(**(ROADS | LESSONS)[name])
    with limits(**Settings.from_environment({}).limits), pytest.raises(Admitted):
        next(convergence_so_far(scenario, study_values("convergence", scenario, {}), admit))


def test_only_grids_that_are_too_fine_are_left_out():
    short, long = Scenario(), Scenario(**LESSONS["jam-from-nowhere"])
    with limits(**Settings.from_environment({}).limits):
        assert study_values("convergence", short, {}) == sorted(DEFAULT_GRIDS)
        assert study_values("convergence", long, {}) == [0.004, 0.008, 0.016, 0.032]
