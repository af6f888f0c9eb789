"""What a light, a zone and a ramp add to the cost of a step."""

import numpy as np

from benchmarks.tables import print_table
from nlcl_core import Scenario

_OBJECTS = {
    "lights": [{"x": 0, "red": 1, "green": 0}],  # the dearest colour
    "zones": [{"start": 0.5, "end": 1, "limit": 0.4}],
    "ramps": [{"start": -1, "end": -0.8, "rate": 0.1}],
}
_SOLVERS = {
    "godunov": {},
    "lax-friedrichs": {"method": "lax-friedrichs"},
    "muscl": {"method": "muscl"},
    "local": {"model": "local"},
}


def _step_costs(plain: Scenario, rounds: int = 7) -> str:
    """The two take turns, so that a busy moment of the machine hits them alike."""
    pair = plain, plain.replace(**_OBJECTS)
    runs = ((scenario.solve() for scenario in pair) for _ in range(rounds))
    without, busy = np.min([[run.seconds / run.steps for run in row] for row in runs], axis=0)
    return f"{busy / without:.2f} × {without * 1e6:.0f} µs"


def report() -> None:
    roads = ("section", "open", "ring")
    rows = (
        [name, *(_step_costs(Scenario(road=road).replace(**keys)) for road in roads)]
        for name, keys in _SOLVERS.items()
    )
    print_table(["A step", *roads], rows)
