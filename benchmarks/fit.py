"""Reading a million rows of trajectories, and fitting the US-101 recording."""

import os
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.tables import print_table
from nlcl_core import Scenario, Traffic
from nlcl_core.measured import read_traffic
from nlcl_core.studies import fit


def report() -> None:
    rows = [("Read a million rows of NGSIM's 18 columns", _reading_seconds())]
    rows.append(("Fit 7 detectors, 500 m apart, over 24 steps of 5 minutes", _detectors_seconds()))
    if path := os.environ.get("NLCL_US101"):
        traffic = read_traffic(path, x="20 ft", t="5 s", density="veh/ft", rows="places")
        started = time.process_time()
        result = fit(traffic.crop(x=(24, 604), t=(50, 2645)), Scenario(v1="1 - w", v2="p"))
        rows.append(("Fit US-101, with its baselines", time.process_time() - started))
        print(f"\n{result}")
    else:
        print("\nThe fit is skipped: NLCL_US101 does not name the US-101 recording.")
    print_table(["Task", "CPU time"], [(task, f"{seconds:.1f} s") for task, seconds in rows])


def _detectors_seconds() -> float:
    x, t = 500.0 * np.arange(7), 300.0 * np.arange(24)
    noise = np.random.default_rng(0).normal(0, 2, (len(t), len(x)))
    traffic = Traffic(x, t, 40 + 25 * np.sin(t[:, None] / 900 - x / 15_000) ** 2 + noise)
    started = time.process_time()
    fit(traffic)
    return time.process_time() - started


def _reading_seconds() -> float:
    rest = "6451137.641 1873344.962 14.5 4.9 2 35.00 0.00 2 0 0 0.00 0.00"
    with tempfile.TemporaryDirectory() as folder:
        with open(path := Path(folder, "trajectories.txt"), "w") as file:
            for car in range(2000):
                file.writelines(
                    f"{car} {n} 500 {1118846980200 + 500 * car + 100 * n} 16.4 {3.5 * n} {rest}\n"
                    for n in range(500)
                )
        started = time.process_time()
        read_traffic(path)
        return time.process_time() - started
