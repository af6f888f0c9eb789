"""gunicorn's threaded worker, which no lingering client can stall."""

import contextlib
import os
import socket
from typing import Any

from gunicorn.util import close_graceful
from gunicorn.workers.gthread import ThreadWorker


class Worker(ThreadWorker):
    def handle(self, conn: Any) -> Any:
        """gunicorn waits up to 2 s for a client to hang up, in the thread that serves them all."""
        stays_open = super().handle(conn)
        if not stays_open:
            # gunicorn closes and counts the connection itself, so the waiting is done on a copy.
            with contextlib.suppress(OSError):
                close_graceful(socket.socket(fileno=os.dup(conn.sock.fileno())))
                conn.sock.shutdown(socket.SHUT_RD)  # which leaves it nothing to wait for
        return stays_open
