"""Previews, for every kind of scenario."""

import pytest

from harness.client import frames, previews
from tests.support import MODELS, assert_close

LIGHT = {"x": 0, "red": "wait", "green": 0.2}
THREE = [0.2, 0.4, 0.6]


def pictures(server, *arguments, **changes):
    answer = previews(server.url, *arguments, **changes)
    assert answer.status == 200, answer.body
    return answer.header()["pictures"]


def test_previews_hold_the_drafts_that_single_requests_get(server):
    for value, picture in zip(THREE, pictures(server, {}, "eta", THREE, t=0.2), strict=True):
        draft = frames(server.url, {"eta": value}, t=0.2, draft=True).header()
        assert picture["draft"] and picture["frame"] == 40
        assert (picture["scenario"], picture["grid"]) == (draft["scenario"], draft["grid"])
        for model in ("velocity", "density"):
            assert_close(picture["series"][model]["l1"], draft["series"][model]["l1"], 1e-9)
            assert picture["series"][model]["last"] == draft["series"][model]["last"] == 100


@pytest.mark.parametrize(
    ("scenario", "vary", "changes"),
    [
        ({"method": "characteristics"}, "alpha", {}),
        ({"method": "muscl", "road": "ring"}, "alpha", {"show": "flux"}),
        ({"method": "lax-friedrichs"}, "eta", {"series": [*MODELS, "local"]}),
        ({"road": "section", "upstream": "a"}, "parameters.a", {}),
        ({"lights": [LIGHT]}, "parameters.wait", {}),
        ({"dx": 0.05, "time_step": 0.01}, "epsilon", {}),
        ({}, "epsilon", {"all": True}),
    ],
)
def test_other_methods_roads_and_objects_have_previews(server, scenario, vary, changes):
    found = pictures(server, scenario, vary, THREE, **changes)
    assert all(found) and len({str(picture["series"]) for picture in found}) == 3


def test_a_value_that_is_refused_leaves_a_gap(server):
    found = pictures(server, {"v1": "1 - w/a", "dx": 0.02}, "parameters.a", [0, 1, 2])
    assert [picture is not None for picture in found] == [False, True, True]


@pytest.mark.parametrize("scenario", [{"t_end": 60}, {"time_step": 1e-5}, {"v1": "1 -"}])
def test_no_previews_are_made_for_a_long_or_faulty_scenario(server, scenario):
    assert pictures(server, scenario, "epsilon", THREE) == [None] * 3
