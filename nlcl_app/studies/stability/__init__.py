"""The Stability view, and its downloads."""

from nlcl_app.studies.stability.view import StabilityStudy

__all__ = ["StabilityStudy"]
