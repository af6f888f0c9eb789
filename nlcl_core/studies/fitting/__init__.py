"""Replaying a recording of traffic, and fitting a model to it."""

from nlcl_core.studies.fitting.example import example_traffic
from nlcl_core.studies.fitting.fit import Fitting, fit
from nlcl_core.studies.fitting.replay import Replay, replay
from nlcl_core.studies.fitting.result import Fit, amount
from nlcl_core.studies.fitting.unknowns import real_values

__all__ = ["Fit", "Fitting", "Replay", "amount", "example_traffic", "fit", "real_values", "replay"]
