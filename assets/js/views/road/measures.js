// Delay, queue and travel time up to the time shown, under each model's name.

import { all, byId, element, format, setChildren } from "../../base/page.js";
import { player } from "../../data/player.js";

const SPILLED =
  "The queue has reached the start of the road. Whoever waits beyond it is not counted, so the " +
  "true figure is higher. Make the road longer.";

/** Such as "12.3 s". The server sends the values in the units shown. */
export const measureText = ({ measureUnits }, name, value) =>
  `${format(Math.abs(value) < 1e-9 ? 0 : (value ?? Number.NaN), 3)} ${measureUnits[name]}`.trim();

function reading(roadside, measures, frame) {
  const at = (name) => measures[name][Math.min(frame, measures[name].length - 1)];
  function figure(name) {
    const isBound = at("spilled") && name !== "travel_time" && at(name) !== null;
    const text = at(name) === null ? "–" : measureText(roadside, name, at(name));
    const part = element("b", "", isBound ? `≥ ${text}` : text);
    part.dataset.measure = name;
    if (isBound) part.title = SPILLED;
    else if (at(name) === null) part.title = "No vehicle is through yet.";
    return part;
  }
  return [
    ["Delay ", figure("delay_per_vehicle"), " per vehicle, ", figure("delay"), " in all"],
    ["Longest queue ", figure("longest_queue")],
    ["Travel time ", figure("travel_time")],
  ].map((parts) => element("span", "", ...parts));
}

/** Only a complete picture has them. Until it comes the last ones stay, faded, so no plot moves. */
export function showMeasures({ roadside, scenario }) {
  const hasObjects = ["lights", "zones", "ramps"].some((kind) => roadside?.[kind].length);
  if (!byId("lab").classList.toggle("measuring", hasObjects)) return;
  for (const place of all(".measures")) {
    const measures = roadside.measures?.[place.dataset.model];
    place.classList.toggle("awaited", !measures);
    if (measures) setChildren(place, reading(roadside, measures, player.frameIn(scenario)));
  }
}
