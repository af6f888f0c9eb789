// A study's list of values. The server reads the list, and knows the usual ones.

import { byId, config } from "../base/page.js";
import { kindOf, unitsOf } from "../base/units.js";
import { ask } from "../data/api.js";
import { changed, nonDefault, state, structured, update } from "../data/state.js";

const words = (text) => text.split(/[\s,;]+/).filter(Boolean);
const numberOf = (word) => Number(word.replaceAll("−", "-"));
const stateUnits = () => unitsOf({ units: structured("units") });

/** A link holds the scenario's own numbers, and the box shows them in real units. */
function scaled(text, factor, digits) {
  const values = words(text).map(numberOf);
  if (factor === 1 || !values.every(Number.isFinite)) return text;
  return values.map((value) => Number((value * factor).toPrecision(digits))).join(", ");
}

/** Runs the view's box, if it has one. Returns `read(signal)`, which gives { values, isText }. */
export function startList(view) {
  const box = byId(`view-${view}`).querySelector("[data-list]");
  if (!box) return () => null;
  const key = box.dataset.list;
  const varied = () => config.views[view].sets ?? state.screen.sweep;
  const kind = () => (config.textKeys.includes(varied()) ? undefined : kindOf(varied()));
  let usual = { of: null, text: "" };
  let shown = null;
  function show() {
    const list = state.screen[key] || (usual.of === varied() ? usual.text : "");
    const text = scaled(list, stateUnits().factor(kind()), 6);
    const isBeingTyped = box === document.activeElement && box.value !== shown && shown !== null;
    if (!isBeingTyped) box.value = text;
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
  return async (signal) => {
    const wish = { view, scenario: nonDefault("scenario"), screen: nonDefault("screen") };
    const list = await ask("list", wish, "json", signal);
    usual = { of: varied(), text: list.usual.join(list.isText ? "; " : ", ") };
    show();
    return list;
  };
}
