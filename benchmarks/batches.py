"""What runs cost in a batch, against one alone, on the real-road examples."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.speed import best_times
from benchmarks.tables import milliseconds, print_table
from nlcl_app.page.real_roads import REAL_ROADS
from nlcl_core import Scenario, sweep
from nlcl_core.scenario import NONLOCAL_MODELS


def _rows() -> Iterator[list[object]]:
    for example in REAL_ROADS:
        scenario = Scenario(**example["scenario"])
        single, *batches = best_times(
            9,
            scenario.solve,
            partial(sweep, scenario, "model", NONLOCAL_MODELS),
            partial(sweep, scenario, "epsilon", np.linspace(-1, 1, 12)),
            partial(sweep, scenario, "eta", scenario.eta * np.linspace(0.5, 2, 12)),
        )
        yield [example["title"], milliseconds(single), *(f"{t / single:.2f}" for t in batches)]


def report() -> None:
    print_table(["Example", "One run", "Three models", "12 values of ε", "12 values of η"], _rows())
