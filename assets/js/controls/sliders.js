// The four sliders. The one for Δx is logarithmic, and stops at round values.

import { byId } from "../base/page.js";
import { feed } from "../data/feed.js";
import { changed, state, update } from "../data/state.js";
import { boxText, numberIn } from "./fields.js";

export const SLIDERS = ["epsilon", "alpha", "eta", "dx"];
const TENTHS_OF_A_DECADE = [1, 1.25, 1.6, 2, 2.5, 3.2, 4, 5, 6.4, 8];

function valueAt(key, place) {
  if (key !== "dx") return Number(place);
  const tenths = Math.round(-10 * place);
  const decade = Math.floor(tenths / 10);
  return Number(`${TENTHS_OF_A_DECADE[tenths - 10 * decade]}e${decade}`);
}

function showValue(key) {
  const value = numberIn(state.scenario[key]);
  const place = key === "dx" ? -Math.log10(value) : value;
  if (!Number.isFinite(place)) return;
  byId(key).value = place;
  byId(key).setAttribute("aria-valuetext", boxText(key));
}

export function startSliders() {
  let held = null;
  let moves = 0;
  for (const key of SLIDERS) {
    byId(key).addEventListener("pointerdown", () => {
      [held, moves] = [key, 0];
    });
    byId(key).addEventListener("input", ({ target }) => {
      // A click on the track is one move and no drag, so it skips the draft.
      const dragging = held === key && ++moves > 1 && key;
      update({ scenario: { [key]: valueAt(key, target.value) }, dragging });
    });
  }
  for (const event of ["pointerup", "pointercancel", "blur"]) {
    window.addEventListener(event, () => {
      held = null;
      update({ dragging: false });
    });
  }
  changed.on((keys) => {
    const studied = { sweep: state.screen.sweep, convergence: "dx", limit: "eta" };
    for (const key of SLIDERS) {
      if (keys.has(key) || keys.has("units")) showValue(key);
      byId(`${key}-control`).classList.toggle("studied", studied[state.screen.view] === key);
    }
  });
  feed.arrived.on(({ used }) => {
    for (const key of SLIDERS) byId(`${key}-control`).classList.toggle("idle", !used.includes(key));
  });
}
