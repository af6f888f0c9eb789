"""Recordings from solvers that share nothing with nlcl."""

import os
from functools import cache

import numpy as np
import pytest

from nlcl_core import Traffic, read_traffic

ETA, SPEED, JAM = 70.0, 65.0, 180.0


@cache
def made_up(eta=ETA, seconds=240, seed=0):
    """V1 = 1 − w, V2 = q and the linear kernel, in boxes of 15 m every 4 s, with 3% noise.

    The road moves with the cars, so no grid smears anything. With the count N(x) of cars behind
    x, the average is w = 2/η² ∫ (N(x + y) − N(x)) dy over [0, η].
    """
    random = np.random.default_rng(seed)
    road = np.arange(-0.6 * seconds * SPEED / 3.6, 600 + 0.6 * seconds * SPEED / 3.6, 1.0)
    waves = [np.sin(road / length + random.uniform(0, 6)) for length in (37, 61, 140)]
    count = np.cumsum(0.62 + 0.3 * np.tanh(np.sum(waves, axis=0)))  # in metres of jam
    labels = np.arange(count[0], count[-1], 2.0)
    cars = np.interp(labels, count, road)

    def speeds(cars):
        area = np.append(0, np.cumsum(np.diff(cars) * (labels[1:] + labels[:-1]) / 2))
        last = np.searchsorted(cars, cars + eta) - 1
        there = np.interp(cars + eta, cars, labels)
        ahead = area[last] + (cars + eta - cars[last]) * (labels[last] + there) / 2
        w = 2 * (ahead - area - eta * labels) / eta**2
        return SPEED / 3.6 * (1 - np.where(cars + eta < cars[-1], w, 0.62))

    edges, rows, dt = np.arange(0, 466, 15.0), [], 0.25
    for step in range(round(seconds / dt)):
        if step % 16 == 0:
            rows.append(JAM * np.diff(np.interp(edges, cars, labels)) / 15)
        cars = cars + dt * speeds(cars + dt / 2 * speeds(cars))
    noise = random.normal(1, 0.03, np.shape(rows))
    return Traffic(edges[1:] - 7.5, 4.0 * np.arange(len(rows)), rows * noise)


def _driven(fluxes, dt):
    """450 m of road, every 3 m, into which jams run from beyond its end. With 1% noise."""
    x = np.arange(0.0, 451, 3)
    q, rows = np.full(len(x), 0.4), []
    for step in range(round(240 / dt)):
        q[0], q[-1] = 0.4 + 0.1 * np.sin(step * dt / 9), 0.4 + 0.5 * np.sin(step * dt / 19) ** 2
        if step % round(4 / dt) == 0:
            rows.append(JAM * q[::5])
        q[1:-1] -= dt / 3 * np.diff(fluxes(q))
    noise = np.random.default_rng(0).normal(1, 0.01, np.shape(rows))
    return Traffic(x[::5], 4.0 * np.arange(len(rows)), rows * noise)


@cache
def diffusing():
    """Nobody looks ahead: v = 1 − q with a diffusion of 250 m²/s, by central differences."""

    def fluxes(q):
        flow = SPEED / 3.6 * q * (1 - q)
        return (flow[1:] + flow[:-1]) / 2 - 250 * np.diff(q) / 3

    return _driven(fluxes, 0.0125)


def far_sighted():
    """V1 = 1 − w, V2 = q and the linear kernel with η = 201 m, by upwinding."""
    weights = np.diff(-((1 - np.linspace(0, 1, 68)) ** 2))

    def fluxes(q):
        ahead = np.correlate(np.pad(q[1:], (0, len(weights) - 1), "edge"), weights)
        return SPEED / 3.6 * q[:-1] * (1 - ahead)

    return _driven(fluxes, 0.1)


def us101():
    if not (path := os.environ.get("NLCL_US101")):
        pytest.skip("NLCL_US101 does not name the US-101 recording; see docs/measured.md.")
    traffic = read_traffic(path, x="20 ft", t="5 s", density="veh/ft", rows="places")
    return traffic.crop(x=(24, 604), t=(50, 2645))
