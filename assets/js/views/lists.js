// A study's list of values. The server reads the list, and knows the usual ones.

import { byId, config, setText } from "../base/page.js";
import { bareNumber, splitQuantity } from "../base/units.js";
import { ask } from "../data/api.js";
import { changed, nonDefault, state, update } from "../data/state.js";

const ENTRY = /[^\s,;]+(?:\s+[a-z][^\s,;]*)?/gi;

/** Numbers take the unit beside the box, or that of the last, as in "1, 2, 3 min". */
function withUnits(text, symbol) {
  const entries = text.match(ENTRY) ?? [];
  const isBare = (entry) => Number.isFinite(bareNumber(entry));
  if (!symbol || !entries.every((entry) => isBare(entry) || splitQuantity(entry))) return text;
  const last = entries.slice(0, -1).every(isBare) && splitQuantity(entries.at(-1));
  const unit = last ? last.unit.symbol : symbol;
  return entries.map((entry) => (isBare(entry) ? `${entry} ${unit}` : entry)).join(", ");
}

/** Runs the view's box, if it has one. Returns `read(signal)`, which gives the server's reading. */
export function startList(view) {
  const box = byId(`view-${view}`).querySelector("[data-list]");
  if (!box) return () => null;
  const key = box.dataset.list;
  const varied = () => config.views[view].sets ?? state.screen.sweep;
  let known = { of: null, unit: "" }; // the last reading, what it varied, and the list it was of
  let shown = null;
  const unit = () => (known.of === varied() ? known.unit : "");
  function show() {
    const isRead = known.of === varied() && known.list === state.screen[key];
    const text = isRead ? known.text : state.screen[key];
    const isBeingTyped = box === document.activeElement && box.value !== shown && shown !== null;
    if (!isBeingTyped) box.value = text;
    shown = text;
    setText(byId(`${key}-unit`), unit());
  }
  box.addEventListener("change", () => {
    shown = null;
    update({ screen: { [key]: withUnits(box.value, unit()) } });
    show();
  });
  changed.on(() => state.screen.view === view && show());
  return async (signal) => {
    const wish = { view, scenario: nonDefault("scenario"), screen: nonDefault("screen") };
    const asked = { of: varied(), list: state.screen[key] };
    const reading = await ask("list", wish, "json", signal);
    known = { ...reading, ...asked };
    show();
    return reading;
  };
}
