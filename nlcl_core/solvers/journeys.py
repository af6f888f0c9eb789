"""What a run means for its drivers: delay, queue and travel time. Our extension of the paper."""

from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from nlcl_core.base import Array
from nlcl_core.problem import Light, Problem
from nlcl_core.solvers.grid import frame_averages

if TYPE_CHECKING:
    from nlcl_core.solvers.solution import Context, Solution


def passed(run: "Solution", context: "Context", behind: Array) -> Array:
    """By frame, the mass that has crossed a place. `behind` is each cell's share before it."""
    gained = (run.density - run.density[0]) @ behind
    crossed: Array = run.inflow + run.dx * (context.joined @ behind[context.ramp_cells] - gained)
    return crossed


def trips(run: "Solution", context: "Context") -> Array:
    """The distance that all cars have driven, in lengths of the window.

    That is the mean of what has passed each place. A car half-way through counts as half.
    """
    cells = context.road.cells
    mean_share_behind = 1 - (np.arange(cells) + 0.5) / cells
    return passed(run, context, mean_share_behind)


def delay(run: "Solution", context: "Context") -> Array:
    """The time that all cars have spent, less what their distance takes at the free speed."""
    mass = run.density.sum(axis=1) * run.dx
    if context.mass_time is None:  # a stored run of the first release knows only its frames
        spent = np.append(0, np.cumsum((mass[1:] + mass[:-1]) / 2 * np.diff(run.t)))
    else:
        spent = mass[0] * run.t + context.mass_time
    distance = trips(run, context) * context.road.cells * run.dx  # ∫∫ flux dx dt
    lost: Array = spent - distance / context.laws.free_flow.speed
    return lost


def is_queued(run: "Solution", context: "Context") -> NDArray[np.bool_]:
    """By frame and cell."""
    free_speed, critical = context.laws.free_flow
    return (run.speed < free_speed / 2) & (run.density > critical / 2)


def queue(run: "Solution", context: "Context") -> Array:
    width = run.dx if np.isfinite(context.laws.free_flow.speed) else np.nan
    length: Array = is_queued(run, context).sum(axis=1) * width
    return length


def travel_time(run: "Solution", context: "Context", start: float, end: float) -> Array:
    """Between two places, given in cells from the window's first edge.

    No car overtakes, so a car leaves a stretch once all who were ahead of it have. The way is cut
    at lights and along ramps, whose cars join ahead of some and behind others.
    """
    problem, t = context.problem, run.t
    cuts = [*problem.stop_lines, *context.ramp_cells, *(context.ramp_cells + 1)]
    places = sorted({start, end, *(float(cut) for cut in cuts if start < cut < end)})
    cells, slowness = np.arange(context.road.cells), _least_slowness(run, problem) * run.dx
    clock = t
    for here, there in pairwise(places):
        behind = np.clip(there - cells, 0, 1)
        inside = behind - np.clip(here - cells, 0, 1)
        gone = np.maximum.accumulate(passed(run, context, behind))
        gone_before_it = np.interp(clock, t, gone + run.density @ inside * run.dx)
        in_turn = _first_time(t, gone, gone_before_it)
        # With nobody ahead the count says nothing, and a car goes as fast as the road allows.
        alone = clock + slowness[inside > 0] @ inside[inside > 0]
        for light, line in zip(problem.objects.lights, problem.stop_lines, strict=True):
            if line == there % (len(cells) if context.road.ring else np.inf):
                alone = np.where(alone >= in_turn, _once_green(light, alone), alone)
        clock = np.maximum(in_turn, alone)
    return np.where(clock <= t[-1] * (1 + 1e-12), clock - t, np.nan)


def _least_slowness(run: "Solution", problem: Problem) -> Array:
    """1/speed in each cell: with no traffic and every light green, unless a frame is faster."""
    road = problem.road
    green = replace(problem, objects=replace(problem.objects, lights=()))
    cells = road.cells + (not road.ring)
    with np.errstate(all="ignore"):
        empty = problem.laws.v1(frame_averages(green, [(0.0, np.zeros(cells))], cells)[0])
        speed = np.fmax(empty * problem.laws.f(np.zeros(1)), run.speed.max(axis=0))
        slowness: Array = 1 / np.maximum(speed, 0)
        return slowness


def _first_time(t: Array, rising: Array, levels: Array) -> Array:
    """When a quantity that never falls first reaches each level; infinite if it does not."""
    after = rising.searchsorted(levels - 1e-12 * (1 + rising[-1]))
    frame = after.clip(1, len(t) - 1)
    with np.errstate(all="ignore"):
        part = np.nan_to_num((levels - rising[frame - 1]) / (rising[frame] - rising[frame - 1]))
    reached = t[frame - 1] + part.clip(0, 1) * (t[frame] - t[frame - 1])
    return np.where(after < len(t), np.where(after, reached, t[0]), np.inf)


def _once_green(light: Light, arrivals: Array) -> Array:
    phases = (light.phase_at(t) if np.isfinite(t) else (False, t) for t in arrivals.tolist())
    return np.array([until if red else t for t, (red, until) in zip(arrivals, phases, strict=True)])
