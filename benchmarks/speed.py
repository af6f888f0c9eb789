"""The solvers against the direct sum, and how time and memory grow with the grid."""

import subprocess
import sys
import time
from collections.abc import Callable, Iterator

import numpy as np

from benchmarks.baseline import direct_sum
from benchmarks.tables import milliseconds, print_table
from nlcl_core import Scenario

_KERNELS = ("linear", "exponential", "1 + cos(pi s)", "exp(-9s^2)")
_PEAK_MEMORY = """
import resource, sys
from nlcl_core import Scenario
Scenario(dx=1e-4, method=sys.argv[1]).solve()
unit = 1 if sys.platform == "darwin" else 1024
print(unit * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


def best_times(rounds: int, *jobs: Callable[[], object]) -> list[float]:
    """Processor times. The jobs take turns, so that a busy moment hits them alike."""
    times = np.empty((rounds, len(jobs)))
    for row, column in np.ndindex(times.shape):
        started = time.thread_time()
        jobs[column]()
        times[row, column] = time.thread_time() - started
    return [float(best) for best in times.min(axis=0)]


def _against_the_direct_sum(dx: float, rounds: int) -> list[object]:
    direct, floor, godunov, sharp = best_times(
        rounds,
        lambda: direct_sum(dx),
        lambda: direct_sum(dx, look_ahead=False),
        lambda: Scenario(dx=dx).solve(),
        lambda: Scenario(dx=dx, method="characteristics").solve(),
    )
    q = Scenario(dx=dx).solve().density[-1]
    # Timed, the direct sum has only the window to cover. To be right, it needs the road behind.
    gap = np.abs(q - direct_sum(dx, start=-2.2)[-len(q) :]).max()
    ratios = [f"{direct / godunov:.1f}", f"{godunov / floor:.2f}", f"{gap:.0e}"]
    markers = [milliseconds(sharp), f"{direct / sharp:.1f}"]
    return [dx, milliseconds(direct), milliseconds(godunov), *ratios, *markers]


def _growth() -> Iterator[list[object]]:
    for method in ("godunov", "characteristics"):
        # The same number of steps, roughly, and no frames to interpolate.
        cases = [
            Scenario(dx=dx, t_end=500 * dx, frames=2, method=method, kernel=kernel)
            for kernel in _KERNELS
            for dx in (1e-3, 1e-4)
        ]
        times = best_times(5, *(case.solve for case in cases))
        costs = np.divide(times, [case.solve().steps for case in cases]).reshape(-1, 2)
        for kernel, (coarse, fine) in zip(_KERNELS, costs, strict=True):
            steps = [f"{cost * 1e6:.0f} µs" for cost in (coarse, fine)]
            shares = f"{coarse / costs[0, 0]:.1f}, {fine / costs[0, 1]:.1f}"
            yield [method, f"`{kernel}`", *steps, f"{fine / coarse:.1f}", shares]


def _memory(method: str) -> list[object]:
    peak = int(subprocess.check_output([sys.executable, "-c", _PEAK_MEMORY, method]))
    return [method, f"{peak / 1e6:.0f} MB"]


def report() -> None:
    print_table(
        [
            "Δx",
            "Direct sum",
            "Godunov",
            "Times faster",
            "Times the floor",
            "Largest gap",
            "Characteristics",
            "Times faster",
        ],
        (_against_the_direct_sum(*case) for case in [(1e-3, 25), (2.5e-4, 3)]),
    )
    print_table(
        ["Method", "Kernel", "A step at Δx = 0.001", "At 0.0001", "Ratio", "Times `linear`"],
        _growth(),
    )
    print_table(
        ["Method", "Peak memory at Δx = 0.0001"], map(_memory, ("godunov", "characteristics"))
    )
