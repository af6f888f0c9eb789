// The terms that go beyond the paper. They stay folded under Model until a scenario uses them.

import { byId } from "../base/page.js";
import { numberOfKey } from "../data/quantities.js";
import { changed, defaults, state, structured } from "../data/state.js";
import { currentLesson } from "./lessons.js";
import { WIDER_SLIDERS } from "./sliders.js";

const FIELDS = ["memory", "saturation"];

/** In a lesson's list, an own parameter of the same name is meant first. */
const isTaught = (key) =>
  currentLesson()?.sliders.includes(key) && !Object.hasOwn(structured("parameters"), key);

/** A slider in use stands with the others, where lessons and Present show it too. */
function placeSlider(key) {
  const place = byId(numberOfKey(key) !== 0 || isTaught(key) ? "wider-sliders" : "folded-sliders");
  const control = byId(`${key}-control`);
  if (control.parentElement === place) return;
  if (key === WIDER_SLIDERS[0]) place.prepend(control);
  else place.append(control);
}

export function startWiderPanel() {
  const fold = byId("model-fold");
  changed.on((keys) => {
    const isNewScreen = ["everything", "present", "lesson"].some((key) => keys.has(key));
    for (const key of WIDER_SLIDERS) {
      // A slider that is in sight stays where it is, so that it never leaves the hand.
      const isFoldedAway = !fold.open && fold.contains(byId(key));
      if (isNewScreen || (keys.has(key) && isFoldedAway)) placeSlider(key);
    }
    const isUsed = (key) => keys.has(key) && state.scenario[key] !== defaults.scenario[key];
    if (FIELDS.some(isUsed)) fold.open = true;
  });
}
