"""Checks on a running server."""

from harness.client import frames
from nlcl_core import Scenario
from tests.support import MODELS, assert_close


def assert_right_picture(url, **keys):
    answer = frames(url, keys)
    assert answer.status == 200, answer.body
    for model in MODELS:
        expected = Scenario(**keys, model=model).solve().density[-1]
        assert_close(answer.shown(model), expected, 6e-8)  # single precision


def solves(*servers):
    return sum(server.log.count("Solving ") for server in servers)
