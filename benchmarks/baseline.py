"""The default scenario in plain numpy, sharing no code with the solver."""

import numpy as np

from nlcl_core.base.arrays import Array


def direct_sum(dx: float, *, look_ahead: bool = True, start: float = -1.5) -> Array:
    """The density at t = 0.5 on [start, 1.5], the look-ahead summed term by term.

    Without `look_ahead` it is the floor: the same loop with no sum at all, and a useless result.
    """
    x = np.arange(round(start / dx), round(1.5 / dx) + 1) * dx
    q: Array = 0.25 + 0.5 * np.clip((0.5 - np.abs(x)) / dx + 0.5, 0, 1)
    weights = -np.diff(np.linspace(1, 0, round(0.5 / dx) + 1) ** 2)
    ahead = np.full(len(weights), 0.25)
    unchanging = np.full(len(q) + 1, 0.25)
    dt = dx / (3 * weights[0] + 1)
    whole_steps, rest = divmod(0.5, dt)
    for step in [dt] * int(whole_steps) + [rest]:
        road = np.concatenate([q[:1], q, ahead])
        reading = road[1:] - 0.5 * road[1:] * (1 - road[1:])
        w = np.correlate(reading, weights, "valid") if look_ahead else unchanging
        q = q - step / dx * np.diff(road[: len(q) + 1] * (1 - w * w))
    return q
