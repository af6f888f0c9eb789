"""The conclusion of a fit: whether it failed, and whether looking ahead earns any credit."""

from collections.abc import Mapping

import numpy as np

from nlcl_core.base import Array
from nlcl_core.measured import listed

RIVALS = {
    "local": "the same laws without it",
    "triangular": "the triangular law",
    "diffusion": "plain diffusion",
    "interpolation": "a straight line between the two ends",
}
_LEAST_GAIN, _LEAST_DIFFERENCE = 0.05, 0.001  # as a fraction of the rival's error, and outright
_LARGE_GAIN = 0.15  # a few jams may hold all of it, so it need not be steady


def failure_of(squares: Mapping[str, Array], absurdities: list[str]) -> str | None:
    """Why the fit is no use, if it is. `squares` has each contender's held-out error by period."""
    ours, straight = (float(np.sqrt(squares[name].sum())) for name in ("model", "interpolation"))
    causes = list(absurdities)
    if not np.isfinite(ours):
        causes.append("the model breaks down on the held-out part")
    elif ours > straight + _LEAST_DIFFERENCE:
        causes.append(
            f"{RIVALS['interpolation']} predicts the held-out part better ({straight:.3f} against "
            f"{ours:.3f})"
        )
    return f"The fit failed: {'; and '.join(causes)}." if causes else None


def verdict_of(squares: Mapping[str, Array], *, looks_ahead: bool) -> str:
    """To first order in η looking ahead is diffusion, so it must beat that too to come first."""
    ranks: dict[int, list[str]] = {0: [], -1: [], 1: []}
    for name, title in RIVALS.items():
        if (looks_ahead or name != "local") and np.isfinite(squares[name]).all():
            ranks[compared(squares["model"], squares[name])].append(title)
    subject, beaten = "Looking ahead" if looks_ahead else "This local model", ranks.pop(1)
    words = {0: "no better here than", -1: "worse here than"}
    reserves = [f"does {words[rank]} {listed(rivals)}" for rank, rivals in ranks.items() if rivals]
    if not np.isfinite(squares["diffusion"]).all():
        reserves.append("could not be compared with diffusion, which these laws cannot solve")
    if not reserves:
        return f"{subject} does better here than {listed(beaten)}."
    wins = f" It does beat {listed(beaten)}." if beaten else ""
    return f"{subject} {', and '.join(reserves)}.{wins}"


def is_far_lower(error: float, other: float) -> bool:
    return error < min((1 - _LARGE_GAIN) * other, other - _LEAST_DIFFERENCE)


def compared(model: Array, rival: Array) -> int:
    """1 or −1 for a gain or a loss that is large, or sizeable and steady in time, and else 0."""
    ours, theirs = np.sqrt(model.sum()), np.sqrt(rival.sum())
    if abs(ours - theirs) < max(_LEAST_GAIN * max(ours, theirs), _LEAST_DIFFERENCE):
        return 0
    gains = np.sqrt(rival) - np.sqrt(model)
    is_large = is_far_lower(min(ours, theirs), max(ours, theirs))
    is_steady = abs(gains.mean()) > 2 * gains.std(ddof=1) / np.sqrt(len(gains))
    return int(np.sign(theirs - ours)) if is_steady or is_large else 0
