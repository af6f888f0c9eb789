"""Every way to install and start the dashboard."""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import sysconfig
import tomllib
import venv
from contextlib import ExitStack
from importlib.metadata import requires

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from harness.client import fetch
from harness.servers import ROOT, Process, dashboard, free_port, wait_until
from nlcl_app.settings import usable_cores
from tests.app.served import assert_right_picture
from tests.support import nlcl, program


def assert_serves(server):
    page = fetch(server.url).body.decode()
    files = re.findall(r'(?:src|href)="/([^"]+)"', page)
    assert len(files) > 30 and all(fetch(server.url + file).status == 200 for file in files)
    assert "invisible-wave" in fetch(server.url + "_dash-layout").body.decode()
    assert_right_picture(server.url, dx=0.01)


def test_python_app_py_listens_on_loopback_and_stops_cleanly(tmp_path):
    with dashboard(tmp_path, [sys.executable, "app.py"]) as server:
        assert_serves(server)
        assert f"Listening at: http://127.0.0.1:{server.port}" in server.log
        server.process.send_signal(signal.SIGTERM)
        assert server.process.wait(30) == 0


def test_gunicorn_app_server(tmp_path):
    port = free_port()
    command = [sys.executable, "-m", "gunicorn", f"--bind=127.0.0.1:{port}", "app:server"]
    with Process(command, port, tmp_path, NLCL_CACHE_DIR=tmp_path) as server:
        assert_serves(server)


def test_waitress_serves_where_there_is_no_gunicorn(tmp_path):
    without = "import sys; sys.modules['gunicorn'] = None; import nlcl_app.__main__"
    with dashboard(tmp_path, [sys.executable, "-c", without, "serve"]) as server:
        assert_serves(server)
        with ExitStack() as browsers:  # 40 of them, which keep six connections each
            for _ in range(240):
                browsers.enter_context(socket.create_connection(("127.0.0.1", server.port)))
            assert fetch(server.url).headers["Server"] == "nlcl"
        assert "connection limit" not in server.log


@pytest.mark.parametrize("under_nohup", [False, True])
def test_it_ends_with_its_terminal_unless_told_otherwise(tmp_path, under_nohup):
    disposition = "SIG_IGN" if under_nohup else "SIG_DFL"
    start = f"import signal as s; s.signal(s.SIGHUP, s.{disposition}); import nlcl_app.__main__"
    with dashboard(tmp_path, [sys.executable, "-c", start, "serve"], NLCL_WORKERS=1) as server:
        assert fetch(server.url + "healthz").status == 200
        workers = server.children
        os.killpg(server.process.pid, signal.SIGHUP)
        if under_nohup:
            assert_right_picture(server.url, dx=0.01)
            assert server.children == workers
        else:
            assert server.process.wait(30) == 0


def test_a_client_that_lingers_stalls_nobody(tmp_path):
    with dashboard(tmp_path, NLCL_WORKERS=1) as server, ExitStack() as stack:
        clients = []
        for _ in range(10):
            address = ("127.0.0.1", server.port)
            clients.append(client := stack.enter_context(socket.create_connection(address)))
            client.sendall(b"GET /healthz HTTP/1.0\r\n\r\n")
        assert fetch(server.url + "healthz").status == 200
        # Each is told that its answer is complete. One at a time, the last would wait 18 s.
        for client in clients:
            assert client.recv(1) == b"H"
        for client in clients:
            client.setblocking(False)
        wait_until(lambda: all(map(has_ended, clients)), seconds=10)


def test_gunicorn_counts_each_connection_once(tmp_path):
    (tmp_path / "counting.py").write_text(
        "from nlcl_app.cli import worker\n"
        "class Worker(worker.Worker):\n"
        "    def finish_request(self, *arguments):\n"
        "        super().finish_request(*arguments)\n"
        "        self.log.warning('%d open', self.nr_conns)\n"
        "def application(_, start):\n"
        "    start('200 OK', [('Content-Length', '0')])\n"
        "    return []\n"
    )
    port = free_port()
    command = [sys.executable, "-m", "gunicorn", "counting:application", "-k", "counting.Worker"]
    options = ["-b", f"127.0.0.1:{port}", "--pythonpath", str(ROOT), "--no-control-socket"]
    with Process([*command, *options], port, tmp_path, cwd=tmp_path) as server:
        for _ in range(5):
            assert fetch(f"http://127.0.0.1:{port}/").status == 200
        wait_until(lambda: server.log.count(" open") >= 10)
        assert not re.search(r"-\d+ open", server.log)


def has_ended(client):
    try:
        return client.recv(4096) == b""
    except BlockingIOError:
        return False


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({"cpu.max": "50000 100000\n"}, 0.5),
        ({"cpu/cpu.cfs_quota_us": "25000\n", "cpu/cpu.cfs_period_us": "100000\n"}, 0.25),
        ({"cpu.max": "max 100000\n"}, None),
        ({"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, None),
    ],
)
def test_a_container_s_quota_counts(tmp_path, files, cores):
    unlimited = usable_cores(tmp_path)
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert unlimited >= 1 and usable_cores(tmp_path) == (cores or unlimited)


def test_a_port_in_use_gets_a_plain_message():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = nlcl("serve", "--port", port := taken.getsockname()[1])
    assert done.returncode == 2 and done.stderr.startswith(f"nlcl: Port {port} is already in use.")


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_nlcl_serves_from_any_folder(tmp_path, source):
    def run(*command, cwd=tmp_path):
        subprocess.run(command, cwd=cwd, check=True, capture_output=True)

    copy, home = tmp_path / "copy", tmp_path / "environment"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "node_modules", "__pycache__"))
    pip = [sys.executable, "-m", "pip"]
    if source == "wheel":
        run(*pip, "wheel", "--no-deps", copy)
        (package,) = tmp_path.glob("*.whl")
    else:
        git = [program("git"), "-c", "user.name=test", "-c", "user.email=test@example.org"]
        for step in (["init"], ["add", "."], ["commit", "-m", "Copy"]):
            run(*git, *step, cwd=copy)
        package = f"git+{copy.as_uri()}"
    venv.create(home)
    run(*pip, "--python", home, "install", "--no-deps", package)
    shutil.rmtree(copy)
    # It borrows the other packages from this environment, whose own .pth files are not followed.
    (site,) = home.glob("lib/*/site-packages")
    (site / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    with dashboard(tmp_path, [home / "bin" / "nlcl", "serve"], cwd=tmp_path) as server:
        assert_serves(server)


def test_requirements_pin_all_that_pyproject_needs():
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    pins = [Requirement(line) for line in lines if not line.startswith("#")]
    versions = {pin.name: str(pin.specifier).removeprefix("==") for pin in pins}
    pending = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    needed = set()
    while pending:
        wanted = Requirement(pending.pop())
        name = canonicalize_name(wanted.name)
        if not wanted.marker or wanted.marker.evaluate({"extra": ""}):
            assert versions[name] in wanted.specifier
            pending += [] if name in needed else requires(name) or []
            needed.add(name)
    assert needed == {pin.name for pin in pins if not pin.marker or pin.marker.evaluate()}
