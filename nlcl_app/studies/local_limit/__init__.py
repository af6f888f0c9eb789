"""The Local limit view, and its downloads."""

from nlcl_app.studies.local_limit.view import LocalLimitStudy

__all__ = ["LocalLimitStudy"]
