"""What a Runge–Kutta step misses when the end of a driver's look-ahead crosses a jump.

Once a corner of the kernel is a distance e past a jump Δu, w gains Δu (a e + b e²/2), where a is
the kernel's drop at that corner and b the rise of its slope. The step integrates a speed by
Simpson's rule, which is blind to such a kink. Each marker crosses at its own time, so no choice of
steps avoids them all. But the kink's integral is known, and the difference is put back.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from nlcl_core.base import Array
from nlcl_core.problem import Kernel, Laws, shape_of
from nlcl_core.solvers.characteristics.cells import Cells

Pair: TypeAlias = tuple[Array, Array]

_STEEP = 4  # a slope of the whole range of readings over η, times this, counts as small jumps
_MOST_CORNERS = 8
_HALF_AND_WHOLE = np.array([[0.5], [1.0]])


class Crossings:
    def __init__(self, laws: Laws, kernel: Kernel, dx: float) -> None:
        self._laws, self._corners = laws, _corners(kernel)
        # How sharply the kernel's slope changes, in its own height over η.
        self.turning = float(np.abs(self._corners[2]).sum()) * kernel.eta**2 / shape_of(kernel).peak
        self._range = laws.reading.high - laws.reading.low
        self._gentle = self._range * min(_STEEP * dx / kernel.eta, 0.1)

    def missed(self, start: Cells, end: Cells, readings: Pair, w: Pair, dt: float) -> Array | None:
        """What a step misses of each marker's way, and what a cubic through it misses halfway.

        `readings` and `w` are those at the step's start and at its end.
        """
        if not self._corners.size or not self._range:
            return None
        rises = readings[0][1:] - readings[0][:-1]
        last = len(rises) - 1
        steep = (np.abs(rises[: last + 1 - start.ring]) > self._gentle).nonzero()[0]
        if not steep.size:
            return None
        rise = rises[steep]
        change = readings[1][steep + 1] - readings[1][steep] - rise
        # On a steep slope only the excess counts, so that the slope's ends make no kinks.
        behind, ahead = (
            rises[steep - 1 - ((steep == 0) & start.ring)],
            rises.take(steep + 1, mode="clip"),
        )
        rise -= _within(
            _within(behind, np.minimum(ahead, 0), np.maximum(ahead, 0)), -self._gentle, self._gentle
        )
        # A driver crosses a jump by passing this place; there is one for each corner and jump.
        reach, drop, turn = self._corners
        places = (start.x[steep] - reach[:, None]).ravel(), (end.x[steep] - reach[:, None]).ravel()
        before, after = _rank(start, places[0]), _rank(end, places[1])
        counts = np.abs(after - before)
        place = np.arange(len(counts)).repeat(counts)
        if not place.size:
            return None
        ranks = (
            np.arange(len(place)) + (np.minimum(before, after) - counts.cumsum() + counts)[place]
        )
        laps, markers = np.divmod(ranks, last) if start.ring else (0, ranks)
        corner, jump = np.divmod(place, len(steep))
        lap = laps * (start.x[-1] - start.x[0])
        depth = start.x[markers] + lap - places[0][place]
        gain = end.x[markers] + lap - places[1][place] - depth
        onset = np.fmin(np.fmax(-depth / gain, 0), 1)
        seen = w[0][markers] * (1 - onset) + w[1][markers] * onset
        response = dt * np.abs(gain) * self._slope(seen)
        change, drop = change[jump], drop[corner]
        rise = rise[jump] + onset * change
        # In the part τ of the step since the onset, a marker's push gains a τ + b τ².
        a, b = response * drop * rise, response * (drop * change + turn[corner] * rise * gain / 2)
        since = np.maximum(_HALF_AND_WHOLE - onset, 0)
        push, way = since * (a + b * since), since * since * (a / 2 + b / 3 * since)
        by_the_step = way[1] - (4 * push[0] + push[1]) / 6
        by_the_cubic = way[0] - (way[1] / 2 - push[1] / 8)
        return np.array(
            [np.bincount(markers, each, last + 1) for each in (by_the_step, by_the_cubic)]
        )

    def _slope(self, w: Array) -> Array:
        """V1', as a short chord."""
        laws, step = self._laws, 1e-3 * self._range
        if laws.keep_bounds:
            w = _within(w, laws.reading.low + step, laws.reading.high - step)
        chord = (laws.v1(w + step) - laws.v1(w - step)) / (2 * step)
        return np.where(np.isfinite(chord), chord, 0)


def _within(values: Array, low: Array | float, high: Array | float) -> Array:
    """np.clip, which on a few values spends ten times as long on its checks."""
    return np.minimum(np.maximum(values, low), high)


def _rank(cells: Cells, places: Array) -> NDArray[np.intp]:
    """How many markers lie behind each place; on a ring, counted on from lap to lap."""
    if not cells.ring:
        return cells.x.searchsorted(places)
    laps, rest = np.divmod(places - cells.x[0], cells.x[-1] - cells.x[0])
    ranks: NDArray[np.intp] = cells.x.searchsorted(cells.x[0] + rest)
    ranks += laps.astype(np.intp) * len(cells.mass)
    return ranks


def _corners(kernel: Kernel) -> Array:
    """The kernel's sharpest corners, as rows: the distance, the drop and the rise of slope."""
    shape, eta = shape_of(kernel), kernel.eta
    s, step = np.append(shape.breaks, shape.reach), 1e-5
    points = s + step * np.array([[-2], [-1], [1], [2]])
    values = shape(np.clip(points, 0, shape.reach).ravel()).reshape(points.shape)
    far_before, before, after, far_after = np.where(points < shape.reach, values, 0)
    drop = (2 * before - far_before) - (2 * after - far_after)
    turn = ((far_after - after) - (before - far_before)) / step
    # A root, as at the end of sqrt(1 − s), has no slope to go by.
    turn[np.abs(turn) > 100 * shape.peak] = 0
    sharpness = np.abs(drop) + 0.01 * np.abs(turn)
    order = np.argsort(-sharpness)[:_MOST_CORNERS]
    return np.array([s * eta, drop / eta, turn / eta**2])[:, order[sharpness[order] > 1e-5]]
