"""The views that Python draws. Each is one file, and one line below."""

from typing import Any

from nlcl_app.studies import convergence, local_limit, stability
from nlcl_app.studies.study import Study

__all__ = ["STUDIES", "Study"]

STUDIES: tuple[Study[Any], ...] = (
    convergence.ConvergenceStudy(),
    local_limit.LocalLimitStudy(),
    stability.StabilityStudy(),
)
