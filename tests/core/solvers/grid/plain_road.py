"""The three schemes and the local model on a real road, edge by edge. No code of nlcl_core."""

import math
from dataclasses import dataclass

import numpy as np


def minmod(*values):
    values = np.array(values)
    same_sign = (values > 0).all(axis=0) | (values < 0).all(axis=0)
    return np.where(same_sign, np.sign(values[0]) * np.abs(values).min(axis=0), 0)


@dataclass
class PlainRoad:
    """`ends(t)` gives the densities before and beyond the cells; None makes a ring."""

    edges: np.ndarray
    v1: object
    v2: object
    gamma: np.ndarray
    method: str
    ends: object = None
    viscosity: float = 0.0
    reading_for: object = None  # u_L from L
    slower: object = np.maximum
    lights: tuple = ()
    zones: tuple = ()
    ramps: tuple = ()

    def __post_init__(self):
        self.n, self.dx = len(self.edges) - 1, self.edges[1] - self.edges[0]

    def share(self, thing):
        inside = np.diff(np.clip(self.edges, thing["start"], thing["end"]))
        return inside / self.dx

    def red_lines(self, t):
        lines = [
            int(np.abs(self.edges - light["x"]).argmin())
            for light in self.lights
            if (t + 1e-12 - light["offset"]) % (light["red"] + light["green"]) < light["red"]
        ]
        if self.ends:
            return lines
        laps = range(-1, len(self.gamma) // self.n + 3)
        return [line + lap * self.n for line in lines for lap in laps]

    def padded(self, q, t):
        return np.pad(q, 2, "wrap") if not self.ends else np.pad(q, 2, constant_values=self.ends(t))

    def speeds(self, q, t, *, of_cells):
        """At edges 0 to n; or in cells 0 to n, which lie past the line on their left edge."""
        u = free = self.v2(q)
        for zone in self.zones:
            u = u + self.share(zone) * (self.slower(free, self.reading_for(zone["limit"])) - free)
        reach, lines = len(self.gamma), self.red_lines(t)
        if self.ends:
            u = np.append(u, np.full(reach, self.v2(self.ends(t)[1])))
        else:
            u = np.resize(u, self.n + reach)
        w = []
        for edge in range(self.n + 1):
            seen = u[edge : edge + reach].copy()
            for line in lines:
                if line >= edge + of_cells:
                    seen[line - edge :] = self.reading_for(0)
            w.append(seen @ self.gamma)
        return self.v1(np.array(w))

    def fluxes(self, q, t):
        p = self.padded(q, t)
        if self.method == "local":
            flux = self.supply_and_demand(p[1:-1])
        elif self.method == "lax-friedrichs":
            speed = self.speeds(q, t, of_cells=True)
            f = p[1:-1] * np.append(speed[-2], speed)
            flux = (f[:-1] + f[1:] - self.viscosity * np.diff(p[1:-1])) / 2
            if self.ends:
                flux[[0, -1]] = p[[1, -3]] * speed[[0, -1]]
        else:
            a, b = np.diff(p)[:-1], np.diff(p)[1:]
            slope = minmod(2 * a, 2 * b, (a + b) / 2) * (self.method == "muscl")
            speed = self.speeds(q, t, of_cells=False)
            flux = np.maximum(speed, 0) * (p[1:-1] + slope / 2)[:-1]
            flux += np.minimum(speed, 0) * (p[1:-1] - slope / 2)[1:]
        flux[[line for line in self.red_lines(t) if 0 <= line <= self.n]] = 0
        return flux

    def supply_and_demand(self, q):
        """For v = 1 − q, whose flux under any mix with one limit peaks at one of three places."""
        share = limit = np.zeros(self.n)
        for zone in self.zones:
            share, limit = share + self.share(zone), limit + zone["limit"] * (self.share(zone) > 0)
        share, limit = (np.pad(a, 1, "constant" if self.ends else "wrap") for a in (share, limit))

        def f(q):
            return q * ((1 - share) * (1 - q) + share * np.minimum(1 - q, limit))

        vertex = 0.5 + share * limit / (2 * np.maximum(1 - share, 1e-9))
        places = np.array([np.full(len(q), 0.5), 1 - limit, np.minimum(vertex, 1)])
        peak = np.choose(f(places).argmax(axis=0), places)
        return np.minimum(f(np.minimum(q, peak))[:-1], f(np.maximum(q, peak))[1:])

    def step(self, q, t, dt):
        def euler(q, flux_time):
            return q - dt / self.dx * np.diff(self.fluxes(q, flux_time))

        after = euler(q, t)
        if self.method == "muscl":  # the lights keep their colour to the step's end
            after = (q + euler(after, t + dt - 2e-12)) / 2
        for ramp in self.ramps:
            rate = self.share(ramp) * abs(ramp["rate"]) / (ramp["end"] - ramp["start"])
            goal = float(ramp["rate"] > 0)
            after = goal + (after - goal) * np.exp(-rate * dt)
        return after

    def march(self, q, dt, t_end):
        stops = {t_end}
        for light in self.lights:
            cycle = light["red"] + light["green"]
            starts = light["offset"] + cycle * np.arange(-3, math.ceil(t_end / cycle) + 1)
            stops |= {t for t in (*starts, *(starts + light["red"])) if 0 < t < t_end}
        t = 0.0
        for stop in sorted(stops):
            while t < stop - 1e-13:
                step = min(dt, stop - t)
                q, t = self.step(q, t, step), t + step
        return q
