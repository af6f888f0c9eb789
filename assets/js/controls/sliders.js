// The four sliders. The one for Δx is logarithmic, and stops at round values.

import { byId, config, setText } from "../base/page.js";
import { kindOf } from "../base/units.js";
import { feed } from "../data/feed.js";
import { asQuantity, numberOfKey } from "../data/quantities.js";
import { changed, state } from "../data/state.js";
import { watchSlider } from "./dragging.js";
import { boxText } from "./fields.js";

export const SLIDERS = ["epsilon", "alpha", "eta", "dx"];
const OWN_GRID = "No effect in this view, which chooses its own grid.";
const TENTHS_OF_A_DECADE = [1, 1.25, 1.6, 2, 2.5, 3.2, 4, 5, 6.4, 8];

function valueAt(key, place) {
  if (key !== "dx") return Number(place);
  const tenths = Math.round(-10 * place);
  const decade = Math.floor(tenths / 10);
  return Number(`${TENTHS_OF_A_DECADE[tenths - 10 * decade]}e${decade}`);
}

function showValue(key) {
  const value = numberOfKey(key);
  const place = key === "dx" ? -Math.log10(value) : value;
  if (!Number.isFinite(place)) return;
  byId(key).value = place;
  byId(key).setAttribute("aria-valuetext", boxText(key));
}

/** For its previews. η changes more than the others, and most where it is small. */
const describe = (key) => ({
  key,
  low: Number(byId(key).min),
  high: Number(byId(key).max),
  ...(key === "eta" ? { count: 9, power: 1.5 } : { count: 7, power: 1 }),
  value: () => numberOfKey(key),
  without: ({ [key]: _own, ...others }) => others,
});

export function startSliders() {
  for (const key of SLIDERS) {
    const keysAt = (place) => ({
      [key]: asQuantity(valueAt(key, place), kindOf(key), { like: state.scenario[key], digits: 3 }),
    });
    watchSlider(byId(key), key, () => (key === "dx" ? null : describe(key)), keysAt);
  }
  const reason = byId("dx-control").querySelector(".study-reason");
  const listed = reason.textContent;
  changed.on((keys) => {
    const { view, sweep } = state.screen;
    const studied = view === "sweep" ? sweep : config.views[view]?.sets;
    if (keys.has("view")) setText(reason, view === "measured" ? OWN_GRID : listed);
    for (const key of SLIDERS) {
      if (keys.has(key) || keys.has("units")) showValue(key);
      byId(`${key}-control`).classList.toggle("studied", studied === key);
    }
  });
  feed.arrived.on(({ used }) => {
    for (const key of SLIDERS) byId(`${key}-control`).classList.toggle("idle", !used.includes(key));
  });
}
