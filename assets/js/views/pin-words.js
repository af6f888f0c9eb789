// How the pinned scenario differs from the present one, in the pinned one's values.

import { config, format } from "../base/page.js";
import { kindOf, unitsOf } from "../base/units.js";

const LONGEST_TEXT = 40;
const BEFORE_A_VALUE = {
  v1: "V1 =",
  v2: "V2 =",
  initial: "start",
  x_min: "from x =",
  x_max: "to x =",
  t_end: "final time",
  time_step: "time step",
  compare: "special cases",
};
// The three curves depend on neither.
const UNSEEN = ["version", "model"];

const isSame = (one, other) => JSON.stringify(one) === JSON.stringify(other);
const shortened = (text) => (text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}…` : text);

function ownParameters(pinned, present) {
  const numberIn = (entry) => [entry].flat()[0];
  return Object.entries(pinned)
    .filter(([name, entry]) => numberIn(entry) !== numberIn(present[name]))
    .map(([name, entry]) => `${name} = ${format(numberIn(entry), 6)}`);
}

function words(key, value, present, units) {
  if (key === "parameters") return ownParameters(value, present);
  const name = key in config.symbols ? `${config.symbols[key]} =` : (BEFORE_A_VALUE[key] ?? key);
  if (typeof value === "number") return `${name} ${units.text(kindOf(key), value, 6)}`;
  if (typeof value === "string") return `${name} ${shortened(value)}`;
  const count = (held) => Object.keys(held).length;
  if (!count(value)) return `no ${name}`;
  return `${count(present) ? "other" : "with"} ${name}`;
}

export function pinWords(pinned, present) {
  const units = unitsOf(present);
  const differences = Object.keys(pinned)
    .filter((key) => !UNSEEN.includes(key) && !isSame(pinned[key], present[key]))
    .flatMap((key) => words(key, pinned[key], present[key], units));
  return `pinned, ${differences.join(", ") || "the same scenario"}`;
}
