"""The sums at markers, against a plain sum over the kernel's exact integral."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import erf

from nlcl_core import Scenario
from nlcl_core.scenario import general_model
from nlcl_core.solvers.characteristics.marker_sums import marker_sum
from tests.support import assert_close

INTEGRALS = {  # with the tolerance of each
    "constant": (lambda s: s, 1e-12),
    "convex": (lambda s: 1 - (1 - s) ** 3, 1e-11),
    "exponential": (lambda s: 1 - np.exp(-s), 1e-11),
    "2 - (s > 0.4)": (lambda s: s + np.minimum(s, 0.4), 1e-12),
    "1 + cos(pi s)": (lambda s: s + np.sin(np.pi * s) / np.pi, 1e-7),
    "exp(-25 s^2)": (lambda s: erf(5 * s), 1e-7),
    "1 - sqrt(s)": (lambda s: s - s**1.5 / 1.5, 1e-6),
}


def fast_sum(kernel, eta, ring):
    return marker_sum(general_model(Scenario(kernel=kernel, eta=eta)).kernel, 0.005, ring and 1.0)


def plain_sum(kernel, eta, x, u, at, ring):
    integral, reach = INTEGRALS[kernel][0], 40.0 if kernel == "exponential" else 1.0
    laps = range(int(reach * eta) + 2 if ring else 1)
    seen = (integral(np.clip((x + lap - at[:, None]) / eta, 0, reach)) for lap in laps)
    return sum(np.diff(weights) @ u for weights in seen) / integral(reach)


@given(
    kernel=st.sampled_from(list(INTEGRALS)),
    eta=st.sampled_from([0.001, 0.03, 0.4, 1.7]),
    ring=st.booleans(),
    seed=st.integers(0, 99),
)
def test_the_fast_sum_is_the_plain_one(kernel, eta, ring, seed):
    random = np.random.default_rng(seed)
    x = random.uniform(-2, 2) + np.sort(np.append(random.random(150), [0, 1]))
    u, at = random.random(151), x[0] + np.sort(random.random(40))
    fast, tolerance = fast_sum(kernel, eta, ring or None), INTEGRALS[kernel][1]
    assert_close(fast(x, u), plain_sum(kernel, eta, x, u, x, ring), tolerance)
    assert_close(fast(x, u, at), plain_sum(kernel, eta, x, u, at, ring), tolerance)


@pytest.mark.parametrize("kernel", list(INTEGRALS))
def test_uniform_traffic_sees_exactly_itself(kernel):
    x = 0.3 + np.linspace(0, 1, 200)
    assert_close(fast_sum(kernel, 0.4, ring=True)(x, np.full(199, 0.7)), 0.7, 1e-12)
