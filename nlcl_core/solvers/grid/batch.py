"""What a scheme may ask of the batch that it serves."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from nlcl_core.base import Array, Composed, Function, Indices
from nlcl_core.problem import Diagram, Laws
from nlcl_core.solvers.grid.boundary import Boundary
from nlcl_core.solvers.grid.godunov_flux import GodunovFlux
from nlcl_core.solvers.grid.layout import Layout
from nlcl_core.solvers.grid.lights import Lights
from nlcl_core.solvers.grid.memory import Memory
from nlcl_core.solvers.grid.planning import speed_bounds
from nlcl_core.solvers.grid.row_laws import row_laws
from nlcl_core.solvers.grid.scheme import SpeedBounds
from nlcl_core.solvers.grid.velocity import Velocity
from nlcl_core.solvers.grid.zones import Zones


class Batch:
    """The model's terms for all rows at once. Arrays are flat, as layout.py describes."""

    def __init__(self, layout: Layout, laws: Sequence[Laws], *, is_bounded: bool) -> None:
        self.layout, self.laws, self.is_bounded = layout, laws, is_bounded
        problems = layout.problems
        self.boundary = Boundary(layout)
        self.lights = Lights(layout) if any(each.objects.lights for each in problems) else None
        self.memory: Memory | None = None
        self.average = np.empty(0)  # the w of the last speeds
        self.dt = np.zeros(layout.rows)  # of the step under way; 0 in a row that has ended
        self.cars_reversed = np.zeros(layout.rows, bool)
        self.may_reverse = not is_bounded or any(each.speed.low < 0 for each in laws)
        self._saturation = None
        if laws[0].saturation:
            self._saturation = row_laws([each.laws.f for each in problems], layout.width)
        self.saturation_is_unused = bool(self._saturation)
        self.reads_both_sides = self.may_reverse or bool(self._saturation)  # of an edge

    @property
    def speed_bounds(self) -> list[SpeedBounds]:
        return list(map(speed_bounds, self.layout.problems, self.laws))

    def speeds(self, q: Array) -> Array:
        """V1(Σ_k γ_k V2(q_{j+k})) for every cell j. The next call overwrites the result."""
        average = self._velocity.averages(q)
        self.average = self.memory(average) if self.memory else average
        speed = self._velocity.v1(self.average)
        if self.may_reverse and not speed.min() >= 0:
            inner = self.layout.inner
            slowest = self.layout.by_row(speed)[:, inner.start : inner.stop + 1].min(axis=1)
            self.cars_reversed |= (slowest < -1e-12) & (self.dt > 0)
        return speed

    def upwind(self, speed: Array, at_right_edge: Array, at_left_edge: Array) -> Array:
        """F_{j+½} from its speed, and from the density at each cell's two edges.

        The speed multiplies the density on the side that the cars come from; with a saturation,
        Godunov's flux of g(q) = q f(q).
        """
        if self._saturation:
            carried = self._godunov_flux_of_g(at_right_edge, at_left_edge)
            if self.may_reverse and not speed.min() >= 0:
                back = self._godunov_flux_of_g(at_left_edge, at_right_edge, backwards=True)
                carried = np.where(speed >= 0, carried, back)
            return speed * carried
        if self.may_reverse:
            return speed * np.where(speed >= 0, at_right_edge[:-1], at_left_edge[1:])
        return speed * at_right_edge[:-1]

    def upwind_at_section_ends(self, flux: Array, speed: Array, q: Array) -> None:
        """For a central flux: cars enter and leave at their speed, and none diffuses through."""
        if (ends := self._section_ends).size:
            flux[ends] = speed[ends] * np.where(speed[ends] >= 0, q[ends], q[1:][ends])

    def local_flux(self, q: Array) -> Array:
        """The fundamental diagram g(q) V1(V2(q)), where a zone caps V1."""
        return self._g(q) * self.speed_limits(self._local_speed(q))

    def _g(self, q: Array) -> Array:
        """g(q) = q f(q)."""
        self.saturation_is_unused = False
        return q * self._saturation(q) if self._saturation else q

    @cached_property
    def _godunov_flux_of_g(self) -> GodunovFlux:
        diagrams = [each.g_diagram for each in self.laws]
        if not self.is_bounded:  # a step may leave the range, and must find the turns of g there
            diagrams = [
                Diagram(each.g, 0.0, each.saturation_jam or 4 * max(each.high, 1))
                for each in self.laws
            ]
        rows = np.arange(self.layout.rows).repeat(self.layout.width)
        return GodunovFlux(self._g, diagrams, rows, within_range=self.is_bounded)

    @cached_property
    def speed_limits(self) -> Zones:
        zones = [
            [(zone, (-np.inf, zone.limit)) for zone in problem.objects.zones]
            for problem in self.layout.problems
        ]
        return Zones(self.layout, zones)

    @cached_property
    def _section_ends(self) -> Indices:
        """Where the fluxes into and out of the sections lie. Other roads have none."""
        layout = self.layout
        rows = range(layout.rows) if layout.problems[0].road.section else ()
        edges = [layout.edge_index(row, edge) for row in rows for edge in (0, layout.cells)]
        return np.array(edges, np.intp)

    @cached_property
    def _velocity(self) -> Velocity:
        return Velocity(self.layout, self.boundary, self.lights)

    @cached_property
    def _local_speed(self) -> Function:
        laws = [Composed(each.laws.v1, each.laws.v2) for each in self.layout.problems]
        return row_laws(laws, self.layout.width)
