// The built-in sliders. The one for Δx is logarithmic, and stops at round values.

import { byId, config, setText } from "../base/page.js";
import { kindOf, rounded } from "../base/units.js";
import { feed } from "../data/feed.js";
import { asQuantity, numberOfKey, stateUnits } from "../data/quantities.js";
import { changed, state, structured } from "../data/state.js";
import { watchSlider } from "./dragging.js";
import { boxText } from "./fields.js";

const OF_THE_PAPER = ["epsilon", "alpha", "eta", "dx"];
export const WIDER_SLIDERS = ["reaction_time", "look_behind"];
export const SLIDERS = [...OF_THE_PAPER, ...WIDER_SLIDERS];
const LONGEST_REACTION = { bare: 0.5, real: "5 s" };
const STOPS = 100;
const OWN_GRID = "No effect in this view, which chooses its own grid.";
const TENTHS_OF_A_DECADE = [1, 1.25, 1.6, 2, 2.5, 3.2, 4, 5, 6.4, 8];

function valueAt(key, place) {
  if (key !== "dx") return rounded(Number(place), 10);
  const tenths = Math.round(-10 * place);
  const decade = Math.floor(tenths / 10);
  return Number(`${TENTHS_OF_A_DECADE[tenths - 10 * decade]}e${decade}`);
}

function typedAt(key, place) {
  if (WIDER_SLIDERS.includes(key) && Number(place) === 0) return 0;
  const like = state.scenario[key];
  const typed = asQuantity(valueAt(key, place), kindOf(key), { like, digits: 3 });
  // Rounding must not carry the look-behind past η.
  const isTooFar = key === "look_behind" && stateUnits().number(typed) > numberOfKey("eta");
  return isTooFar ? state.scenario.eta : typed;
}

/** The step is a shade short, so that rounding cannot put the last stop out of reach. */
function fitRange(key) {
  const units = stateUnits();
  const longest = units.number(LONGEST_REACTION[units.real ? "real" : "bare"]);
  const max = key === "reaction_time" ? longest : numberOfKey("eta");
  if (max > 0) Object.assign(byId(key), { max, step: (max / STOPS) * (1 - 1e-12) });
}

function showValue(key) {
  if (WIDER_SLIDERS.includes(key)) fitRange(key);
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
  ...(key === "look_behind" && { count: 13 }), // it makes ripples, which blend badly
  value: () => numberOfKey(key),
  without: ({ [key]: _own, ...others }) => others,
});

export function startSliders() {
  for (const key of SLIDERS) {
    const keysAt = (place) => ({ [key]: typedAt(key, place) });
    watchSlider(byId(key), key, () => (key === "dx" ? null : describe(key)), keysAt);
  }
  const reason = byId("dx-control").querySelector(".study-reason");
  const listed = reason.textContent;
  changed.on((keys) => {
    const { view, sweep } = state.screen;
    const swept = Object.hasOwn(structured("parameters"), sweep) ? null : sweep;
    const studied = view === "sweep" ? swept : config.views[view]?.sets;
    if (keys.has("view")) setText(reason, view === "measured" ? OWN_GRID : listed);
    for (const key of SLIDERS) {
      const rangeMoved = keys.has("units") || (key === "look_behind" && keys.has("eta"));
      if (keys.has(key) || rangeMoved) showValue(key);
      byId(`${key}-control`).classList.toggle("studied", studied === key);
    }
  });
  feed.arrived.on(({ used }) => {
    for (const key of OF_THE_PAPER) {
      byId(`${key}-control`).classList.toggle("idle", !used.includes(key));
    }
  });
}
