// The distance of the three models from the local one, as drivers look less and less far.

import { report } from "../base/messages.js";
import { byId, config, format, MODELS, scientific, setText } from "../base/page.js";
import { keyEntry, lineOf, look, modelSwatch } from "../drawing/look.js";
import { draw, lineTrace, summarise } from "../drawing/plot.js";
import {
  dottedTrace,
  logAxis,
  runStudy,
  scenarioWithout,
  shareDone,
  showTable,
  streamStudy,
} from "./study.js";

let study = null;

function paint() {
  if (!study) return;
  const { eta, resolved, distance, rate, total_variation: variation } = study;
  const label = (model) => config.styles[model].label;
  const rates = MODELS.map((model) => `${label(model)}, rate ${rate[model]?.toFixed(2) ?? "–"}`);
  byId("limit-key").replaceChildren(
    ...MODELS.map((model, index) => keyEntry(modelSwatch(model), rates[index])),
  );
  byId("variation-key").replaceChildren(keyEntry(modelSwatch("local"), "local model"));
  const marker = { symbol: resolved.map((isResolved) => (isResolved ? "circle" : "circle-open")) };
  const traces = (values) => MODELS.map((model) => dottedTrace(model, eta, values[model], marker));
  const x = logAxis("look-ahead η", eta);
  draw(byId("limit-distance"), traces(distance), {
    x,
    y: { title: "L¹ distance", type: "log", dtick: "D2", tickformat: "~g" },
  });
  const local = { x: [eta[0], eta.at(-1)], y: Array(2).fill(study.local_total_variation) };
  const level = lineTrace("Local", local, lineOf("local", 0.6 * look.width));
  draw(byId("limit-variation"), [...traces(variation), level], { x, y: { title: "∫ |∂q/∂x| dx" } });
  summarise(
    byId("limit-distance"),
    `L1 distance from the local model against η. ${rates.join(". ")}.`,
  );
  summarise(
    byId("limit-variation"),
    `Total variation against η. The local model's is ${format(study.local_total_variation)}.`,
  );
  setText(
    byId("limit-verdict"),
    "A rate r means that the distance at the final time falls like η to the power r. It is " +
      "fitted where the grid resolves η: the filled points. This is evidence, not proof: for " +
      "general V1 and V2 the limit η → 0 is an open problem.",
  );
  const columns = [
    ...MODELS.map((model) => [`${label(model)} distance`, distance[model].map(scientific)]),
    ...MODELS.map((model) => [
      `${label(model)} TV`,
      variation[model].map((v) => v?.toFixed(4) ?? "–"),
    ]),
  ];
  showTable("limit", { η: eta.map(String), ...Object.fromEntries(columns) });
}

export function startLimit(repaint) {
  const scenario = () => scenarioWithout("eta");
  runStudy("limit", scenario, (signal, progress) =>
    streamStudy("limit", scenario(), signal, (result) => {
      study = result;
      report("limit", ...result.warnings.map((text) => ({ text, level: "warning" })));
      progress(shareDone(result.distance));
      repaint();
    }),
  );
  return paint;
}
