"""The wider model on a ring, term by term. No code of nlcl_core."""

import numpy as np

from tests.core.solvers.grid.plain_road import minmod


def godunov_flux(g, turns, left, right):
    """By looking at the two states and at the turns of g between them."""
    low, high = np.minimum(left, right), np.maximum(left, right)
    values = np.array([g(left), g(right), *(g(np.clip(turn, low, high)) for turn in turns)])
    return np.where(left <= right, values.min(axis=0), values.max(axis=0))


def march(q, dx, dt, steps, *, v1, v2, eta, behind=0, g=None, turns=(), tau=0, delay=False, muscl):
    """With the linear kernel. An exponential memory is stepped as one more unknown."""
    cells = np.arange(-len(q), len(q))
    s = np.clip((np.append(cells, len(q)) * dx + behind) / eta, 0, 1)
    weights = np.diff(1 - (1 - s) ** 2)
    g = g or (lambda q: q)

    def average(q):  # at each cell's right edge
        return sum(w * np.roll(v2(q), -k - 1) for k, w in zip(cells, weights, strict=True) if w)

    def rate(q, w):
        a, b = q - np.roll(q, 1), np.roll(q, -1) - q
        half = minmod(a, b, (a + b) / 4) * muscl
        left, right, speed = q + half, np.roll(q - half, -1), v1(w)
        forwards = godunov_flux(g, turns, left, right)
        backwards = -godunov_flux(lambda q: -g(q), turns, left, right)
        flux = speed * np.where(speed >= 0, forwards, backwards)
        return (np.roll(flux, 1) - flux) / dx

    w, history = average(q), [average(q)]

    def acted_on(q, step, w):
        if delay:
            return history[max(step - round(tau / dt), 0)]
        return w if tau else average(q)

    for step in range(steps):
        drift = (average(q) - w) / tau if tau else 0
        change = rate(q, acted_on(q, step, w))
        if muscl:
            trial, trial_w = q + dt * change, w + dt * drift
            change = (change + rate(trial, acted_on(trial, step + 1, trial_w))) / 2
            drift = (drift + (average(trial) - trial_w) / tau) / 2 if tau else 0
        q, w = q + dt * change, w + dt * drift
        history.append(average(q))
    w = acted_on(q, steps, w)
    return q, (w + np.roll(w, 1)) / 2
