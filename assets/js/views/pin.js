// Pinned curves. The pinned scenario lives in the state, so it goes in the link and in figures.

import { failureText, report } from "../base/messages.js";
import { byId } from "../base/page.js";
import { currentWish } from "../data/feed.js";
import { fetchPicture, recall } from "../data/picture.js";
import { changed, nonDefault, state, update } from "../data/state.js";

let picture = null;
let wanted = null;

export function pinnedScenario() {
  try {
    const scenario = JSON.parse(state.screen.pin);
    return scenario?.constructor === Object ? scenario : null;
  } catch {
    return null;
  }
}

export const pinnedPicture = (shown) => (picture?.show === shown.show ? picture : null);

async function follow(repaint) {
  const scenario = state.screen.view === "compare" && pinnedScenario();
  const wish = scenario && { ...currentWish(), scenario };
  const key = JSON.stringify(wish);
  if (key === wanted) return;
  wanted = key;
  report("pin");
  let found = wish && recall(wish);
  try {
    if (found?.complete !== true) found = wish && (await fetchPicture(wish, { all: true }));
  } catch (error) {
    found = null;
    const text = `The pinned curves cannot be drawn. ${failureText(error)}`;
    if (key === wanted) report("pin", { text, level: "warning" });
  }
  if (key !== wanted) return;
  picture = found || null;
  repaint();
}

export function startPin(repaint) {
  byId("pin").addEventListener("click", () => {
    update({ screen: { pin: state.screen.pin ? "" : JSON.stringify(nonDefault("scenario")) } });
  });
  changed.on((keys) => {
    if (keys.has("pin")) byId("pin").setAttribute("aria-pressed", Boolean(state.screen.pin));
    follow(repaint);
  });
}
