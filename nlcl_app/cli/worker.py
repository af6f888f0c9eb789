"""gunicorn's threaded worker, which no lingering client can stall."""

from typing import Any

from gunicorn.util import close_graceful
from gunicorn.workers.gthread import ThreadWorker


class Worker(ThreadWorker):
    def handle(self, conn: Any) -> Any:
        """gunicorn waits up to 2 s for a client to hang up, in the thread that serves them all."""
        stays_open = super().handle(conn)
        if not stays_open:
            close_graceful(conn.sock)
        return stays_open
