"""The result of a run."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING
from warnings import warn

import numpy as np

from nlcl_core.base import Array, Indices, InputError, Summarised, dataset, warning_rows, within
from nlcl_core.problem import Laws, Objects, Problem, Road, straight_profile
from nlcl_core.solvers import journeys
from nlcl_core.solvers.characteristics import Cells, Trail
from nlcl_core.solvers.grid import frame_averages, red_lines

if TYPE_CHECKING:
    import xarray

    from nlcl_core.scenario import Scenario

_READ_FROM_THE_LAWS = ("average", "speed")  # cached properties


@dataclass(frozen=True)
class Context:
    """What lies behind a solution, from which speeds, cars and checks are worked out."""

    problem: Problem
    ahead: Array  # (frames, any): the cells right of the window, ending in the far state
    markers: Cells | None
    joined: Array  # (frames, the ramps' cells): the density that ramps have added so far
    trail: Trail | None = None  # the markers in every frame
    mass_time: Array | None = None  # by frame: ∫ (the window's mass − that at t = 0) dt
    average: Array | None = None  # w, where it lags or looks behind the window

    @property
    def laws(self) -> Laws:
        return self.problem.laws

    @property
    def road(self) -> Road:
        return self.problem.road

    @property
    def objects(self) -> Objects:
        return self.problem.objects

    @cached_property
    def ramp_cells(self) -> Indices:
        """Those in the window."""
        return self.problem.ramp_cells[self.road.holds(self.problem.ramp_cells)]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Solution(Summarised):
    """Cell means of the density, with shape (frames, cells), at times `t` and cell centres `x`."""

    t: Array
    density: Array
    inflow: Array  # mass that has entered at the window's left end by each frame
    outflow: Array  # and left at its right end
    time_step: float  # the smallest one used
    steps: int
    seconds: float
    warnings: tuple[str, ...]
    stopped_at: float | None  # when the run blew up; its frames end before that
    scenario: "Scenario | None" = None
    _context: Context = field()

    def _summary(self) -> dict[str, object]:
        names = ("scenario", "t", "x", "density", "stopped_at")
        return {**{name: getattr(self, name) for name in names}, **warning_rows(self.warnings)}

    def to_xarray(self) -> "xarray.Dataset":
        """`density`, `speed`, `flux` and `average` over ("t", "x"), in the model's units."""
        names = ("density", "speed", "flux", "average")
        fields = {name: (("t", "x"), getattr(self, name)) for name in names}
        ends = {"inflow": ("t", self.inflow), "outflow": ("t", self.outflow)}
        return dataset(
            {**fields, **ends},
            {"t": self.t, "x": self.x},
            scenario=self.scenario and json.dumps(self.scenario.to_dict()),
            stopped_at=self.stopped_at,
            warnings=self.warnings,
        )

    @cached_property
    def x(self) -> Array:
        return self._context.road.centres

    @property
    def dx(self) -> float:
        """The cells' true width, which off the open road may differ from the one asked for."""
        return self._context.road.cell_width

    @cached_property
    def average(self) -> Array:
        """w, what a driver at each cell centre sees ahead."""
        return averages(self, range(len(self.t)))

    @cached_property
    def speed(self) -> Array:
        return speeds(self, self.average, self.density)

    @property
    def flux(self) -> Array:
        return self.density * self.speed

    @cached_property
    def _range(self) -> tuple[float, float]:
        return float(self.density.min()), float(self.density.max())

    @property
    def ramp_inflow(self) -> Array:
        """The mass that has joined by ramps by each frame, less that which has left by them."""
        joined: Array = self._context.joined.sum(axis=1) * self.dx
        return joined

    @cached_property
    def mass_error(self) -> float:
        """The largest gap between the change of mass and what came and went by ends and ramps."""
        mass = self.density @ np.full(self.density.shape[1], self.dx)
        return float(np.abs(mass - mass[0] - self.inflow + self.outflow - self.ramp_inflow).max())

    def passed(self, x: float | str) -> Array:
        """The mass that has crossed x by each frame. At a light's x, that is its line."""
        behind = np.clip(self._in_cells(x, "x") - np.arange(len(self.x)), 0, 1)
        return journeys.passed(self, self._context, behind)

    @cached_property
    def delay(self) -> Array:
        """∫∫ (q − flux/v0) dx dt over the window up to each frame, with the free speed v0."""
        return journeys.delay(self, self._context)

    @cached_property
    def queue(self) -> Array:
        """By frame, the length of road that is slower than v0/2 and over half critically dense."""
        return journeys.queue(self, self._context)

    def travel_time(self, a: float | str, b: float | str) -> Array:
        """From a to b, of the car that passes a at each frame. NaN if it has not arrived.

        It rests on the cars counted in the frames, so it is good to about their spacing.
        """
        start, end = self._in_cells(a, "a"), self._in_cells(b, "b")
        if end < start:
            raise InputError("lies before a. Cars drive towards larger x.", "b")
        phases = [min(each.red, each.green) for each in self._context.objects.lights]
        if len(self.t) > 1 and any(0 < phase < 2 * self.t[1] for phase in phases):
            warn("The frames are too few to follow the lights. Use more frames.", stacklevel=2)
        return journeys.travel_time(self, self._context, start, end)

    def _in_cells(self, x: float | str, name: str) -> float:
        """How many cells lie before a place; before its line, if a light stands there."""
        context, road = self._context, self._context.road
        slack = road.cell_width / 2 if road.endless else 1e-12 * road.length
        x = self.scenario.number(x, "x") if self.scenario else x
        x = within(x, name, road.x_min - slack, road.x_max + slack)
        if any(abs(light.x - x) <= 1e-9 * road.length for light in context.objects.lights):
            return road.nearest_edge(x)
        return road.in_window(x)


def context_of(run: Solution) -> Context:
    """For this project's own modules; a Context is no part of the public interface."""
    return run._context


def sealed(run: Solution) -> Solution:
    """The run without its user's functions, which may change later and may not pickle.

    What depends on them is worked out now. Only the speeds of cars come from a table of V1.
    """
    worked_out = {name: np.array(getattr(run, name)) for name in _READ_FROM_THE_LAWS}
    problem, road = run._context.problem, run._context.road
    laws = problem.laws.tabulated(run.density, run.average)
    initial = straight_profile(run.x, run.density[0].clip(0), road.x_min, road.x_max)
    context = replace(run._context, problem=replace(problem, laws=laws, initial=initial))
    copy = replace(run, _context=context)
    vars(copy).update(worked_out)
    return copy


def density_range(run: Solution) -> tuple[float, float]:
    return run._range


def averages(run: Solution, frames: Sequence[int]) -> Array:
    """w at the cell centres in the given frames."""
    if "average" in vars(run):
        return run.average[list(frames)]
    context = context_of(run)
    if context.average is not None:
        return context.average[list(frames)]
    if context.trail:
        return context.trail.averages(frames, context.laws, context.road)
    states = (
        (float(run.t[frame]), np.concatenate([run.density[frame], context.ahead[frame]]))
        for frame in frames
    )
    with np.errstate(all="ignore"):
        return frame_averages(context.problem, states, len(run.x) + context.ahead.shape[1])


def red_lines_in(run: Solution, frame: int) -> list[int]:
    """The cell edges at which a light is red."""
    return list(red_lines(context_of(run).problem, float(run.t[frame]))[0])


def speeds(run: Solution, average: Array, density: Array) -> Array:
    """f(q) V1(w)."""
    laws = context_of(run).laws
    with np.errstate(all="ignore"):
        speed = laws.v1(average.flatten())
        speed = speed * laws.f(density.flatten()) if laws.saturation else speed
    return speed.reshape(average.shape)


def nearest_frame(times: Array, t: float | None) -> int:
    """The frame nearest to a time; the last if none is given."""
    return len(times) - 1 if t is None else int(np.abs(times - t).argmin())
