"""What a Runge–Kutta step misses where a speed has a kink in time.

Once a corner of the kernel is a distance e past a jump Δu, w gains Δu (a e + b e²/2), where a is
the kernel's drop at that corner and b the rise of its slope. A corner of V1 acts likewise once w
has passed it. A step integrates a speed by Simpson's rule, which is blind to such a kink. Each
marker meets it at its own time, so no choice of steps avoids them all. But the kink's integral is
known, and the difference is put back.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from nlcl_core.base import Array
from nlcl_core.problem import Kernel, Laws, SampledLaw, shape_of
from nlcl_core.solvers.characteristics.cells import Cells

Pair: TypeAlias = tuple[Array, Array]  # at a step's start and at its end
# Markers, their onsets, and a and b: in the part τ of the step since then, a speed gains aτ + bτ².
_Kinks: TypeAlias = tuple[NDArray[np.intp], Array, Array, Array]

_STEEP = 4  # a slope of the whole range of readings over η, times this, counts as small jumps
_MOST_CORNERS = 8
_HALF_AND_WHOLE = np.array([[0.5], [1.0]])


class Crossings:
    def __init__(self, laws: Laws, kernel: Kernel, dx: float) -> None:
        self._laws, self._corners = laws, _kernel_corners(kernel)
        self._law_corners = _law_corners(laws.speed)
        # How sharply the kernel's slope changes, in its own height over η.
        self.turning = float(np.abs(self._corners[2]).sum()) * kernel.eta**2 / shape_of(kernel).peak
        self._range = laws.reading.high - laws.reading.low
        self._gentle = self._range * min(_STEEP * dx / kernel.eta, 0.1)

    def missed(self, start: Cells, end: Array, readings: Pair, w: Pair) -> Array:
        """What a step to `end` misses of each marker's mean speed, and a cubic misses halfway."""
        missed = np.zeros((2, len(end)))
        found = [self._at_jumps(start, end, readings, w)]
        found += [_at_a_law_s_corner(w, *corner) for corner in self._law_corners]
        for markers, onset, a, b in filter(None, found):
            since = np.maximum(_HALF_AND_WHOLE - onset, 0)
            speed, way = since * (a + b * since), since * since * (a / 2 + b / 3 * since)
            missed[0] += np.bincount(markers, way[1] - (4 * speed[0] + speed[1]) / 6, len(end))
            missed[1] += np.bincount(markers, way[0] - way[1] / 2 + speed[1] / 8, len(end))
        return missed

    def _at_jumps(self, start: Cells, end: Array, readings: Pair, w: Pair) -> _Kinks | None:
        if not self._corners.size or not self._range:
            return None
        rises, ring = readings[0][1:] - readings[0][:-1], start.ring
        steep = (np.abs(rises[: len(rises) - ring]) > self._gentle).nonzero()[0]
        if not steep.size:
            return None
        rise = rises[steep]
        change = readings[1][steep + 1] - readings[1][steep] - rise
        # On a steep slope only the excess counts, so that the slope's ends make no kinks.
        behind, ahead = rises[steep - 1 - ((steep == 0) & ring)], rises.take(steep + 1, mode="clip")
        slope = _within(behind, np.minimum(ahead, 0), np.maximum(ahead, 0))
        rise -= _within(slope, -self._gentle, self._gentle)
        # A driver crosses a jump by passing this place; there is one for each corner and jump.
        reach, drop, turn = self._corners
        places = (start.x[steep] - reach[:, None]).ravel(), (end[steep] - reach[:, None]).ravel()
        before, after = _rank(start.x, places[0], ring), _rank(end, places[1], ring)
        counts = np.abs(after - before)
        place = np.arange(len(counts)).repeat(counts)
        if not place.size:
            return None
        markers = (np.minimum(before, after) - counts.cumsum() + counts)[place]
        markers += np.arange(len(place))
        laps, markers = np.divmod(markers, len(start.mass)) if ring else (0, markers)
        corner, jump = np.divmod(place, len(steep))
        lap = laps * (start.x[-1] - start.x[0])
        depth = start.x[markers] + lap - places[0][place]
        gain = end[markers] + lap - places[1][place] - depth
        onset = np.fmin(np.fmax(-depth / gain, 0), 1)
        response = np.abs(gain) * self._slope(w[0][markers] * (1 - onset) + w[1][markers] * onset)
        change, drop = change[jump], drop[corner]
        rise = rise[jump] + onset * change
        b = drop * change + turn[corner] * rise * gain / 2
        return markers, onset, response * drop * rise, response * b

    def _slope(self, w: Array) -> Array:
        """V1', as a short chord."""
        laws, step = self._laws, 1e-3 * self._range
        if laws.have_invariant_range:
            w = _within(w, laws.reading.low + step, laws.reading.high - step)
        chord = (laws.v1(w + step) - laws.v1(w - step)) / (2 * step)
        return np.where(np.isfinite(chord), chord, 0)


def _at_a_law_s_corner(w: Pair, place: float, turn: float, bend: float) -> _Kinks:
    markers = ((w[0] < place) != (w[1] < place)).nonzero()[0]
    gain = w[1][markers] - w[0][markers]
    size = np.abs(gain)
    return markers, (place - w[0][markers]) / gain, turn * size, bend * size * gain / 2


def _within(values: Array, low: Array | float, high: Array | float) -> Array:
    """np.clip, which on a few values spends ten times as long on its checks."""
    return np.minimum(np.maximum(values, low), high)


def _rank(x: Array, places: Array, ring: bool) -> NDArray[np.intp]:
    """How many markers lie behind each place; on a ring, counted on from lap to lap."""
    if not ring:
        return x.searchsorted(places)
    laps, rest = np.divmod(places - x[0], x[-1] - x[0])
    ranks: NDArray[np.intp] = x.searchsorted(x[0] + rest)
    ranks += laps.astype(np.intp) * (len(x) - 1)
    return ranks


def _kernel_corners(kernel: Kernel) -> Array:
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
    sharpness = (np.abs(drop) + 0.01 * np.abs(turn)) / shape.peak
    order = np.argsort(-sharpness)[:_MOST_CORNERS]
    return np.array([s * eta, drop / eta, turn / eta**2])[:, order[sharpness[order] > 1e-5]]


def _law_corners(law: SampledLaw) -> list[tuple[float, float, float]]:
    """Where a law has a corner, and by how much its slope and its second derivative rise there."""
    if len(law.x) < 8 or not (step := law.x[1] - law.x[0]):
        return []
    second = np.diff(law.y, 2)
    # A corner shows in the two samples around it, and not in those beside them.
    before, left, right, after = second[:-3], second[1:-2], second[2:-1], second[3:]
    excess = left + right - before - after
    alone = np.abs(excess) > 5 * (np.abs(before) + np.abs(after)) + 1e-9 * law.sup_abs
    found = np.flatnonzero(alone & ~np.append(False, alone[:-1]))[:_MOST_CORNERS]
    places = law.x[found + 2] + step * (right - after)[found] / excess[found]
    return list(zip(places, excess[found] / step, (after - before)[found] / step**2, strict=True))
