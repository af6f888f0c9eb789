// The studies' lists of values. nlcl_app/page/views/lists.py reads them the same way.

import { byId, config } from "../base/page.js";
import { kindOf, unitsOf } from "../base/units.js";
import { Refusal } from "../data/api.js";
import { changed, state, structured, update } from "../data/state.js";

const LIST_KEYS = { sweep: "values", convergence: "grids", limit: "etas" };
const USUAL_STEPS = 5; // across an own parameter's range

const varied = (view) => ({ sweep: state.screen.sweep, convergence: "dx", limit: "eta" })[view];
const words = (text) => text.split(/[\s,;]+/).filter(Boolean);
const numberOf = (word) => Number(word.replaceAll("−", "-"));
const rounded = (value, digits) => Number(value.toPrecision(digits));

export const stateUnits = () => unitsOf({ units: structured("units") });
export const isOwn = (name) => Object.hasOwn(structured("parameters"), name);

/** The usual values of a key that holds a formula or a choice; nothing for any other name. */
export function usualTexts(name) {
  const option = [...byId("screen-sweep").options].find(({ value }) => value === name);
  return option?.dataset.usual ? JSON.parse(option.dataset.usual) : null;
}

/** Characteristics takes no other road. */
export const isPlainRoad = () =>
  state.scenario.road !== "section" &&
  ["lights", "zones", "ramps"].every((key) => !structured(key).length);

function usualValues(view) {
  const name = varied(view);
  if (view !== "sweep") return config.studyValues[LIST_KEYS[view]];
  const texts = usualTexts(name);
  if (texts) return texts.filter((text) => text !== "characteristics" || isPlainRoad());
  if (!isOwn(name)) return Object.hasOwn(config.studyValues, name) ? config.studyValues[name] : [];
  const entry = structured("parameters")[name];
  const bare = entry ? [Math.min(0, 2 * entry), Math.max(0, 2 * entry)] : [-1, 1];
  const [low, high] = Array.isArray(entry) ? entry.slice(1).map(Number) : bare;
  const step = (high - low) / (USUAL_STEPS - 1);
  return Array.from({ length: USUAL_STEPS }, (_, index) => rounded(low + index * step, 12));
}

/** Split at semicolons, and at commas outside brackets. */
function textsIn(list) {
  const parts = [""];
  let depth = 0;
  for (const character of list) {
    depth += "([{".includes(character) - ")]}".includes(character);
    if (character === ";" || (character === "," && depth <= 0)) parts.push("");
    else parts[parts.length - 1] += character;
  }
  return parts.map((part) => part.trim()).filter(Boolean);
}

function numbersIn(list) {
  const bad = words(list).find((word) => !Number.isFinite(numberOf(word)));
  if (bad) throw new Refusal({ error: `“${bad.slice(0, 40)}” in the list is not a number.` });
  return words(list).map(numberOf);
}

/** The numbers or texts in a study's list; none for a view that is no study. */
export function studyValues(view) {
  if (!LIST_KEYS[view]) return [];
  const isText = usualTexts(varied(view));
  const typed = (isText ? textsIn : numbersIn)(state.screen[LIST_KEYS[view]]);
  if (typed.length > config.mostStudyValues) {
    throw new Refusal({ error: `The list may hold at most ${config.mostStudyValues} values.` });
  }
  const values = [...new Set(typed.length ? typed : usualValues(view))];
  return isText ? values : values.sort((one, other) => one - other);
}

/** The methods that Convergence compares, or null for the usual two. */
export const studyMethods = () =>
  words(state.screen.methods).length ? words(state.screen.methods) : null;

/** What a study's list stands at, as text that changes whenever its values do. */
export const listText = (view) =>
  state.screen[LIST_KEYS[view]] || usualValues(view).join(usualTexts(varied(view)) ? "; " : ", ");

/** A link holds the scenario's own numbers, and the box shows them in real units. */
function scaled(text, factor, digits) {
  const values = words(text).map(numberOf);
  if (factor === 1 || !values.every(Number.isFinite)) return text;
  return values.map((value) => rounded(value * factor, digits)).join(", ");
}

export function startList(view) {
  const key = LIST_KEYS[view];
  const box = byId(`screen-${key}`);
  const kind = () => (usualTexts(varied(view)) ? undefined : kindOf(varied(view)));
  let shown = null;
  function show() {
    const text = scaled(listText(view), stateUnits().factor(kind()), 6);
    if (text !== shown || (!box.value && box !== document.activeElement)) box.value = text;
    shown = text;
    byId(`${key}-unit`).textContent = stateUnits().symbol(kind());
  }
  box.addEventListener("change", () => {
    const text = scaled(box.value, 1 / stateUnits().factor(kind()), 12);
    shown = null;
    update({ screen: { [key]: text } });
    show();
  });
  changed.on(() => state.screen.view === view && show());
}
