"""Running the server: gunicorn where it exists, else waitress. Importing this loads no numpy."""

import errno
import importlib.util
import os
import socket
from typing import Any

from nlcl_app.settings import Settings

# Threads mostly wait: for their turn to compute, for a slow client, or for another worker's result.
_THREADS = 64


def hold_blas_to_one_thread() -> None:
    """Workers already fill the cores. This only works before numpy is loaded."""
    for library in ("OPENBLAS", "OMP", "MKL"):
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")


def gunicorn_options(settings: Settings) -> dict[str, Any]:
    scratch = ("/dev/shm", settings.cache_dir)  # a container may have no other writable folder
    return {
        "workers": settings.workers,
        "worker_class": "gthread",
        "threads": _THREADS,
        "preload_app": True,  # a killed worker is replaced at once, by a fork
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
    if os.name == "nt" or importlib.util.find_spec("gunicorn") is None:
        import waitress

        waitress.serve(server, sockets=[listener], threads=_THREADS, ident="nlcl")
        return
    from gunicorn.app.base import BaseApplication

    options = {**gunicorn_options(settings), "bind": f"fd://{listener.detach()}"}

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
