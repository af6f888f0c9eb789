// How the pinned scenario differs from the present one, in the pinned one's values.

import { config } from "../base/page.js";
import { kindOf, unitsOf } from "../base/units.js";

const LONGEST_TEXT = 40;
const BEFORE_A_VALUE = {
  v1: "V1 =",
  v2: "V2 =",
  saturation: "f =",
  reaction_time: "τ =",
  look_behind: "ℓ =",
  initial: "start",
  x_min: "from x =",
  x_max: "to x =",
  t_end: "final time",
  time_step: "time step",
  compare: "special cases",
  zones: "speed limits",
};
// The three curves depend on neither.
const UNSEEN = ["version", "model"];

const isSame = (one, other) => JSON.stringify(one) === JSON.stringify(other);
const shortened = (text) => (text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}…` : text);

function ownParameters(pinned, present, units, kinds) {
  const numberIn = (entry) => [entry].flat()[0];
  return Object.entries(pinned)
    .filter(([name, entry]) => numberIn(entry) !== numberIn(present[name]))
    .map(([name, entry]) => `${name} = ${units.text(kinds[name], numberIn(entry), 6)}`);
}

function words(key, value, present, units, kinds) {
  if (key === "parameters") return ownParameters(value, present, units, kinds);
  const name = key in config.symbols ? `${config.symbols[key]} =` : (BEFORE_A_VALUE[key] ?? key);
  if (typeof value === "number") return `${name} ${units.text(kindOf(key), value, 6)}`;
  if (typeof value === "string") return `${name} ${shortened(value)}`;
  const count = (held) => Object.keys(held).length;
  if (!count(value)) return `no ${name}`;
  return `${count(present) ? "other" : "with"} ${name}`;
}

/** `kinds` are those of the pinned scenario's own parameters. */
export function pinWords(pinned, present, kinds) {
  const units = unitsOf(pinned);
  const differences = Object.keys(pinned)
    .filter((key) => !UNSEEN.includes(key) && !isSame(pinned[key], present[key]))
    .flatMap((key) => words(key, pinned[key], present[key], units, kinds));
  return `pinned, ${differences.join(", ") || "the same scenario"}`;
}
