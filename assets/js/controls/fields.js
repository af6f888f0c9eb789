// Boxes, menus and switches that hold one key each: data-key for the scenario, data-screen else.

import { all, byId, config, debounced, setText } from "../base/page.js";
import { bareNumber, kindOf, rounded, unitsOf } from "../base/units.js";
import { shownIn, stateUnits, takesUnit, typedAs } from "../data/quantities.js";
import { changed, isOn, state, update } from "../data/state.js";

const TYPING_MS = 600;

let metresInOne = null;

/** A recording gives η a length even where the scenario has no units. Null takes it back. */
export function lendLength(metres) {
  if (metres === metresInOne) return;
  metresInOne = metres;
  showValues(new Set(["eta"]));
  byId("eta").setAttribute("aria-valuetext", boxText("eta"));
}

const lentUnits = (key) =>
  key === "eta" && metresInOne && !stateUnits().real
    ? unitsOf({ units: { length: metresInOne, speed: 1, density: 1 } })
    : null;

/** What a key's box shows: its value, in real units if the scenario has them. */
export function boxText(key) {
  const value = state.scenario[key];
  const metres = lentUnits(key)?.factor("length") * bareNumber(value);
  if (Number.isFinite(metres)) return String(rounded(metres, 4));
  return Array.isArray(value) ? "" : shownIn(value, key);
}

function typedValue(key, text) {
  const lent = lentUnits(key)?.number(Number.isFinite(bareNumber(text)) ? `${text} m` : text);
  return Number.isFinite(lent) ? String(rounded(lent)) : typedAs(text, key);
}

function showUnit({ dataset: { key }, value }) {
  const symbol = takesUnit(value) ? (lentUnits(key) ?? stateUnits()).symbol(kindOf(key)) : "";
  for (const place of all(`[data-unit-of=${key}]`)) setText(place, symbol);
}

function showValues(keys) {
  for (const control of all("[data-key]")) {
    const { key } = control.dataset;
    if (!keys.has(key) && !(keys.has("units") && kindOf(key))) continue;
    const [value, text] = [state.scenario[key], boxText(key)];
    // Someone who is typing "20 veh/km + …" must not see it turn into "20".
    const isMidway = control === document.activeElement && typedValue(key, control.value) === value;
    if (control.value !== text && !isMidway) control.value = text;
    showUnit(control);
    if (key === "initial") control.placeholder = text ? "" : `A table of ${value.length} points`;
    const menu = byId(`${key}-preset`);
    if (menu) menu.value = [...menu.options].some((option) => option.value === text) ? text : "";
  }
  for (const control of all("[data-screen]")) {
    const key = control.dataset.screen;
    if (!keys.has(key)) continue;
    if (control.type === "checkbox") control.checked = isOn(key);
    else control.value = state.screen[key];
  }
  if (keys.has("method")) {
    const isIdle = config.ownTimeStep.includes(state.scenario.method);
    byId("time_step-control").classList.toggle("idle", isIdle);
  }
}

export function startFields() {
  for (const control of all("[data-key]")) {
    const { key } = control.dataset;
    const commit = () => {
      if (control.value === boxText(key)) return;
      update({ scenario: { [key]: typedValue(key, control.value) } });
    };
    control.addEventListener("input", () => showUnit(control));
    control.addEventListener("change", commit);
    if (control.closest(".formula"))
      control.addEventListener("input", debounced(commit, TYPING_MS));
  }
  for (const menu of all("[data-fills]")) {
    menu.addEventListener("change", () => {
      if (menu.value) update({ scenario: { [menu.dataset.fills]: menu.value } });
    });
  }
  for (const control of all("[data-screen]")) {
    control.addEventListener("change", () => {
      const key = control.dataset.screen;
      const value = control.type === "checkbox" ? Number(control.checked) : control.value;
      // One parameter's values make no sense for another.
      update({ screen: { ...(key === "sweep" ? { values: "" } : {}), [key]: value } });
    });
  }
  changed.on(showValues);
}
