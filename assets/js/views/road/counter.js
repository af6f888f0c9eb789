// The counter's reading, under each model's name: what has passed its place, and the flow there.

import { report } from "../../base/messages.js";
import { all, byId, element, setText } from "../../base/page.js";
import { unitsOf } from "../../base/units.js";
import { player } from "../../data/player.js";
import { state } from "../../data/state.js";

function reading({ roadside, scenario }, model) {
  const passed = roadside?.passed?.[model];
  if (!passed || passed.length < 2) return null;
  const frame = Math.min(player.frameIn(scenario), passed.length - 1);
  // The mean flow since the frame before, so that it adds up to the count.
  const later = Math.max(frame, 1);
  const flow = ((passed[later] - passed[later - 1]) * (scenario.frames - 1)) / scenario.t_end;
  const { real, factor, symbol } = unitsOf(scenario);
  const fixed = (value, decimals) =>
    value
      .toFixed(decimals)
      .replace(/^-([0.]+)$/, "$1")
      .replace("-", "−");
  if (!real) return `passed ${fixed(passed[frame], 3)}, flow ${fixed(flow, 3)}`;
  const vehicles = fixed(passed[frame] * factor("count"), 1);
  return `${vehicles} vehicles passed, flow ${fixed(flow * factor("flux"), 0)} ${symbol("flux")}`;
}

/** The local model has no panel, so its reading goes in the key. */
export function localCount() {
  const place = element("span", "count");
  place.dataset.model = "local";
  return place;
}

export function showCounter(picture) {
  const { x_min: from, x_max: to } = picture.scenario;
  const isSet = state.screen.counter !== "";
  const x = unitsOf(picture.scenario).number(state.screen.counter);
  const isOnRoad = from <= x && x <= to;
  const { text } = unitsOf(picture.scenario);
  const complaint = `The counter must stand at a number from ${text("length", from)} to ${text("length", to)}.`;
  report("counter", isSet && !isOnRoad && { text: complaint, level: "warning" });
  if (byId("lab").classList.toggle("counting", isOnRoad)) {
    for (const place of all(".count")) {
      const words = reading(picture, place.dataset.model);
      // A draft has no count. The reading keeps its height, so that a drag moves no plot.
      if (words) place.style.minHeight = "";
      else place.style.minHeight ||= `${place.offsetHeight}px`;
      setText(place, words ?? "counting…");
    }
  }
}
