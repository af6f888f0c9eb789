"""Running the server: gunicorn where it is safe, else waitress. Importing this loads no numpy."""

import errno
import importlib.util
import os
import signal
import socket
import sys
from typing import Any
from wsgiref.types import WSGIApplication

from nlcl_app.settings import Settings

# Threads mostly wait: for their turn to compute, for a slow client, or for another worker's result.
_THREADS = 128
_CAN_FORK = sys.platform not in ("win32", "darwin")  # macOS may crash in a fork of a loaded program


def hold_blas_to_one_thread() -> None:
    """Workers already fill the cores. This only works before numpy is loaded."""
    for library in ("OPENBLAS", "OMP", "MKL"):
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")


def gunicorn_options(settings: Settings) -> dict[str, Any]:
    scratch = ("/dev/shm", settings.cache_dir)  # a container may have no other writable folder
    return {
        "workers": settings.workers,
        "worker_class": "nlcl_app.cli.worker.Worker",
        "threads": _THREADS,
        "preload_app": _CAN_FORK,  # a killed worker is replaced at once, by a fork
        "post_worker_init": _warm_up,
        "graceful_timeout": 5,
        "keepalive": 2,
        "control_socket_disable": True,
        "worker_tmp_dir": next((str(f) for f in scratch if os.access(f, os.W_OK)), None),
    }


def _warm_up(_worker: object) -> None:
    """A new worker's first solves are slow, as they fault in memory. Its users are spared that."""
    from nlcl_core import Scenario

    runs = [Scenario().solve() for _ in range(3)]
    del runs  # held together until here, as a request holds them


def serve(host: str, port: int) -> None:
    hold_blas_to_one_thread()
    from nlcl_app.server import create_server

    settings = Settings.from_environment()
    listener = _listen(host, port)
    server = create_server(settings)
    shown = f"[{host}]" if ":" in host else host
    address = f"http://{shown}:{listener.getsockname()[1]}{settings.url_prefix}"
    print(f"nlcl is at {address}  (Ctrl+C stops it)", flush=True)
    if _CAN_FORK and importlib.util.find_spec("gunicorn"):
        _run_gunicorn(server, listener, settings)
    else:
        _run_waitress(server, listener)


def _run_waitress(server: WSGIApplication, listener: socket.socket) -> None:
    import waitress

    waitress.serve(
        server,
        sockets=[listener],
        threads=_THREADS,
        ident="nlcl",
        # A browser keeps six connections, so idle ones are closed soon.
        connection_limit=_room_for_connections(),
        channel_timeout=10,
        cleanup_interval=2,
        asyncore_use_poll=True,
    )


def _room_for_connections() -> int:
    if sys.platform == "win32":
        return 500  # select() takes 512 sockets there
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)  # a mere 256 on macOS
    files = 4096 if hard == resource.RLIM_INFINITY else min(hard, 4096)
    if 0 <= soft < files:
        resource.setrlimit(resource.RLIMIT_NOFILE, (files, hard))
    return files // 2


def _run_gunicorn(server: WSGIApplication, listener: socket.socket, settings: Settings) -> None:
    from gunicorn.app.base import BaseApplication

    under_nohup = signal.getsignal(signal.SIGHUP) == signal.SIG_IGN

    def end_with_the_terminal(_arbiter: object) -> None:
        """gunicorn would take SIGHUP for a reload."""
        stop = signal.getsignal(signal.SIGTERM)
        assert callable(stop)
        signal.signal(
            signal.SIGHUP,
            signal.SIG_IGN if under_nohup else lambda _, frame: stop(signal.SIGTERM, frame),
        )

    def start_worker(worker: object) -> None:
        signal.signal(signal.SIGHUP, signal.SIG_IGN)  # it ends when it is told to
        _warm_up(worker)

    options = gunicorn_options(settings) | {
        "bind": f"fd://{listener.detach()}",
        "when_ready": end_with_the_terminal,
        "post_worker_init": start_worker,
    }

    class Application(BaseApplication):
        def load_config(self) -> None:
            for name, value in options.items():
                self.cfg.set(name, value)

        def load(self) -> Any:
            return server

    Application().run()


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=1024)
    except OverflowError:
        raise ValueError(f"{port} is no port. Give one from 0 to 65535.") from None
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise ValueError(
                f"Port {port} is already in use. Stop the program on it, or pass another --port."
            ) from None
        raise ValueError(f"Cannot listen on {host}, port {port}: {error.strerror}.") from None
