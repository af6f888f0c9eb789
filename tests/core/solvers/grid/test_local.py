"""The local model, and the exact Riemann solver that checks it."""

import numpy as np
import pytest

from nlcl_core import Scenario, riemann_solution
from tests.support import assert_close, l1, order

X = np.linspace(-1.2, 1.2, 241) + 1e-4
FLUXES = {"1 - w": lambda q: q * (1 - q), "(1 - w)^2": lambda q: q * (1 - q) ** 2}


def test_exact_shock_and_fan_of_a_concave_flux():
    shock = riemann_solution(FLUXES["1 - w"], left=0.2, right=0.6, x=X, t=2)
    assert_close(shock, np.where(X < 0.4, 0.2, 0.6), 1e-8)
    fan = riemann_solution(FLUXES["1 - w"], left=0.9, right=0.1, x=X, t=1)
    assert_close(fan, np.clip((1 - X) / 2, 0.1, 0.9), 1e-7)


def test_exact_shock_joined_to_a_fan():
    # From q = 1 the tangent touches q(1 − q)² at q = 1/2, with slope −1/4.
    fan = (2 - np.sqrt(np.clip(1 + 3 * X, 0, 4))) / 3
    exact = riemann_solution(FLUXES["(1 - w)^2"], left=1, right=0, x=X, t=1)
    assert_close(exact, np.where(X < -0.25, 1, fan), 1e-7)


@pytest.mark.parametrize("v1", FLUXES)
@pytest.mark.parametrize(("left", "right"), [(1, 0), (0.1, 0.95), (0.9, 0.3), (0.2, 0.6)])
def test_the_local_solver_converges_to_the_exact_solution(v1, left, right):
    grids, errors = [0.016, 0.004, 0.001], []
    for dx in grids:
        run = Scenario(
            model="local", v1=v1, v2="q", initial=f"if(x < 0, {left}, {right})", dx=dx, t_end=1
        ).solve()
        points = run.x[:, None] + dx * (np.arange(20) - 9.5) / 20
        exact = riemann_solution(FLUXES[v1], left=left, right=right, x=points, t=1)
        errors.append(l1(run, exact.mean(axis=1)))
    assert errors[-1] < 3e-3 and order(grids, errors) > 0.7
