"""A small made-up recording, so that there is something to fit without a file."""

from functools import cache

import numpy as np

from nlcl_core.measured import Traffic
from nlcl_core.problem import Kernel, Model
from nlcl_core.studies.fitting.candidates import Candidate, MeasuredSection, Trial, replay_trials
from nlcl_core.studies.fitting.parts import road_between

_ETA, _EPSILON, _SPEED, _JAM_DENSITY, _NOISE = 150.0, 0.3, 60.0, 160.0, 0.03


@cache
def example_traffic() -> Traffic:
    """Platoons that enter 600 m of road, and jams that run back into it."""
    x, t = np.arange(0.0, 601, 20), np.arange(0.0, 400, 4)
    jams = sum(
        height * np.exp(-(((t - middle) / width) ** 4))
        for middle, width, height in ((45, 26, 95), (135, 16, 85), (240, 28, 92), (335, 18, 98))
    )
    upstream = 58 + 24 * np.sin(t / 19)
    section = MeasuredSection(
        x, t, np.linspace(58, 48, len(x)), upstream, 48 + np.asarray(jams), *road_between(x)
    )
    model = Model(
        v1=lambda w: 1 - w**2,
        v2=lambda q: q + _EPSILON * q * (1 - q),
        kernel=Kernel("linear", eta=_ETA),
    )
    candidate = Candidate(model, 1.0, _SPEED / 3.6, _JAM_DENSITY)
    density = replay_trials([Trial(section, candidate, 90)], lambda _: None)[0]
    noise = np.random.default_rng(0).normal(1, _NOISE, density.shape)
    note = (
        f"Made up, not measured: the default laws with η = {_ETA:g} m, ε = {_EPSILON:g}, "
        f"{_SPEED:g} km/h, a jam density of {_JAM_DENSITY:g} vehicles a km, and {_NOISE:.0%} noise."
    )
    return Traffic(x, t, density * noise, (note,))
