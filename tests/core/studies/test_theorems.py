"""The theorems claim nothing beyond the paper's road."""

import pytest

from nlcl_core import Scenario, check_theorems


@pytest.mark.parametrize("model", ["general", "local"])
@pytest.mark.parametrize(
    "changes",
    [
        {"road": "section"},
        {"lights": [{"x": 0, "red": 0.1, "green": 0.1}]},
        {"zones": [{"start": 0, "end": 0.5, "limit": 0.3}]},
        {"ramps": [{"start": 0, "end": 0.5, "rate": 0.1}]},
    ],
)
def test_no_theorem_applies_to_a_real_road(model, changes):
    plain = Scenario(initial="0.2 + 0.5(x > 0)", dx=0.02, frames=3, model=model)
    assert all(check.applies for check in check_theorems(plain.solve()))
    assert not any(check.applies for check in check_theorems(plain.replace(**changes).solve()))
