"""The Measured view's routes keep nothing that the browser could not send again."""

import gzip
import json

import pytest

from nlcl_app.server import create_server
from nlcl_app.settings import Settings

FILE = b"t [s],x [m],k [veh/km]\n" + b"".join(
    b"%d,%d,%d\n" % (t, x, 20 + x // 10 + t) for t in range(8) for x in (0, 50, 100)
)


def client_of(folder):
    client = create_server(Settings.from_environment({"NLCL_CACHE_DIR": str(folder)})).test_client()

    def post(route, wish, file=None):
        body = json.dumps({"hold_out": 0.5, **wish}).encode() + (b"\n" + file if file else b"")
        response = client.post(f"/_nlcl/measured/{route}", data=body)
        if response.is_json:
            return {"status": response.status_code, **response.json}
        packet = gzip.decompress(response.data)
        return json.loads(packet[4 : 4 + int.from_bytes(packet[:4], "little")])

    return post


@pytest.fixture(scope="module")
def post(tmp_path_factory):
    return client_of(tmp_path_factory.mktemp("cache"))


def test_another_server_asks_for_the_file_and_goes_on_with_the_fit(post, tmp_path):
    wish = {"file": post("read", {}, FILE)["file"], "vary": ["eta"]}
    wish["state"] = post("fit", wish)["state"]
    other = client_of(tmp_path)
    assert other("fit", wish)["key"] == "recording"
    assert other("fit", wish, FILE) == post("fit", wish)


def test_a_file_is_known_by_its_content_alone(post):
    name = post("read", {}, FILE)["file"]
    assert post("read", {"file": name}, FILE.replace(b",20\n", b",90\n"))["file"] != name


def test_what_was_understood_comes_with_the_problem(post):
    answer = post("read", {}, FILE.replace(b" [m]", b""))
    assert answer["understood"]["units"] == {"x": "", "t": "s", "density": "veh/km"}
    assert answer["problem"]["causes"] == ["x"]


@pytest.mark.parametrize(
    ("route", "wish"),
    [
        ("replay", {"scenario": []}),
        ("replay", {"speed": "fast"}),
        ("replay", {"crop": {"x": 5}}),
        ("fit", {"vary": "eta"}),
        ("fit", {"vary": ["eta"], "state": {"stage": 99}}),
        ("download", {"format": "gif"}),
    ],
)
def test_a_bad_request_is_refused(post, route, wish):
    assert post(route, wish)["status"] == 400


def test_a_state_belongs_to_one_fit(post):
    state = post("fit", {"vary": ["eta"]})["state"]
    assert post("fit", {"vary": ["alpha"], "state": state})["status"] == 400
    assert post("fit", {"vary": ["eta"], "state": state[:-9]})["status"] == 400
