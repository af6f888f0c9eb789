"""The routes, their refusals and their headers, against gunicorn."""

import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.client import fetch, frames
from harness.servers import dashboard, wait_until
from nlcl_app.settings import Settings
from nlcl_core import Scenario
from tests.app.exports.exporting import FIGURES, TABLES
from tests.app.served import assert_right_picture, solves
from tests.support import assert_close, read_table


def test_health_and_unknown_paths(server):
    assert fetch(server.url + "healthz").json() == {"status": "ok"}
    assert fetch(server.url + "nowhere").status == 404


def test_headers(server):
    page = fetch(server.url)
    policy = dict(
        part.split(" ", 1) for part in page.headers["Content-Security-Policy"].split("; ")
    )
    assert (policy["default-src"], policy["frame-ancestors"]) == ("'none'", "'self'")
    assert "unsafe" not in policy["script-src"]
    assert page.headers["X-Content-Type-Options"] == "nosniff"
    assert page.headers["Cache-Control"] == "no-cache"
    script = fetch(server.url + re.search(r'src="/(assets/[^"]+)"', page.body.decode())[1])
    assert "immutable" in script.headers["Cache-Control"]
    assert script.headers["Content-Encoding"] == "gzip"


@pytest.mark.parametrize(
    ("scenario", "key", "words"),
    [
        ({"epsilon": "2"}, "epsilon", "out of range"),
        ({"v1": "1 - "}, "v1", "ends too soon"),
        ({"v1": "w+" * 501}, "v1", "Shorten"),
        ({"dx": 1e-6}, "dx", "Make dx larger"),
        ({"dx": 0.00025, "t_end": 50}, "t_end", "Make t_end smaller"),
        ({"frames": 5000}, "frames", "fewer frames"),
    ],
)
def test_bad_or_large_runs_are_refused_before_they_start(server, scenario, key, words):
    before, answer = solves(server), frames(server.url, scenario)
    assert (answer.status, answer.json()["key"]) == (400, key) and words in answer.json()["error"]
    assert solves(server) == before


@pytest.mark.parametrize("method", ["godunov", "characteristics"])
@pytest.mark.parametrize("eta", [0.01, 1])
def test_the_sliders_far_corners_are_allowed(server, method, eta):
    answer = frames(
        server.url, {"dx": 0.00025, "eta": eta, "epsilon": 1, "alpha": 0, "method": method}
    )
    assert answer.status == 200, answer.body


@pytest.mark.parametrize(
    "route", ["frames", "previews", "download", "list", "scenario-file", "profile-file"]
)
@pytest.mark.parametrize(
    "body",
    [
        b"",
        b"[" * 100_000,
        {"scenario": 1},
        {"scenario": {}, "series": [[]], "format": {}},
        {"scenario": {"initial": {"a": 1}}},
        {"scenario": {}, "series": ["general+"], "t": "soon", "format": "csv"},
    ],
    ids=range(6),
)
def test_malformed_requests_get_a_message(server, route, body):
    answer = fetch(f"{server.url}_nlcl/{route}", body)
    assert answer.status in (200, 400) and answer.json()["error"]


def test_a_series_by_the_other_method_alone(server):
    assert frames(server.url, {"dx": 0.05}, series=["general+"]).status == 200


@pytest.mark.parametrize(
    "keys", [{"lights": [{"x": 0, "red": 1, "green": 1}]}, {"road": "section", "upstream": 0.6}]
)
def test_a_uniform_start_that_is_disturbed_is_not_called_uniform(server, keys):
    uniform = {"initial": "0.3", "dx": 0.05}
    assert "uniform" in frames(server.url, uniform).header()["coincidence"]
    assert frames(server.url, uniform | keys).header()["coincidence"] == ""


def test_the_size_of_a_request_is_limited(server):
    answer = fetch(f"{server.url}_nlcl/profile-file", b"0,0\n" * 500_001)
    assert answer.status == 413 and "2 MB" in answer.json()["error"]


AWKWARD = [{"initial": "0"}, {"road": "ring", "frames": 2}, {"time_step": 0.08}]


@pytest.mark.parametrize("changes", AWKWARD, ids=["empty road", "two frames", "blow-up"])
def test_every_download_copes_with_awkward_runs(server, changes):
    wishes = [(s, "csv") for s in TABLES] + [(s, "svg") for s in FIGURES]
    for subject, extension in [*wishes, ("compare", "gif"), ("compare", "html"), ("run", "npz")]:
        wish = {"scenario": {"dx": 0.05, "frames": 5, **changes}}
        wish["screen"] = dict.fromkeys(("values", "grids", "etas"), "0.1, 0.05")
        if "measures" in subject:
            wish["scenario"]["zones"] = [{"start": 0, "end": 1, "limit": 0.5}]
        answer = fetch(
            f"{server.url}_nlcl/download", wish | {"subject": subject, "format": extension}
        )
        assert answer.status == 200 or "blew up" in answer.json()["error"], (subject, extension)


def test_a_hundred_users_of_one_link_solve_each_model_once(tmp_path):
    def open_link(_):
        answers = [frames(running.url, {"eta": 0.3}), frames(running.url, {"eta": 0.3}, all=True)]
        return [(answer.status, answer.body) for answer in answers]

    with dashboard(tmp_path) as running, ThreadPoolExecutor(100) as users:
        results = list(users.map(open_link, range(100)))
        assert all(result == results[0] for result in results) and results[0][0][0] == 200
        assert solves(running) == 3
        assert_right_picture(running.url, eta=0.3)
        assert sum(path.stat().st_size for path in tmp_path.glob("cache/*.nlcl")) < 2e6
        wish = {"scenario": {"eta": 0.3}, "subject": "moment", "format": "csv"}
        table = read_table(fetch(f"{running.url}_nlcl/download", wish).body.decode())
        assert_close(table["q"], Scenario(eta=0.3).solve().density[-1], 0)


def test_a_long_run_is_kept_for_other_views_of_it(server):
    scenario = {"dx": 0.00025, "t_end": 1.5}
    assert frames(server.url, scenario, series=["general"], all=True).status == 200
    before = solves(server)
    assert frames(server.url, scenario, series=["general"], t=0.3).status == 200
    assert solves(server) == before


def test_past_capacity_the_answer_is_busy_and_light_runs_go_first(tmp_path):
    with dashboard(tmp_path, NLCL_WORKERS=1) as running, ThreadPoolExecutor(2) as users:
        heavy = [{"dx": 0.00025, "t_end": 4, "epsilon": e} for e in (0.1, 0.2, 0.3)]
        admitted = [users.submit(frames, running.url, scenario) for scenario in heavy[:2]]
        wait_until(lambda: solves(running) >= 1)
        assert_right_picture(running.url, dx=0.01)
        refused = frames(running.url, heavy[2])
        assert (refused.status, refused.json()["busy"], refused.headers["Retry-After"]) == (
            503,
            True,
            "1",
        )
        assert not any(request.done() for request in admitted)
        running.kill()


def test_every_solve_has_a_time_budget(tmp_path):
    with dashboard(tmp_path, NLCL_TIME_BUDGET=0.3) as running:
        answer = frames(running.url, {"dx": 0.00025, "t_end": 4})
        assert answer.status == 400 and "more than the server's 0.3 s" in answer.json()["error"]
        assert_right_picture(running.url, dx=0.05)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("WORKERS", "many"),
        ("CACHE_MB", "-1"),
        ("CACHE_URL", "memcached://x"),
        ("URL_PREFIX", "/a b/"),
        ("EMBED_ORIGINS", "https://a.example; script-src *"),
    ],
)
def test_a_bad_setting_is_named(name, value):
    with pytest.raises(ValueError, match=f"NLCL_{name}"):
        Settings.from_environment({f"NLCL_{name}": value})
