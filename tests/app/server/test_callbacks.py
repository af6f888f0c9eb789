"""create_app, cached_solve and the studies' steps, with no browser."""

import logging
import re

import pytest
from dash import Dash, Input, Output, dcc, html

from nlcl_app import cached_solve, create_app
from nlcl_app.server import build_app, steps
from nlcl_app.settings import Settings
from nlcl_app.workbench import BusyError, Workbench
from nlcl_core import Scenario, local_limit
from tests.support import assert_close

LOOK = {"fontSize": 12, "width": 2, **dict.fromkeys(["ink", "soft", "faint", "grid"], "#123456")}
JOB = {
    "scenario": {"dx": 0.02},
    "screen": {"etas": "0.8, 0.6, 0.4"},
    "look": {**LOOK, "card": "#ffffff"},
    "number": 7,
}


def app_in(folder, views=None, **settings):
    return build_app(Settings.from_environment({"NLCL_CACHE_DIR": str(folder), **settings}), views)


def call(app, name, value):
    """What the Python callback that reads `name`.data writes, asked for as Dash's page asks."""
    client = app.server.test_client()
    callbacks = client.get("/_dash-dependencies").json
    (one,) = (c for c in callbacks if not c["clientside_function"] and c["inputs"][0]["id"] == name)
    places = [place.split(".") for place in one["output"].strip(".").split("...")]
    outputs = [{"id": owner, "property": kind} for owner, kind in places]
    body = {
        "output": one["output"],
        "outputs": outputs if len(outputs) > 1 else outputs[0],
        "inputs": [{**one["inputs"][0], "value": value}],
        "changedPropIds": [f"{name}.data"],
    }
    return client.post("/_dash-update-component", json=body).json


@pytest.fixture
def solved(caplog, monkeypatch):
    """Counts the runs that were solved and not found in the cache."""
    monkeypatch.setattr(logging.getLogger("nlcl"), "handlers", [caplog.handler])
    monkeypatch.setattr(logging.getLogger("nlcl"), "propagate", False)
    caplog.set_level(logging.INFO, "nlcl")
    return lambda: caplog.text.count("Solving ")


def test_two_apps_in_one_process_keep_their_own_views_caches_and_limits(tmp_path, solved):
    apps = [
        app_in(tmp_path / "a", {"One": html.P(id="out")}),
        app_in(tmp_path / "b", {"Two": html.P(id="out")}, NLCL_LIMITS="cells=100"),
    ]
    for app in apps:
        app.callback(Output("out", "children"), Input("scenario", "data"))(
            lambda keys: float(cached_solve(Scenario(**keys)).density[-1].max())
        )
    peak = Scenario(dx=0.05).solve().density[-1].max()
    for app in [*apps, *apps]:
        assert call(app, "scenario", {"dx": 0.05})["response"]["out"]["children"] == peak
    assert solved() == 2
    assert "out" in call(apps[0], "scenario", {"dx": 0.01})["response"]
    assert "'cells' limit is 100" in str(call(apps[1], "scenario", {"dx": 0.01})["sideUpdate"])
    layouts = [app.server.test_client().get("/_dash-layout").text for app in apps]
    assert [re.findall(r"tab-(one|two)", text)[0] for text in layouts] == ["one", "two"]


def test_cached_solve_waits_while_the_server_is_busy(tmp_path, monkeypatch):
    def task(workbench):
        if refusals:
            raise refusals.pop()
        return usual(workbench)

    refusals, usual = [BusyError(), BusyError()], Workbench.task
    monkeypatch.setattr(Workbench, "task", task)
    with app_in(tmp_path).server.app_context():
        run = cached_solve(scenario := Scenario(dx=0.05))
    assert_close(run.flux, scenario.solve().flux, 0)
    with pytest.raises(TypeError, match=r"Scenario\(\*\*keys\)"):
        cached_solve({"dx": 0.05})


@pytest.mark.parametrize(
    ("views", "words"),
    [
        ({"Compare": html.P()}, "same link or title as 'Compare'"),
        ({"Local limit": html.P()}, "same link or title as 'Local limit'"),
        ({"My view": html.P(), "my-view": html.P()}, "same link or title as 'My view'"),
        ({"!": html.P()}, "a letter or a digit"),
        ({"Mine": html.Div(dcc.Input(id="kernel"))}, "'kernel' is in use"),
        ([html.P()], "must map titles to components"),
    ],
)
def test_views_that_cannot_be_added_are_refused(views, words, tmp_path, monkeypatch):
    monkeypatch.setenv("NLCL_CACHE_DIR", str(tmp_path))
    assert isinstance(create_app(), Dash)
    with pytest.raises((ValueError, TypeError), match=words):
        create_app(views=views)


def test_only_an_extended_page_has_a_wider_policy_and_a_user_s_own_wins(tmp_path):
    def policy(app):
        return app.server.test_client().get("/").headers["Content-Security-Policy"]

    plain, wrapped, own = (app_in(tmp_path) for _ in range(3))
    wrapped.layout = html.Div(wrapped.layout)

    @own.server.after_request
    def allow(response):
        response.headers["Content-Security-Policy"] = "img-src *"
        return response

    assert "unsafe-eval" not in policy(plain) and "default-src 'none'" in policy(plain)
    assert "default-src 'self' data: blob:" in policy(wrapped) and "http" not in policy(wrapped)
    assert policy(own) == "img-src *"


def finish(app):
    """Each step's reply, until the study is done."""
    replies, answer = [], {"steps": 0, "done": False}
    while not answer["done"]:
        replies.append(call(app, "limit-job", JOB | {"steps": answer["steps"]})["response"])
        answer = replies[-1]["limit-answer"]["data"]
    return replies


@pytest.mark.parametrize("has_cache", [True, False])
def test_a_study_arrives_step_by_step(has_cache, tmp_path, monkeypatch, solved):
    monkeypatch.setattr(steps, "_LEAST_SECONDS", 0)
    (tmp_path / "file").touch()
    app = app_in(tmp_path / ("cache" if has_cache else "file/cache"))
    first, *_, last = replies = finish(app)
    assert first["limit-answer"]["data"].items() >= {"number": 7, "share": 1 / 3}.items()
    assert first["limit-distance"]["figure"]["data"][1]["y"][1:] == [None, None]
    study = local_limit(Scenario(dx=0.02), [0.8, 0.6, 0.4])
    assert_close(last["limit-distance"]["figure"]["data"][1]["y"], study.distance["general"], 1e-13)
    assert len(replies) <= 3
    if has_cache:
        before = solved()
        finish(app)
        assert solved() == before


@pytest.mark.parametrize(
    "job",
    [
        None,
        {"scenario": 1},
        JOB | {"steps": "many"},
        JOB | {"look": LOOK},
        JOB | {"screen": {"etas": "a"}},
        JOB | {"scenario": {"dx": 1e-7}},
    ],
)
def test_a_bad_job_gets_a_message(job, tmp_path):
    reply = call(app_in(tmp_path), "limit-job", job)["response"]
    assert list(reply) == ["limit-answer"] and "log" not in reply["limit-answer"]["data"]["error"]
