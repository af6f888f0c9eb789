"""Which runs a view needs, and solving them in turns, through the cache."""

from nlcl_app.workbench.cache import Results
from nlcl_app.workbench.series import (
    OTHER_METHOD,
    SERIES,
    other_method,
    quantity_in,
    series_scenario,
    warnings_of,
)
from nlcl_app.workbench.tasks import Task, Ticket, Workbench
from nlcl_app.workbench.turns import BusyError, Urgency

__all__ = [
    "OTHER_METHOD",
    "SERIES",
    "BusyError",
    "Results",
    "Task",
    "Ticket",
    "Urgency",
    "Workbench",
    "other_method",
    "quantity_in",
    "series_scenario",
    "warnings_of",
]
