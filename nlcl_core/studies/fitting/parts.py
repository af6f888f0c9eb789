"""The fitted and the held-out part of a recording. Neither knows anything of the other."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from nlcl_core.base import Array, InputError, Progress, require, within
from nlcl_core.measured import Traffic, after_holes
from nlcl_core.studies.fitting.candidates import Candidate, MeasuredSection, Trial, replay_trials

UNSOLVABLE = (
    "These laws cannot replay the recording: at its densities they are undefined or too steep, "
    "or the density grows far past the jam density. Try other laws."
)
_PERIODS = 8
_FINEST_CELL = 8.0  # m, about a car; finer only where the measurements are
_CELLS_A_GAP = 10  # between two measured places; more resolve nothing that the data could show
_FEWEST_CELLS, _MOST_CELLS = 48, 400
_USUAL_SIGNAL = 70.0  # m/s, which sets the time step
_MOST_WORK = 1.2e7  # for one candidate, in cell updates, with a step's overhead as 400 of them


class Part:
    """It has a section for each stretch of time between two holes, replayed from its own start."""

    def __init__(self, x: Array, t: Array, density: Array, name: str) -> None:
        self.x, self.t, self.density, self._name = x, t, density, name
        self._known = np.isfinite(density)
        self._known[:, [0, -1]] = False
        self._measured = density[self._known]
        if not (self._known[1:].any() and self._measured.any()):
            raise InputError(f"The {name} has no traffic between its first and last place.")
        self._size = float(np.linalg.norm(self._measured))
        for column, end in ((0, "first"), (-1, "last")):
            if np.isnan(density[:, column]).all():
                raise InputError(
                    f"The {end} place, at {x[column]:g} m, has no density in the {name}. A replay "
                    "needs both ends: crop that place off."
                )
        self._ends = np.column_stack([_filled(t, density[:, 0]), _filled(t, density[:, -1])])
        self._starts = [0, *after_holes(Traffic(x, t, density))]
        self.sections = [self._section(*rows) for rows in pairwise([*self._starts, len(t)])]

    def _section(self, start: int, stop: int) -> MeasuredSection:
        upstream, downstream = self._ends[start:stop].T
        first = np.concatenate([upstream[:1], self.density[start, 1:-1], downstream[:1]])
        x, t = self.x, self.t[start:stop]
        return MeasuredSection(x, t, _filled(x, first), upstream, downstream, *road_between(x))

    def mirrored(self) -> "Part":
        """As if the cars drove the other way."""
        return Part(-self.x[::-1], self.t, self.density[:, ::-1], self._name)

    def replay(self, candidate: Candidate, cells: int, progress: Progress) -> Array:
        return replay_parts([(self, candidate, cells)], progress)[0]

    def interpolated(self) -> Array:
        along: Array = (self.x - self.x[0]) / (self.x[-1] - self.x[0])
        return self._ends @ np.array([1 - along, along])

    def residuals(self, predicted: Array) -> Array:
        """Prediction − measurement at the inner places, scaled so that its norm is the error."""
        return (predicted[..., self._known] - self._measured) / self._size

    def error(self, predicted: Array) -> float:
        return float(np.linalg.norm(self.residuals(predicted)))

    def squares(self, predicted: Array) -> Array:
        """The square of the error, shared out over some periods of time."""
        return np.array(
            [part @ part for part in np.array_split(self.residuals(predicted), _PERIODS)]
        )

    def inputs(self) -> Array:
        """The measured densities that a replay is given."""
        given: Array = np.append(self.density[self._starts, 1:-1], self.density[:, [0, -1]])
        return given[np.isfinite(given)]

    def finest_grid(self) -> int:
        """As many cells as places, or more, unless a long recording would then take too long."""
        x, duration = self.x, sum(np.ptp(section.t) for section in self.sections)
        length = float(x[-1] - x[0])
        gaps = len(x) - 1
        resolving = min(round(length / _FINEST_CELL), _CELLS_A_GAP * gaps)
        cells = min(max(gaps, resolving, _FEWEST_CELLS), _MOST_CELLS)
        steps_a_cell = duration * _USUAL_SIGNAL / length
        while cells > _FEWEST_CELLS // 2 and steps_a_cell * cells * (cells + 400) > _MOST_WORK:
            cells -= 1
        return cells


def replay_parts(wanted: Sequence[tuple[Part, Candidate, int]], progress: Progress) -> list[Array]:
    """A prediction for each part, candidate and number of cells. They share batches."""
    trials = [
        Trial(section, candidate, cells)
        for part, candidate, cells in wanted
        for section in part.sections
        if len(section.t) > 1
    ]
    found = iter(replay_trials(trials, progress))
    return [
        np.vstack([next(found) if len(each.t) > 1 else each.first for each in part.sections])
        for part, _, _ in wanted
    ]


def road_between(x: Array) -> tuple[float, float]:
    """Where the replayed road starts and ends.

    A density measured at a point holds at its place, and one counted in a box holds half way to
    the next. A file does not say which it has, so the road ends between the two.
    """
    first, last = np.minimum(np.diff(x)[[0, -1]] / 4, _FINEST_CELL / 2)
    return float(x[0] + first), float(x[-1] - last)


def split(traffic: Traffic, hold_out: object) -> tuple[Part, Part]:
    if not isinstance(traffic, Traffic):
        raise InputError("must be a Traffic, as read_traffic gives it.", "traffic")
    share = within(hold_out, "hold_out", 0.01, 0.99)
    x, t, density = traffic.x, traffic.t, traffic.density
    if len(x) < 3:
        raise InputError("A replay needs three places or more: two ends, and one to predict.")
    count = int(len(t) * (1 - share) + 1e-9)
    if min(count, len(t) - count) < 3:
        raise InputError(
            f"The recording's {len(t)} times leave {count} to fit and {len(t) - count} to hold "
            "out. Each part needs three or more.",
            "hold_out",
        )
    require("values", 4 * density.size, key=None, remedy="Crop the recording.")
    return (
        Part(x, t[:count], density[:count], "fitted part"),
        Part(x, t[count:], density[count:], "held-out part"),
    )


def _filled(axis: Array, values: Array) -> Array:
    known = np.isfinite(values)
    return np.interp(axis, axis[known], values[known])
