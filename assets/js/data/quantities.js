// Between a box and the state. A box shows its unit beside it, so a number typed there becomes
// that quantity. The state keeps quantities as typed, and bare numbers in the model's units.

import { config } from "../base/page.js";
import {
  bareNumber,
  kindOf,
  rounded,
  shownUnit,
  spellingsOf,
  splitQuantity,
  unitsOf,
} from "../base/units.js";
import { state, structured } from "./state.js";

const SHOWN_DIGITS = 6;
const TABLE = /^\s*\[\s*\[[^()]*,/;
const ROW = /\[([^[\],]+),([^[\],]+)\]/g;

export const stateUnits = () => unitsOf({ units: structured("units") });

/** In a formula an own parameter wins over a unit of the same name. */
const isOwnName = (symbol) =>
  Object.keys(structured("parameters")).some((name) => name.toLowerCase() === symbol.split("/")[0]);

/** The model's number for a key that holds a number; NaN if it holds anything else. */
export const numberOfKey = (key) => stateUnits().number(state.scenario[key]);

/** The same for a place that may hold a formula. */
export function numberUnlessFormula(value) {
  const split = splitQuantity(value);
  return split && isOwnName(split.unit.symbol) ? Number.NaN : stateUnits().number(value);
}

export const written = (amount, unit) =>
  `${amount} ${spellingsOf(unit).find((symbol) => !isOwnName(symbol))}`;

/** The model's number as a quantity, if the scenario has units. It takes the unit of `like`. */
export function asQuantity(number, kind, { like = "", digits = 12 } = {}) {
  const units = stateUnits();
  if (!units.unit(kind)) return rounded(number, digits);
  const usual = units.unit(kind);
  const unit = isShownAsTyped(like, usual) ? splitQuantity(like).unit : usual;
  return written(rounded(units.amount(number, unit), digits), unit);
}

/** "3 km" is. But "300 m" is shown as 300, or in miles to someone who has chosen them. */
function isShownAsTyped(value, usual) {
  const { unit } = splitQuantity(value) ?? {};
  if (unit?.kind !== usual.kind) return false;
  return !Object.keys(config.units.shown).some((s) => shownUnit(unit.kind, s).size === unit.size);
}

/** Changes each entry of a table's text, or else the value itself. */
function eachEntry(value, key, kind, change, write = String) {
  if (!TABLE.test(value)) return change(value, kind);
  const along = key === "initial" ? "length" : "time";
  const entry = (text, its) => write(change(text.replaceAll('"', "").trim(), its));
  return value.replaceAll(ROW, (_, at, level) => `[${entry(at, along)}, ${entry(level, kind)}]`);
}

const asJson = (entry) => (Number.isFinite(bareNumber(entry)) ? entry : JSON.stringify(entry));

/** What a box for a key shows. */
export function shownIn(value, key, kind = kindOf(key)) {
  const units = stateUnits();
  if (!units.unit(kind)) return String(value);
  return eachEntry(String(value), key, kind, (entry, its) => {
    const number = numberUnlessFormula(entry);
    const isOtherKind = (splitQuantity(entry)?.unit.kind ?? its) !== its;
    if (!Number.isFinite(number) || isOtherKind || isShownAsTyped(entry, units.unit(its))) {
      return entry;
    }
    return String(rounded(number * units.factor(its), SHOWN_DIGITS));
  });
}

/** What the state holds for a box's text. Whatever is no number stays, for the server to judge. */
export function typedAs(text, key, kind = kindOf(key)) {
  const units = stateUnits();
  if (!units.unit(kind)) return text;
  const withUnit = (entry, its) =>
    Number.isFinite(bareNumber(entry)) ? written(bareNumber(entry), units.unit(its)) : entry;
  return eachEntry(text, key, kind, withUnit, asJson);
}

/** Whether the unit beside a box applies to its text: not to "3 km", nor to a formula. */
export const takesUnit = (text) =>
  /^\s*(initial|published|cfl)?\s*$/.test(text) ||
  Number.isFinite(bareNumber(text)) ||
  (TABLE.test(text) && !/[a-df-z]/i.test(text));

/** A value with its bare numbers as quantities, so that it keeps its meaning under other units. */
export function inQuantities(value, key) {
  const pinned = (entry, its) =>
    Number.isFinite(bareNumber(entry)) ? asQuantity(bareNumber(entry), its, { digits: 10 }) : entry;
  return kindOf(key) ? eachEntry(value, key, kindOf(key), pinned, asJson) : value;
}

/** A value with the model's numbers for its quantities, so that it needs no units. */
export function inModelUnits(value, key) {
  const bare = (entry, its) =>
    splitQuantity(entry)?.unit.kind === its && Number.isFinite(numberUnlessFormula(entry))
      ? rounded(numberUnlessFormula(entry))
      : entry;
  return kindOf(key) ? eachEntry(value, key, kindOf(key), bare, asJson) : value;
}
