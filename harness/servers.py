"""Real server processes, on the loopback interface."""

import contextlib
import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Self

ROOT = Path(__file__).resolve().parent.parent
NLCL = (sys.executable, "-m", "nlcl_app")


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


def wait_until(condition: Callable[[], object], seconds: float = 60) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(f"Gave up after {seconds:g} s.")
        time.sleep(0.02)


def clean_environment(**settings: object) -> dict[str, str]:
    """This process's environment, with no NLCL_ settings but the given ones."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("NLCL_")}
    return inherited | {name: str(value) for name, value in settings.items()}


class Process:
    """A program that listens on a port. As a context, it is ready on entry and gone on exit."""

    def __init__(
        self, command: Sequence[str], port: int, folder: Path, cwd: Path = ROOT, **settings: object
    ) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.port, self.url = port, f"http://127.0.0.1:{port}/"
        self._command, self._cwd, self._settings = command, cwd, settings
        self._log_file = folder / f"{port}.log"

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()

    def start(self) -> None:
        with open(self._log_file, "ab") as log:
            self.process = subprocess.Popen(
                self._command,
                cwd=self._cwd,
                env=clean_environment(**self._settings),
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        try:
            wait_until(self._is_ready)
        except BaseException:
            self.kill()
            raise

    def kill(self) -> None:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()
        wait_until(lambda: not self._is_listening())

    @property
    def log(self) -> str:
        return self._log_file.read_text(errors="replace")

    @property
    def children(self) -> list[int]:
        listed = subprocess.run(["pgrep", "-P", str(self.process.pid)], capture_output=True)
        return [int(word) for word in listed.stdout.split()]

    def _is_listening(self) -> bool:
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def _is_ready(self) -> bool:
        if self.process.poll() is not None:
            raise RuntimeError(f"{self._command} ended early:\n{self.log}")
        return self._is_listening()


def dashboard(
    folder: Path, command: Sequence[str] = (*NLCL, "serve"), cwd: Path = ROOT, **settings: object
) -> Process:
    """`nlcl serve` with two workers and its cache in `folder`."""
    port = free_port()
    settings = {"NLCL_CACHE_DIR": folder / "cache", "NLCL_WORKERS": 2, **settings}
    return Process([*command, "--port", str(port)], port, folder, cwd, **settings)


def python_program(folder: Path, *arguments: str, **settings: object) -> Process:
    """A program that ends in Dash's `app.run()`, with its cache in `folder`."""
    port = free_port()
    settings |= {"PORT": port, "NLCL_CACHE_DIR": folder / "cache", "PYTHONPATH": ROOT}
    return Process([sys.executable, *arguments], port, folder, ROOT, **settings)
