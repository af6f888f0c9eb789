// Real units, for display only: a scenario's own numbers never have any.

import { format } from "./page.js";

const MILE_KM = 1.609344;
const PLAIN = { density: "density q", speed: "speed v", flux: "flux qv" };
const TITLES = { ...PLAIN, length: "position x", time: "time t", count: "mass" };
const REAL_TITLES = { ...TITLES, flux: "flow qv", count: "vehicles" };
const KINDS_OF_KEYS = {
  eta: "length",
  dx: "length",
  x_min: "length",
  x_max: "length",
  t_end: "time",
  time_step: "time",
  upstream: "density",
  downstream: "density",
};

/** For each kind of quantity, what 1 stands for and in which unit. */
function scales({ length, speed, density, system }) {
  if (![length, speed, density].every((value) => value > 0)) return null;
  const isUS = system === "us";
  return {
    length: isUS ? [length / 1000 / MILE_KM, "mi"] : [length, "m"],
    time: [(3.6 * length) / speed, "s"],
    speed: isUS ? [speed / MILE_KM, "mph"] : [speed, "km/h"],
    density: isUS ? [density * MILE_KM, "veh/mi"] : [density, "veh/km"],
    flux: [speed * density, "veh/h"],
    count: [(length * density) / 1000, ""],
  };
}

/**
 * The units of a scenario as a picture holds it, or of any { units }. A kind is length, time,
 * speed, density, flux or count; any other has no unit.
 */
export function unitsOf({ units }) {
  const known = scales(units ?? {});
  const factor = (kind) => Number(known?.[kind]?.[0] ?? 1);
  const symbol = (kind) => known?.[kind]?.[1] ?? "";
  return {
    real: Boolean(known),
    factor,
    symbol,
    /** Such as "500 m". */
    text: (kind, value, digits = 3) =>
      `${format(value * factor(kind), digits)} ${symbol(kind)}`.trim(),
    /** An axis title, such as "position x (m)". */
    title: (kind, name = (known ? REAL_TITLES : TITLES)[kind]) =>
      symbol(kind) ? `${name} (${symbol(kind)})` : name,
    /** A trace's points in these units. Gaps stay gaps. */
    points({ x, y }, across, up) {
      const scaled = (values, by) =>
        by === 1 ? values : values.map((value) => (value === null ? null : value * by));
      return { x: scaled(x, factor(across)), y: scaled(y, factor(up)) };
    },
    range: (kind, ends) => ends.map((end) => end * factor(kind)),
  };
}

/** The kind of quantity that a scenario key holds, if it has a unit. */
export const kindOf = (key) => KINDS_OF_KEYS[key];
