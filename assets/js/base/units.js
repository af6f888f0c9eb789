// Real units. The server reads every quantity, but a drag cannot wait for it, so the arithmetic
// stands here too. The tables come from Python, and tests/browser/test_quantities.py holds the
// two to the same numbers.

import { config, format } from "./page.js";

const { sizes, dimensions, shown, kindsOfKeys, titles, realTitles } = config.units;
const QUANTITY = /^([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d{1,3})?)\s*([a-z]+(?:\s*\/\s*[a-z]+)?)$/i;
const SYNONYMS = { flux: "flow", count: "vehicles" };

const plain = (value) => String(value).trim().replaceAll("−", "-");
export const rounded = (number, digits = 12) => Number(number.toPrecision(digits));

/** NaN for anything but a number or its text. */
export const bareNumber = (value) => Number(plain(value) || Number.NaN);

/** { symbol, kind, size }, with the size in metres, seconds and vehicles. */
function unitNamed(symbol) {
  if (!Object.hasOwn(sizes, symbol)) return null;
  const [kind, size] = sizes[symbol];
  return { symbol, kind, size };
}

/** Every way to write a unit, its own symbol first. */
export const spellingsOf = ({ symbol, kind, size }) => [
  symbol,
  ...Object.keys(sizes).filter((other) => sizes[other][0] === kind && sizes[other][1] === size),
];

/** { amount, unit } for a text such as "30 m", and null for any other. */
export function splitQuantity(value) {
  const [, amount, symbol] = plain(value).match(QUANTITY) ?? [];
  const unit = symbol && unitNamed(symbol.toLowerCase().replaceAll(/\s/g, ""));
  return unit ? { amount: Number(amount), unit } : null;
}

/** The unit in which a system shows a kind. */
export const shownUnit = (kind, system) =>
  unitNamed((system === "us" ? shown.us : shown.metric)[SYNONYMS[kind] ?? kind]);

/** A part of the key `units`, in metres, seconds and vehicles. A bare number is metric. */
export function scaleIn(units, kind) {
  const { amount, unit } = splitQuantity(units[kind]) ?? {
    amount: bareNumber(units[kind]),
    unit: shownUnit(kind, "metric"),
  };
  return unit.kind === kind ? amount * unit.size : Number.NaN;
}

/** What the model's 1 stands for, by kind; null without sound units. */
function onesOf(units) {
  const [length, speed, density] = ["length", "speed", "density"].map((k) => scaleIn(units, k));
  if (!(length > 0 && speed > 0 && density > 0)) return null;
  const bases = [length, length / speed, density * length];
  const one = (powers) => bases.reduce((product, base, at) => product * base ** powers[at], 1);
  return Object.fromEntries(Object.entries(dimensions).map(([kind, by]) => [kind, one(by)]));
}

let latest = {}; // a repaint asks for the same units a hundred times

/**
 * The units of a scenario as a picture holds it, or of any { units }. A kind is length, time,
 * speed, density, flow (or flux) or vehicles (or count); any other has no unit.
 */
export function unitsOf({ units }) {
  const { length, speed, density, system } = units ?? {};
  const name = `${length}|${speed}|${density}|${system}`;
  if (name !== latest.name) latest = { name, units: converter({ length, speed, density, system }) };
  return latest.units;
}

function converter(units) {
  const ones = onesOf(units);
  const unit = (kind) => (ones ? shownUnit(kind, units.system) : null);
  const perOne = ({ kind, size }) => rounded(ones[kind] / size, 15);
  const factor = (kind) => (unit(kind) ? perOne(unit(kind)) : 1);
  const symbol = (kind) => (unit(kind)?.kind === "vehicles" ? "" : (unit(kind)?.symbol ?? ""));
  return {
    real: Boolean(ones),
    unit,
    factor,
    symbol,
    /** How many of a unit the model's number stands for. */
    amount: (number, inUnit) => number * perOne(inUnit),
    /** The model's number for a bare number or a quantity; NaN for anything else. */
    number(value) {
      const split = ones && splitQuantity(value);
      return split ? rounded(split.amount / perOne(split.unit), 15) : bareNumber(value);
    },
    /** Such as "500 m". */
    text: (kind, value, digits = 3) =>
      `${format(value * factor(kind), digits)} ${symbol(kind)}`.trim(),
    /** An axis title, such as "position x (m)". */
    title: (kind, name = (ones ? realTitles : titles)[kind]) =>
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

/** The kind of quantity that a scenario key or an object's number holds, if it has a unit. */
export const kindOf = (key) => (Object.hasOwn(kindsOfKeys, key) ? kindsOfKeys[key] : undefined);
