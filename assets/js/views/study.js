// What the studies share: starting when their view is open, progress, cancelling, and tables.

import { reportFailure } from "../base/messages.js";
import { byId, config, element, format, setText } from "../base/page.js";
import { overNetwork, persistently, post, Refusal } from "../data/api.js";
import { changed, nonDefault, state } from "../data/state.js";
import { lineOf, look } from "../drawing/look.js";
import { lineTrace } from "../drawing/plot.js";
import { listText, startList, studyValues } from "./lists.js";

const SETTLE_MS = 250;

/**
 * Runs `work(signal, progress)` whenever the view is open and `inputs()` has changed.
 * The view's data-study attribute says how it stands: running, done, cancelled or failed.
 */
export function runStudy(view, inputs, work) {
  const section = byId(`view-${view}`);
  const [bar, button] = [byId(`${view}-progress`), byId(`${view}-cancel`)];
  let controller = null;
  let startedFor = null;
  const show = (condition) => {
    section.dataset.study = condition;
    setText(button, condition === "running" ? "Cancel" : "Run again");
  };

  async function start() {
    controller?.abort();
    controller = new AbortController();
    const { signal } = controller;
    show("running");
    bar.removeAttribute("value");
    reportFailure(view, null);
    await new Promise((resume) => setTimeout(resume, SETTLE_MS));
    if (signal.aborted) return;
    try {
      await work(signal, (done) => bar.setAttribute("value", done));
      if (!signal.aborted) show("done");
    } catch (error) {
      if (signal.aborted) return;
      show("failed");
      reportFailure(view, error);
    }
  }

  button.addEventListener("click", () => {
    if (section.dataset.study !== "running") return start();
    controller.abort();
    show("cancelled");
  });
  startList(view);
  changed.on(() => {
    if (state.screen.view !== view) {
      controller?.abort();
      reportFailure(view, null);
      if (section.dataset.study !== "done") startedFor = null;
      return;
    }
    const wanted = JSON.stringify([inputs(), listText(view)]);
    if (wanted !== startedFor) start();
    startedFor = wanted;
  });
}

/** The scenario without a key that the study sets itself. */
export function scenarioWithout(key) {
  const { [key]: _, ...others } = nonDefault("scenario");
  return others;
}

/** Calls `arrived` with the study so far, after each run that the server finishes. */
export function streamStudy(study, wish, signal, arrived) {
  return persistently(async () => {
    const response = await post("study", { study, ...wish, values: studyValues(study) }, signal);
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    for (let rest = ""; ; ) {
      const { value, done } = await overNetwork(reader.read());
      if (done) return overNetwork(Promise.reject(new Error("The answer was cut short.")));
      const lines = (rest + value).split("\n");
      rest = lines.pop();
      for (const line of lines.map((text) => JSON.parse(text))) {
        if (line.error) throw new Refusal(line);
        if (line.done) return;
        arrived(line.result);
      }
    }
  }, signal);
}

export const shareDone = (columns) => {
  const values = Object.values(columns).flat();
  return values.filter((value) => value !== null).length / values.length;
};

export const dottedTrace = (name, x, y, marker = {}) =>
  lineTrace(config.styles[name].label, { x, y }, lineOf(name), {
    mode: "lines+markers",
    marker: { size: 3.2 * look.width, ...marker },
  });

/** A logarithmic axis with a tick at each of the given values. */
export function logAxis(title, values) {
  const range = [Math.log10(Math.min(...values)) - 0.08, Math.log10(Math.max(...values)) + 0.08];
  const ticktext = values.map((value) => format(value));
  return { title, type: "log", range, tickvals: values, ticktext };
}

/** A logarithmic axis with ticks at 1, 2 and 5 if the values span little, else at powers of ten. */
export function logTicks(values) {
  const positive = values.filter((value) => value > 0);
  const decades = Math.log10(Math.max(...positive) / Math.min(...positive));
  if (decades < 2.2) return { type: "log", dtick: decades < 0.5 ? "D1" : "D2", tickformat: "~g" };
  return { type: "log", dtick: Math.ceil(decades / 8) };
}

/** Values that are still missing stay missing. */
export const times = (values, factor) =>
  values.map((value) => (value === null ? null : value * factor));

/** `columns` maps each heading to its cells. */
export function showTable(view, columns) {
  const headings = Object.keys(columns).map((heading) => element("th", "", heading));
  const rows = Object.values(columns)[0].map((_, row) =>
    element("tr", "", ...Object.values(columns).map((cells) => element("td", "", cells[row]))),
  );
  const head = element("thead", "", element("tr", "", ...headings));
  byId(`${view}-table`).replaceChildren(head, element("tbody", "", ...rows));
}
