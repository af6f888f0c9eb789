// Says when the jam leaves the window, and offers a wider one.

import { report } from "../base/messages.js";
import { unitsOf } from "../base/units.js";
import { feed } from "../data/feed.js";
import { asQuantity } from "../data/quantities.js";
import { changed, update } from "../data/state.js";
import { roundUp } from "../drawing/plot.js";
import { shownModels } from "./models.js";

const ENDS = { x_min: ["upstream", -1], x_max: ["downstream", 1] };

function showDepartures() {
  const { scenario, roadside, draft } = feed.picture ?? {};
  if (draft) return; // a message that came and went would shake the plots under a drag
  const [places, wider] = [[], {}];
  for (const [key, [side, sign]] of Object.entries(ENDS)) {
    const found = shownModels().flatMap((model) => roadside?.departures[model]?.[key] ?? []);
    if (!found.length) continue;
    const time = unitsOf(scenario).text("time", Math.min(...found.map(({ t }) => t)), 2);
    const reach = roundUp(Math.max(...found.map(({ reach }) => reach)));
    places.push(`${side} at t = ${time}`);
    wider[key] = asQuantity(scenario[key] + sign * reach, "length");
  }
  const run = () => update({ scenario: wider, screen: { zoom: "" } });
  const text = `The jam leaves the window ${places.join(" and ")}.`;
  const action = { label: "Widen the window", run, wider };
  report("window", places.length && { text, level: "note", action });
}

export function startWindowWatch() {
  feed.arrived.on(showDepartures);
  changed.on((keys) => keys.has("hide") && showDepartures());
}
