// The error of both methods against the cell width, and against the time that each took.

import { byId, config, duration, format, scientific, setText } from "../base/page.js";
import { nonDefault, state } from "../data/state.js";
import { keyEntry, look, modelSwatch } from "../drawing/look.js";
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
  const { dx, error, seconds, order, reference_dx: finest, reference_error: doubt } = study;
  const methods = Object.keys(error);
  const label = (method) => config.styles[method].label;
  const orders = methods.map(
    (method) => `${label(method)}, order ${order[method]?.toFixed(2) ?? "–"}`,
  );
  byId("convergence-key").replaceChildren(
    ...methods.map((method, index) => keyEntry(modelSwatch(method), orders[index])),
  );
  const y = { title: "L¹ error", type: "log", dtick: 1 };
  const floor = { x: [dx[0], dx.at(-1)], y: [doubt, doubt] };
  const traces = methods.map((method) => dottedTrace(method, dx, error[method]));
  traces.push(lineTrace("reference", floor, { color: look.soft, width: 1, dash: "dot" }));
  draw(byId("convergence-error"), traces, { x: logAxis("cell width Δx", dx), y });
  draw(
    byId("convergence-cost"),
    methods.map((method) => dottedTrace(method, seconds[method], error[method])),
    { x: { title: "run time in seconds", type: "log", dtick: "D2", tickformat: "~g" }, y },
  );
  summarise(byId("convergence-error"), `L1 error against cell width. ${orders.join(". ")}.`);
  summarise(
    byId("convergence-cost"),
    "L1 error against run time; the table below has the numbers.",
  );
  setText(
    byId("convergence-verdict"),
    `Errors of the ${config.styles[study.model].label} model, against characteristics at ` +
      `Δx = ${format(finest)}. That reference moves by ${scientific(doubt)} when its Δx is ` +
      "doubled (the dotted line). Errors below three times that cannot be trusted, and are left " +
      "out of the fitted orders.",
  );
  const columns = methods.flatMap((method) => [
    [`${label(method)} error`, error[method].map(scientific)],
    [`${label(method)} time`, seconds[method].map(duration)],
  ]);
  showTable("convergence", { Δx: dx.map(String), ...Object.fromEntries(columns) });
}

export function startConvergence(repaint) {
  // Δx matters only as the grid that a fixed time step belongs to.
  const scenario = () =>
    Number.isNaN(Number(state.scenario.time_step)) ? scenarioWithout("dx") : nonDefault("scenario");
  runStudy("convergence", scenario, (signal, progress) =>
    streamStudy("convergence", scenario(), signal, (result) => {
      study = { ...result, model: state.scenario.model.trim().toLowerCase() };
      progress(shareDone(result.error));
      repaint();
    }),
  );
  return paint;
}
