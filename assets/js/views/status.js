// The status line, and the warnings that come with a picture.

import { report } from "../base/messages.js";
import { byId, duration, element, format, setChildren, withoutTraces } from "../base/page.js";
import { unitsOf } from "../base/units.js";
import { feed } from "../data/feed.js";

const BALANCED_BELOW = 1e-9;

function verdict(holds, text, meaning) {
  const part = element("span", holds ? "good" : "bad", `${text} ${holds ? "✓" : "✗"}`);
  part.title = meaning;
  return part;
}

function showFacts({ facts, grid, scenario }) {
  const warnings = facts?.warnings ?? [];
  report("run", ...warnings.map((text) => ({ text, level: "warning" })));
  if (!facts) return;
  const { factor, text } = unitsOf(scenario);
  const range = `density ${format(withoutTraces(facts.low) * factor("density"), 4)} to ${text("density", facts.high, 4)}`;
  const error = facts.mass_error;
  const isBalanced = error < BALANCED_BELOW * Math.max(1, facts.high * grid.cells * grid.dx);
  setChildren(byId("status"), [
    verdict(
      facts.bounds_kept,
      `${range}, bounds ${facts.bounds_kept ? "kept" : "broken"}`,
      "Over the whole run and all models: does the density stay within its initial range?",
    ),
    verdict(
      isBalanced,
      `${isBalanced ? "no cars" : "cars"} lost or gained: mass balance ${text("count", error, 1)}`,
      "The change of mass in the window, less what flowed in and out",
    ),
    element("span", "", `time step Δt = ${text("time", facts.time_step, 4)}`),
    element("span", "", `${grid.cells} cells`),
    element("span", "", `solved in ${duration(facts.seconds)}`),
  ]);
}

export function startStatus() {
  feed.arrived.on(showFacts);
}
