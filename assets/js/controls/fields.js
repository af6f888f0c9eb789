// Boxes, menus and switches that hold one key each: data-key for the scenario, data-screen else.

import { all, byId, debounced } from "../base/page.js";
import { kindOf, unitsOf } from "../base/units.js";
import { changed, isOn, state, structured, update } from "../data/state.js";

const TYPING_MS = 600;

/** NaN for text that is no number. */
export const numberIn = (text) => Number(text.trim().replaceAll("−", "-") || Number.NaN);

const factorOf = (key) => unitsOf({ units: structured("units") }).factor(kindOf(key));

/** Text that is no number stays as it is, for the server to judge. */
function scaled(text, factor, digits) {
  const value = numberIn(text) * factor;
  return factor !== 1 && Number.isFinite(value) ? String(Number(value.toPrecision(digits))) : text;
}

/** What a key's box shows: its value, in real units if the scenario has them. */
export function boxText(key) {
  const value = state.scenario[key];
  return Array.isArray(value) ? "" : scaled(value, factorOf(key), 6);
}

function showValues(keys) {
  for (const control of all("[data-key]")) {
    const { key } = control.dataset;
    if (!keys.has(key) && !(keys.has("units") && kindOf(key))) continue;
    const [value, text] = [state.scenario[key], boxText(key)];
    if (control.value !== text) control.value = text;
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
    byId("time_step-control").classList.toggle("idle", state.scenario.method === "characteristics");
  }
}

export function startFields() {
  for (const control of all("[data-key]")) {
    const { key } = control.dataset;
    const commit = () => {
      if (control.value === boxText(key)) return;
      update({ scenario: { [key]: scaled(control.value, 1 / factorOf(key), 12) } });
    };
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
