// The distance of the three models from the local one, as drivers look less and less far.

import { report } from "../base/messages.js";
import { byId, config, format, scientific, setText } from "../base/page.js";
import { keyEntry, lineOf, look, modelSwatch } from "../drawing/look.js";
import { draw, lineTrace, summarise } from "../drawing/plot.js";
import { stateUnits } from "./lists.js";
import { shownModels } from "./models.js";
import {
  dottedTrace,
  logAxis,
  logTicks,
  runStudy,
  scenarioWithout,
  shareDone,
  showTable,
  streamStudy,
  times,
} from "./study.js";

let study = null;

function paint() {
  if (!study) return;
  const { resolved, rate, units } = study;
  const [models, eta] = [shownModels(), units.range("length", study.eta)];
  const inUnits = (byModel, kind) =>
    Object.fromEntries(models.map((model) => [model, times(byModel[model], units.factor(kind))]));
  const distance = inUnits(study.distance, "count");
  const variation = inUnits(study.total_variation, "density");
  const localVariation = study.local_total_variation * units.factor("density");
  const label = (model) => config.styles[model].label;
  const rates = models.map((model) => `${label(model)}, rate ${rate[model]?.toFixed(2) ?? "–"}`);
  byId("limit-key").replaceChildren(
    ...models.map((model, index) => keyEntry(modelSwatch(model), rates[index])),
  );
  byId("variation-key").replaceChildren(keyEntry(modelSwatch("local"), "local model"));
  const marker = { symbol: resolved.map((isResolved) => (isResolved ? "circle" : "circle-open")) };
  const traces = (values) => models.map((model) => dottedTrace(model, eta, values[model], marker));
  const x = logAxis(units.title("length", "look-ahead η"), eta);
  draw(byId("limit-distance"), traces(distance), {
    x,
    y: {
      title: units.real ? "L¹ distance (vehicles)" : "L¹ distance",
      ...logTicks(Object.values(distance).flat()),
    },
  });
  const local = { x: [eta[0], eta.at(-1)], y: Array(2).fill(localVariation) };
  const level = lineTrace("Local", local, lineOf("local", 0.6 * look.width));
  draw(byId("limit-variation"), [...traces(variation), level], {
    x,
    y: { title: units.title("density", "∫ |∂q/∂x| dx") },
  });
  summarise(
    byId("limit-distance"),
    `L1 distance from the local model against η. ${rates.join(". ")}.`,
  );
  summarise(
    byId("limit-variation"),
    `Total variation against η. The local model's is ${format(localVariation)}.`,
  );
  setText(
    byId("limit-verdict"),
    "A rate r means that the distance at the final time falls like η to the power r. It is " +
      "fitted where the grid resolves η: the filled points. This is evidence, not proof: for " +
      "general V1 and V2 the limit η → 0 is an open problem.",
  );
  const columns = [
    ...models.map((model) => [`${label(model)} distance`, distance[model].map(scientific)]),
    ...models.map((model) => [
      `${label(model)} TV`,
      variation[model].map((v) => v?.toFixed(4) ?? "–"),
    ]),
  ];
  showTable("limit", {
    [units.title("length", "η")]: eta.map((value) => format(value, 6)),
    ...Object.fromEntries(columns),
  });
}

export function startLimit(repaint) {
  const scenario = () => scenarioWithout("eta");
  runStudy("limit", scenario, (signal, progress) =>
    streamStudy("limit", { scenario: scenario() }, signal, (result) => {
      study = { ...result, units: stateUnits() };
      report("limit", ...result.warnings.map((text) => ({ text, level: "warning" })));
      progress(shareDone(result.distance));
      repaint();
    }),
  );
  return paint;
}
