"""Memory settings for a long-running, threaded server."""

import ctypes
import gc
import platform

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8


def settle_memory() -> None:
    """Call once the server is built, before workers are forked."""
    gc.freeze()  # later collections then skip Dash's many objects
    if platform.libc_ver()[0] == "glibc":
        # One heap for all threads, kept between requests. With a heap for each thread, every
        # request faults in fresh pages, and memory grows with the number of threads.
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(_M_ARENA_MAX, 1)
        mallopt(_M_MMAP_THRESHOLD, 8 << 20)
        mallopt(_M_TRIM_THRESHOLD, 64 << 20)
