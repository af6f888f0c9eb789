"""The views that Python draws. Each is one file or folder, and one line below."""

from typing import Any

from nlcl_app.exports import Writer
from nlcl_app.studies import convergence, local_limit, stability
from nlcl_app.studies.study import Download, Study

__all__ = ["STUDIES", "Download", "Study", "study_writers"]

STUDIES: tuple[Study[Any], ...] = (
    convergence.ConvergenceStudy(),
    local_limit.LocalLimitStudy(),
    stability.StabilityStudy(),
)


def study_writers() -> list[Writer]:
    return [writer for study in STUDIES for writer in study.writers()]
