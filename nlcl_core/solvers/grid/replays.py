"""Many models on one measured section, solved together by MUSCL, in metres and seconds.

A local model gets the same slopes and steps. Its flux is Engquist and Osher's: the rising part of
f from behind, the falling part from ahead.

    row i:   [ upstream ×2 │ cells │ downstream ×2 or more ]
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from nlcl_core.base import Array, Function, Progress, require
from nlcl_core.problem import Course, Model
from nlcl_core.solvers.grid.muscl import half_slopes
from nlcl_core.solvers.grid.stacked import BLOCK, stacked_law, stacked_look_ahead

_GHOSTS = 2
_STRIDE = 64  # steps between two calls of progress
_FASTEST_SIGNAL = 500.0  # m/s; a law that is steeper still would stall all the other rows
_OVERSHOOT = 1.5  # of the jam density, for laws without a maximum principle
_WORK_PER_STEP = 5000  # the overhead of a step, in cell updates


@dataclass(frozen=True)
class Section:
    """Measured densities: `first` at the places x, and the two ends at the times t.

    The road that is solved runs from `start` to `end`, and holds all the inner places.
    """

    x: Array
    t: Array
    first: Array
    upstream: Array
    downstream: Array
    start: float
    end: float


class Candidate(NamedTuple):
    """A model, and what its 1 stands for: in m, in m/s, and in the section's densities.

    `smoothing` flattens a local model's slopes: at 1 the scheme is of first order in space.
    """

    model: Model
    length: float
    speed: float
    jam_density: float
    smoothing: float = 0.0


class _Row(NamedTuple):
    low: float
    high: float
    signal: float  # Δt ≤ Δx / signal
    laws: tuple[tuple[Array, Array], ...]  # V2 and V1, or the two parts of f, as samples
    weights: Array | None
    smoothing: float


def replay_together(
    section: Section, candidates: Sequence[Candidate], cells: int, progress: Progress
) -> Array:
    """Densities by candidate, time and place. They are NaN for one that cannot be solved.

    The candidates are all local or all look ahead. Densities above the jam density are clipped.
    """
    dx = (section.end - section.start) / cells
    result = np.full((len(candidates), len(section.t), len(section.x)), np.nan)
    with np.errstate(all="ignore"):
        rows = {i: row for i, each in enumerate(candidates) if (row := _row(section, each, dx))}
        if rows:
            jams = np.array([[candidates[index].jam_density] for index in rows])
            result[list(rows)] = _march(section, list(rows.values()), jams, cells, progress)
    return result


def _row(section: Section, candidate: Candidate, dx: float) -> _Row | None:
    model, given = candidate.model, (section.first, section.upstream, section.downstream)
    low, high = _with_room(*np.minimum(_range(np.concatenate(given)) / candidate.jam_density, 1))
    weights = model.kernel.weights(dx / candidate.length) if model.kernel else None
    courses = _courses(model, low, high)
    if courses and weights is not None and not _keeps_bounds(*courses, weights):
        ranges = ((0, _OVERSHOOT), (0, 1), (low / 100, 1), (low, high))
        courses = next(filter(None, (_courses(model, *ends) for ends in ranges)))
    if not courses:
        return None
    reading, speed = courses
    q = reading.x
    if weights is None:
        flux = candidate.speed * q * speed.function(np.clip(reading.y, speed.x[0], speed.x[-1]))
        rising = np.append(0, np.cumsum(np.maximum(np.diff(flux), 0)))
        signal, laws = 2 * _steepest(q, flux), ((q, rising), (q, flux - rising))
    else:
        coupling = weights.max() * _steepest(speed.x, speed.y) * _steepest(q, reading.y) * q[-1]
        signal = candidate.speed * (2 * speed.size + coupling)
        laws = ((q, reading.y), (speed.x, candidate.speed * speed.y))
    row = _Row(q[0], q[-1], signal, laws, weights, candidate.smoothing)
    return row if signal <= _FASTEST_SIGNAL else None


def _range(values: Array) -> Array:
    return np.array([values.min(), values.max()])


def _with_room(low: float, high: float) -> tuple[float, float]:
    """Samples need a range, even for uniform traffic."""
    if high - low > 1e-6:
        return low, high
    return (high - 1e-3, high) if high > 0.5 else (low, low + 1e-3)


def _courses(model: Model, low: float, high: float) -> tuple[Course, Course] | None:
    """V2 and V1, unless one is undefined somewhere."""

    def is_whole(course: Course, low: float, high: float) -> bool:
        x = course.x
        return (
            len(x) > 2 and (x[0], x[-1]) == (low, high) and np.ptp(np.diff(x)) < (x[1] - x[0]) / 2
        )

    if not is_whole(reading := Course(model.v2, low, high), low, high):
        return None
    ends = _with_room(reading.low, reading.high)
    return (reading, speed) if is_whole(speed := Course(model.v1, *ends), *ends) else None


def _keeps_bounds(reading: Course, speed: Course, weights: Array) -> bool:
    opposed = (reading.never_falls and speed.never_rises) or (
        reading.never_rises and speed.never_falls
    )
    return opposed and speed.low >= -1e-12 and bool((np.diff(weights) <= 1e-12).all())


def _steepest(x: Array, y: Array) -> float:
    return float(np.abs(np.diff(y)).max() / (x[1] - x[0]))


def _fluxes(rows: list[_Row], width: int) -> Function:
    """The flux through the right edge of each cell."""
    first, second = (
        stacked_law(np.array([x for x, _ in law]), np.array([y for _, y in law]), width)
        for law in zip(*(row.laws for row in rows), strict=True)
    )
    behind, ahead = np.zeros((2, len(rows) * width))  # the densities beside that edge
    kept = np.repeat([1 - row.smoothing for row in rows], width)[1:-1]

    def local(q: Array) -> Array:
        half = half_slopes(q)
        half *= kept
        np.add(q[1:-1], half, out=behind[1:-1])
        np.subtract(q[1:-1], half, out=ahead[:-2])
        flux = first(behind)
        flux += second(ahead)
        return flux

    weights = [row.weights for row in rows if row.weights is not None]
    if not weights:
        return local
    look_ahead = stacked_look_ahead(weights, width)
    may_reverse = min(row.laws[1][1].min() for row in rows) < -1e-9

    def looking(q: Array) -> Array:
        half, speed = half_slopes(q), second(look_ahead(first(q)))
        np.add(q[1:-1], half, out=behind[1:-1])
        if may_reverse:
            np.subtract(q[1:-1], half, out=ahead[:-2])
        speed *= np.where(speed >= 0, behind, ahead) if may_reverse else behind
        return speed

    return looking


def _march(
    section: Section, rows: list[_Row], jams: Array, cells: int, progress: Progress
) -> Array:
    x, t, dx = section.x, section.t, (section.end - section.start) / cells
    # Steps end on the measured times, where the ends' densities have their kinks.
    steps = np.maximum(np.ceil(np.diff(t) * max(row.signal for row in rows) / dx), 1)
    remedy = "Crop the recording."
    require("steps", steps.sum(), key=None, remedy=remedy)
    require("work", steps.sum() * (len(rows) * cells + _WORK_PER_STEP), key=None, remedy=remedy)
    first, upstream, downstream = (
        np.minimum(values / jams, 1)
        for values in (section.first, section.upstream, section.downstream)
    )
    means = first @ _cell_means(x, np.linspace(section.start, section.end, cells + 1))
    ends = np.stack([upstream.T, downstream.T], axis=1)[..., None]  # by time, end and row
    now, step = _heun(rows, means, ends[0])

    centres = np.clip((x - section.start) / dx - 0.5, 0, cells - 1) + _GHOSTS
    left, share = centres.astype(int), centres % 1
    low, high = np.array([(row.low - 1e-6, row.high + 1e-6) for row in rows]).T[..., None]
    result, failed = np.empty((len(rows), len(t), len(x))), np.zeros(len(rows), dtype=bool)
    result[:, 0] = first
    for frame, count in enumerate(steps.astype(int).tolist(), 1):
        ratio = np.array((t[frame] - t[frame - 1]) / count / dx)
        before, rise = ends[frame - 1], (ends[frame] - ends[frame - 1]) / count
        for done in range(0, count, _STRIDE):
            progress((frame - 1 + done / count) / len(steps))
            taken = np.arange(done, min(done + _STRIDE, count)) + 1
            values = before + np.multiply.outer(taken, rise)
            for entering, leaving in zip(values[:, 0], values[:, 1], strict=True):
                step(ratio, entering, leaving)
        failed |= ~((now >= low) & (now <= high)).all(axis=1)
        result[:, frame] = now[:, left] * (1 - share) + now[:, left + 1] * share
    result[:, :, 0], result[:, :, -1] = upstream, downstream
    result *= jams[..., None]
    result[failed] = np.nan
    return result


def _heun(
    rows: list[_Row], means: Array, ends: Array
) -> tuple[Array, Callable[[Array, Array, Array], None]]:
    """The densities with their ghosts, and a step that takes Δt/Δx and the ends' next values."""
    stop = _GHOSTS + means.shape[1]
    width = math.ceil((stop + _GHOSTS) / BLOCK) * BLOCK
    fluxes, (now, trial) = _fluxes(rows, width), np.zeros((2, len(rows), width))
    (now_in, now_out), (trial_in, trial_out) = ((a[:, :_GHOSTS], a[:, stop:]) for a in (now, trial))
    now[:, _GHOSTS:stop], (now_in[...], now_out[...]) = means, ends
    q, guess, change, half = now.ravel(), trial.ravel(), np.zeros(now.size), np.array(0.5)
    inner = change[1:]

    def euler(start: Array, ratio: Array) -> None:
        flux = fluxes(start)
        np.subtract(flux[:-1], flux[1:], inner)
        np.add(start, np.multiply(change, ratio, change), guess)

    def step(ratio: Array, entering: Array, leaving: Array) -> None:
        euler(q, ratio)
        trial_in[...], trial_out[...] = entering, leaving
        euler(guess, ratio)
        np.multiply(np.add(q, guess, q), half, q)
        now_in[...], now_out[...] = entering, leaving

    return now, step


def _cell_means(x: Array, edges: Array) -> Array:
    """The matrix that turns densities at x, joined by straight lines, into means over cells."""
    cells, knots = len(edges) - 1, np.union1d(x.clip(edges[0], edges[-1]), edges)
    middles, shares = (knots[1:] + knots[:-1]) / 2, np.diff(knots) / (edges[1] - edges[0])
    place = np.clip(np.searchsorted(x, middles) - 1, 0, len(x) - 2)
    cell = np.clip(np.searchsorted(edges, middles) - 1, 0, cells - 1)
    along = (middles - x[place]) / np.diff(x)[place]
    means = np.zeros((len(x), cells))
    np.add.at(means, (place, cell), shares * (1 - along))
    np.add.at(means, (place + 1, cell), shares * along)
    return means
