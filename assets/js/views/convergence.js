// The error of the chosen methods against the cell width, and against the time that each took.

import { report } from "../base/messages.js";
import { all, byId, config, duration, format, scientific, setText } from "../base/page.js";
import { changed, nonDefault, state, update } from "../data/state.js";
import { keyEntry, look, modelSwatch } from "../drawing/look.js";
import { draw, lineTrace, summarise } from "../drawing/plot.js";
import { isPlainRoad, stateUnits, studyMethods } from "./lists.js";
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

const label = (method) => config.styles[method].label;

function paint() {
  if (!study) return;
  const { seconds, order, trusted, units } = study;
  const dx = units.range("length", study.dx);
  const doubt = study.reference_error * units.factor("count");
  const methods = Object.keys(study.error);
  const error = (method) => times(study.error[method], units.factor("count"));
  const orders = methods.map(
    (method) => `${label(method)}, order ${order[method]?.toFixed(2) ?? "–"}`,
  );
  byId("convergence-key").replaceChildren(
    ...methods.map((method, index) => keyEntry(modelSwatch(method), orders[index])),
  );
  const trace = (method, x) =>
    dottedTrace(method, x, error(method), {
      symbol: trusted[method].map((isTrusted) => (isTrusted ? "circle" : "circle-open")),
    });
  const title = units.real ? "L¹ error (vehicles)" : "L¹ error";
  const y = { title, ...logTicks([doubt, ...methods.flatMap(error)]) };
  const floor = { x: [dx[0], dx.at(-1)], y: [doubt, doubt] };
  const traces = methods.map((method) => trace(method, dx));
  traces.push(lineTrace("reference", floor, { color: look.soft, width: 1, dash: "dot" }));
  const widths = logAxis(units.title("length", "cell width Δx"), dx);
  draw(byId("convergence-error"), traces, { x: widths, y });
  draw(
    byId("convergence-cost"),
    methods.map((method) => trace(method, seconds[method])),
    {
      x: { title: "run time in seconds", ...logTicks(Object.values(seconds).flat()) },
      y: { title, ...logTicks(methods.flatMap(error)) },
    },
  );
  summarise(byId("convergence-error"), `L1 error against cell width. ${orders.join(". ")}.`);
  summarise(
    byId("convergence-cost"),
    "L1 error against run time; the table below has the numbers.",
  );
  const reference = label(study.reference_method).replace("Characteristics", "characteristics");
  setText(
    byId("convergence-verdict"),
    `Errors of the ${label(study.model)} model, against ${reference} at Δx = ` +
      `${units.text("length", study.reference_dx)}. That reference moves by ${scientific(doubt)} ` +
      "when its Δx is doubled (the dotted line). Errors below three times that (open points) " +
      "cannot be trusted, and are left out of the fitted orders.",
  );
  const columns = methods.flatMap((method) => [
    [`${label(method)} error`, error(method).map(scientific)],
    [`${label(method)} time`, seconds[method].map(duration)],
  ]);
  showTable("convergence", {
    [units.title("length", "Δx")]: dx.map((width) => format(width, 6)),
    ...Object.fromEntries(columns),
  });
}

function startMethods() {
  const boxes = all("[data-method]");
  const show = (chosen) => {
    for (const box of boxes) box.checked = chosen.includes(box.dataset.method);
  };
  for (const box of boxes) {
    box.addEventListener("change", () => {
      const chosen = boxes.filter(({ checked }) => checked).map(({ dataset }) => dataset.method);
      if (chosen.length) update({ screen: { methods: chosen.join() } });
      else box.checked = true; // one always stays
    });
  }
  changed.on((keys) => {
    if (state.screen.view !== "convergence") return;
    if (!["view", "methods", "scenario"].some((key) => keys.has(key))) return;
    show(studyMethods() ?? ["godunov", isPlainRoad() ? "characteristics" : "muscl"]);
  });
  return show;
}

export function startConvergence(repaint) {
  const showMethods = startMethods();
  // Δx matters only as the grid that a fixed time step belongs to.
  const scenario = () =>
    Number.isNaN(Number(state.scenario.time_step)) ? scenarioWithout("dx") : nonDefault("scenario");
  const wish = () => ({ scenario: scenario(), methods: studyMethods() });
  runStudy("convergence", wish, (signal, progress) =>
    streamStudy("convergence", wish(), signal, (result) => {
      study = { ...result, model: state.scenario.model.trim().toLowerCase(), units: stateUnits() };
      showMethods(Object.keys(result.error));
      report("convergence", ...result.warnings.map((text) => ({ text, level: "warning" })));
      progress(shareDone(result.error));
      repaint();
    }),
  );
  return paint;
}
