"""Godunov's scheme for many small problems at once, as the rows of one array.

On a coarse grid a step costs little but its overhead, which the rows share. Each row has its own
laws, kernel, data and time step, and gives the numbers of godunov.py. Only the endless road is
treated more simply: one stretch is kept for the whole run, which is right to about 1e-6.
"""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import TypeAlias

import numpy as np

from nlcl_core.base import Array, Function, Progress, for_a_loop
from nlcl_core.problem import Outcome, Problem, Record, fold, grid_means

_Block: TypeAlias = tuple[Function, int, slice | int]  # a law, its first row, and all its rows


def fits_a_row(problem: Problem) -> bool:
    """Nothing watches a row, so it must keep its bounds and drive forwards."""
    laws = problem.laws
    return (
        laws.kernel is not None
        and laws.keep_bounds
        and laws.speed.low >= 0
        and isinstance(problem.time_step, str)
        and not (problem.road.section or problem.objects)
    )


def march_rows(
    problems: Sequence[Problem], time_steps: Sequence[float], progress: Progress
) -> list[Outcome]:
    """The problems share their road and their frames' times."""
    # The rows that need most steps come first, so those still running are one block.
    order = sorted(range(len(problems)), key=lambda row: time_steps[row])
    rows = _Rows([problems[row] for row in order], np.array([time_steps[row] for row in order]))
    outcomes = dict(zip(order, rows.march(progress), strict=True))
    return [outcomes[row] for row in range(len(problems))]


class _Rows:
    def __init__(self, problems: Sequence[Problem], dt: Array) -> None:
        self._problems, self._dt = problems, dt
        self._road = road = problems[0].road
        self._first, self._q = (0, self._ring()) if road.ring else self._stretch()
        cells = self._q.shape[1] - 1
        kernels = [problem.laws.kernel for problem in problems]
        weights = {kernel: kernel.weights(road.cell_width) for kernel in set(kernels) if kernel}
        self._reach = max(map(len, weights.values()))
        size = cells if road.ring else _smooth_size(cells + min(self._reach, cells) + 1)
        spectra = {
            kernel: np.fft.rfft(fold(values, cells, ring=road.ring), size).conj()
            for kernel, values in weights.items()
        }
        self._spectra = np.array([spectra[kernel] for kernel in kernels if kernel])
        self._reading = np.empty((len(problems), size))
        self._flux = np.empty_like(self._q)
        self._v1 = _blocks([problem.laws.v1 for problem in problems])
        self._v2 = _blocks([problem.laws.v2 for problem in problems])

    def _ring(self) -> Array:
        """As in every row, the first column is the cell upstream of those that are kept."""
        means = np.array([grid_means(problem.initial, self._road) for problem in self._problems])
        return np.hstack([means[:, -1:], means])

    def _stretch(self) -> tuple[int, Array]:
        """The window, all that can reach it from the left, and all that changes to its right."""
        road, problems = self._road, self._problems
        profiles = {problem.initial for problem in problems}
        means = {profile: grid_means(profile, road) for profile in profiles}  # from cell −1
        fastest = max(problem.laws.speed.high for problem in problems)
        carried = fastest * problems[0].t_end / road.dx
        margin = math.ceil(carried + 3 * math.sqrt(carried)) + 4
        front = max(
            int(np.flatnonzero(np.abs(values - profile.right) > 1e-12).max(initial=0))
            for profile, values in means.items()
        )
        q = np.empty((len(problems), 1 + margin + max(road.cells + 2, front + margin)))
        for row, problem in zip(q, problems, strict=True):
            profile = problem.initial
            row[:margin], row[margin:] = profile.left, profile.right
            row[margin : margin + len(means[profile])] = means[profile]
        return -margin, q

    def march(self, progress: Progress) -> list[Outcome]:
        problems, dt, road = self._problems, self._dt, self._road
        outcomes = [Outcome(Record(p), float(step)) for p, step in zip(problems, dt, strict=True)]
        # A frame is a shortened step that the run does not take.
        due: dict[int, list[tuple[int, float]]] = {}
        for row, outcome in enumerate(outcomes):
            for steps in (problems[row].times / dt[row]).tolist():
                outcome.steps = max(math.ceil(steps), 1)
                due.setdefault(outcome.steps - 1, []).append((row, steps - outcome.steps + 1))
        start, stop = -self._first, road.cells - self._first
        crossed = np.zeros((len(problems), 2))
        ratio, running = dt[:, None] / road.cell_width, len(problems)
        for step in range(outcomes[0].steps):
            while outcomes[running - 1].steps <= step:
                running -= 1
            q, moved = self._q[:running, 1:], self._fluxes(running)
            moved *= ratio[:running]
            change, through = np.diff(moved), moved[:, (start, stop)] * road.cell_width
            for row, part in due.get(step, ()):
                frame = q[row] - part * change[row]
                ahead = frame[stop : stop + self._reach]
                outcomes[row].record.add(
                    frame[start:stop], ahead, *(crossed[row] + part * through[row])
                )
            q -= change
            crossed[:running] += through
            if step % 8 == 0:
                progress(step / outcomes[0].steps)
        return outcomes

    def _fluxes(self, running: int) -> Array:
        q, reading, flux = self._q[:running], self._reading[:running], self._flux[:running]
        cells = q.shape[1] - 1
        _apply(self._v2, q[:, 1:], reading[:, :cells])
        reading[:, cells:] = reading[:, cells - 1 : cells]
        spectrum = np.fft.rfft(reading)
        spectrum *= self._spectra[:running]
        average = np.fft.irfft(spectrum, reading.shape[1])[:, : cells + 1]
        _apply(self._v1, average, flux[:, : average.shape[1]])
        if self._road.ring:
            q[:, 0], flux[:, -1] = q[:, -1], flux[:, 0]
        flux *= q
        return flux


def _blocks(laws: Sequence[Function]) -> list[_Block]:
    """Neighbouring rows with one law take one call."""
    blocks: list[_Block] = []
    first = 0
    for law, alike in groupby(laws):
        count = len(list(alike))
        rows = slice(first, first + count)
        blocks.append((law, first, rows) if count > 1 else (for_a_loop(law), first, first))
        first += count
    return blocks


def _apply(blocks: list[_Block], values: Array, results: Array) -> None:
    for law, first, rows in blocks:
        if first < len(values):
            results[rows] = law(values[rows])


def _smooth_size(least: int) -> int:
    return min(f << ((least - 1) // f).bit_length() for f in (1, 3, 5, 9, 15, 25, 45))
