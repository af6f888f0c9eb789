"""The Convergence view, and its downloads."""

from nlcl_app.studies.convergence.view import ConvergenceStudy

__all__ = ["ConvergenceStudy"]
