"""Checking a drawn curve in whatever units its scenario has."""

import numpy as np

from nlcl_core.scenario import units_of
from tests.browser.lab import PLAYING
from tests.support import assert_close


def assert_in_units(lab, plot, name, run, values):
    """With units, `values` are densities."""
    units = units_of(run.scenario)
    if units is None:
        return lab.assert_curve(plot, name, run, values, PLAYING)
    x, y = lab.traces(plot)[name]
    x, y = x / units.length.factor, y / units.density.factor
    assert_close(x[[0, -1]], run.x[[0, -1]], 1e-9)
    return assert_close(y, np.interp(x, run.x, values), PLAYING)
