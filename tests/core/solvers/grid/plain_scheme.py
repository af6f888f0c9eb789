"""The paper's scheme, term by term and on a very long road. It shares no code with nlcl_core."""

import math

import numpy as np

# The integral of each kernel from 0 to s, and where it ends.
INTEGRALS = {
    "constant": (lambda s: s, 1),
    "linear": (lambda s: 1 - (1 - s) ** 2, 1),
    "concave": (lambda s: (3 * s - s**3) / 2, 1),
    "convex": (lambda s: 1 - (1 - s) ** 3, 1),
    "exponential": (lambda s: -np.expm1(-s), 40),
}


def weights(kernel, eta, dx):
    integral, end = INTEGRALS[kernel]
    s = np.minimum(np.arange(math.ceil(end * eta / dx) + 1) * dx / eta, end)
    return np.diff(integral(s))


def standard_jam(x, dx):
    return 0.25 + 0.5 * np.clip((0.5 - np.abs(x)) / dx + 0.5, 0, 1)


def march(q, v1, v2, gamma, dx, dt, t_end, *, ring=False):
    t = 0.0
    while t < t_end - 1e-14:
        padded = np.pad(q, (1, len(gamma)), "wrap" if ring else "edge")
        speed = v1(np.correlate(v2(padded[1:]), gamma, "valid"))
        flux = np.maximum(speed, 0) * padded[: len(speed)]
        flux += np.minimum(speed, 0) * padded[1 : len(speed) + 1]
        step = min(dt, t_end - t)
        q, t = q - step / dx * np.diff(flux), t + step
    return q


def solve_standard_jam(run, v1, v2, kernel, eta):
    """The last frame on the grid and with the time step of `run`."""
    dx, t_end, margin = run.dx, run.t[-1], math.ceil(30 / run.dx)
    x = run.x[0] + np.arange(-margin, len(run.x) + margin) * dx
    q = march(standard_jam(x, dx), v1, v2, weights(kernel, eta, dx), dx, run.time_step, t_end)
    return q[margin:-margin]
