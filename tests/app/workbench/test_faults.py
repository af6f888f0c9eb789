"""Faults, against real processes. The user still gets the right picture, and the log says why."""

import os
import pickle
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest
import redis

from harness.client import frames
from harness.servers import NLCL, dashboard, wait_until
from tests.app.served import assert_right_picture, solves
from tests.support import program, redis_server


def stored(folder, count):
    """The cache's entries. All frames are stored after the first has gone out."""
    wait_until(lambda: len(list(folder.glob("cache/*.nlcl"))) >= count)
    wait_until(lambda: not list(folder.glob("cache/*.nlcl-*")))
    return list(folder.glob("cache/*.nlcl"))


def test_a_worker_killed_in_the_middle_of_a_solve(tmp_path):
    with dashboard(tmp_path, NLCL_WORKERS=1) as server, ThreadPoolExecutor() as user:
        request = user.submit(frames, server.url, {"dx": 0.00025})
        wait_until(lambda: solves(server))
        os.kill(*server.children, signal.SIGKILL)
        assert isinstance(request.exception(), OSError)
        assert list(tmp_path.glob("cache/*.nlcl-lease"))
        assert_right_picture(server.url, dx=0.00025)
        assert "SIGKILL" in server.log


class Bait:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return os.mkdir, (self.path,)


@pytest.mark.parametrize("damage", ["cut short", "one byte changed", "a pickle"])
def test_a_damaged_entry(tmp_path, damage):
    with dashboard(tmp_path) as server:
        assert_right_picture(server.url, dx=0.01)
        for path in stored(tmp_path, 2):
            data = bytearray(path.read_bytes())
            data[-20] ^= 1
            bait = pickle.dumps(Bait(str(tmp_path / "unpickled")))
            path.write_bytes(
                {"cut short": data[:-50], "one byte changed": data, "a pickle": bait}[damage]
            )
        assert_right_picture(server.url, dx=0.01)
        assert server.log.count("is damaged") == 2 and solves(server) == 6
        assert not (tmp_path / "unpickled").exists()


def test_a_cache_that_has_no_room(tmp_path):
    # A limit on file size fails a write halfway, as a full disk does, and needs no privileges.
    cramped = ["sh", "-c", 'ulimit -f 100; exec "$@"', "sh", *NLCL, "serve"]
    with dashboard(tmp_path, cramped) as server:
        for _ in range(2):
            assert_right_picture(server.url)
        wait_until(lambda: "Cache write failed" in server.log)
        assert len(stored(tmp_path, 0)) <= 1


@pytest.mark.parametrize(
    ("mode", "failure"), [(0o500, "lease"), (0o000, "read")], ids=["read-only", "unreadable"]
)
def test_a_cache_folder_that_may_not_be_used(tmp_path, mode, failure):
    command = [*NLCL, "serve"]
    if os.geteuid() == 0:  # root would ignore the permissions
        dropped = "-dac_override,-dac_read_search"
        command = [
            program("setpriv"),
            f"--bounding-set={dropped}",
            f"--inh-caps={dropped}",
            *command,
        ]
    (cache := tmp_path / "cache").mkdir(mode)
    try:
        with dashboard(tmp_path, command) as server:
            assert_right_picture(server.url, dx=0.01)
            assert f"Cache {failure} failed" in server.log and "Permission denied" in server.log
    finally:
        cache.chmod(0o700)


@pytest.mark.parametrize("fault", [signal.SIGKILL, signal.SIGSTOP], ids=["stopped", "hanging"])
def test_redis_fails_and_comes_back(tmp_path, fault):
    with (
        redis_server(tmp_path) as cache,
        dashboard(tmp_path, NLCL_CACHE_URL=cache.url, NLCL_WORKERS=1) as server,
    ):
        assert_right_picture(server.url, dx=0.01)
        cache.process.send_signal(fault)
        assert_right_picture(server.url, dx=0.02)
        assert "going on without the cache" in server.log
        cache.kill()
        cache.start()
        client = redis.from_url(cache.url)
        wait_until(lambda: frames(server.url, {"dx": 0.05}) and client.keys("nlcl:entry:*"))


def test_a_crowd_that_asks_redis_the_same_shares_one_solve(tmp_path):
    with (
        redis_server(tmp_path) as cache,
        dashboard(tmp_path, NLCL_CACHE_URL=cache.url, NLCL_WORKERS=1) as server,
        ThreadPoolExecutor(125) as users,
    ):
        answers = users.map(lambda _: frames(server.url, {"dx": 0.0004}), range(125))
        assert [answer.status for answer in answers] == [200] * 125
        assert solves(server) == 3 and "without the cache" not in server.log


def test_the_folder_stays_within_its_bytes_and_spares_other_files(tmp_path):
    (cache := tmp_path / "cache").mkdir()
    (cache / "notes.txt").write_text("mine")
    with dashboard(tmp_path, NLCL_CACHE_MB=0.5) as server, ThreadPoolExecutor(4) as users:
        list(users.map(lambda k: frames(server.url, {"dx": 0.01, "epsilon": k / 20}), range(20)))
        assert 2.5e5 < sum(path.stat().st_size for path in stored(tmp_path, 1)) <= 5e5
    assert (cache / "notes.txt").exists()


def test_redis_stays_within_its_bytes_and_spares_other_keys(tmp_path):
    with (
        redis_server(tmp_path) as cache,
        dashboard(tmp_path, NLCL_CACHE_URL=cache.url, NLCL_CACHE_MB=0.5) as server,
    ):
        client = redis.from_url(cache.url)
        client.set("notes", "mine")
        for k in range(20):
            frames(server.url, {"dx": 0.01, "epsilon": k / 20})
        wait_until(lambda: not client.keys("nlcl:lease:*"))
        assert 2.5e5 < sum(map(client.strlen, client.keys("nlcl:entry:*"))) <= 5e5
        assert client.get("notes") == b"mine"
