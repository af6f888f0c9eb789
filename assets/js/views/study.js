// What the studies share: starting when their view is open, progress, cancelling, and tables.

import { reportFailure } from "../base/messages.js";
import { byId, element, format, setText } from "../base/page.js";
import { changed, nonDefault, state } from "../data/state.js";
import { startList } from "./lists.js";

const SETTLE_MS = 250; // after an edit, since more may follow

/**
 * Runs `work({ signal, progress, list })` whenever the view is open and `inputs()` has changed.
 * Returns the check for that, for inputs that lie outside the state.
 * The view's data-study attribute says how it stands: running, done, cancelled or failed.
 */
export function runStudy(view, inputs, work) {
  const section = byId(`view-${view}`);
  const [bar, button] = [byId(`${view}-progress`), byId(`${view}-cancel`)];
  const readList = startList(view);
  let controller = null;
  let startedFor = null;
  let wasOpen = false;
  const show = (condition) => {
    section.dataset.study = condition;
    setText(button, condition === "running" ? "Cancel" : "Run again");
  };

  async function start(delayMs = 0) {
    controller?.abort();
    controller = new AbortController();
    const { signal } = controller;
    show("running");
    bar.removeAttribute("value");
    reportFailure(view, null);
    await new Promise((resume) => setTimeout(resume, delayMs));
    if (signal.aborted) return;
    try {
      const progress = (done) => bar.setAttribute("value", done);
      await work({ signal, progress, list: await readList(signal) });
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
  function check() {
    if (state.screen.view !== view) {
      controller?.abort();
      reportFailure(view, null);
      if (section.dataset.study !== "done") startedFor = null;
      wasOpen = false;
      return;
    }
    const wanted = JSON.stringify(inputs());
    if (wanted !== startedFor) start(wasOpen ? SETTLE_MS : 0);
    [startedFor, wasOpen] = [wanted, true];
  }
  changed.on(check);
  return check;
}

/** The scenario without a key that the study sets itself. */
export function scenarioWithout(key) {
  const { [key]: _, ...others } = nonDefault("scenario");
  return others;
}

/** A logarithmic axis with a tick at each of the given values. */
export function logAxis(title, values) {
  const range = [Math.log10(Math.min(...values)) - 0.08, Math.log10(Math.max(...values)) + 0.08];
  const ticktext = values.map((value) => format(value));
  return { title, type: "log", range, tickvals: values, ticktext };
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
