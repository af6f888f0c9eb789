// Uploading a profile, with a preview of how it was read and scaled.

import { byId, debounced, format, setText } from "../base/page.js";
import { ask, fileBytes } from "../data/api.js";
import { numberOfKey } from "../data/quantities.js";
import { leaving, update } from "../data/state.js";
import { lineOf } from "../drawing/look.js";
import { draw, extremes, lineTrace, roundUp, summarise } from "../drawing/plot.js";

const SCALES = { jam_density: "The jam density", unit_length: "The length" };
const MOST_FITTED_CELLS = 5000;

let points = null;
let reading = null;

function showProblem(error) {
  byId("upload-error").hidden = !error;
  setText(byId("upload-error"), error ? `${SCALES[error.key] ?? ""} ${error.message}`.trim() : "");
  for (const key of Object.keys(SCALES)) byId(key).setAttribute("aria-invalid", error?.key === key);
}

function showPreview(notes) {
  const curve = { x: points.map(([x]) => x), y: points.map(([, q]) => q) };
  const [from, to] = [curve.x[0], curve.x.at(-1)];
  const { low, high } = extremes(curve);
  const summary =
    `${points.length} points from x = ${format(from)} to ${format(to)}, ` +
    `with densities from ${format(low)} to ${format(high)}.`;
  setText(byId("upload-notes"), [summary, ...notes].join(" "));
  byId("upload-fit").checked = from < numberOfKey("x_min") || to > numberOfKey("x_max");
  draw(byId("upload-preview"), [lineTrace("profile", curve, lineOf("general"))], {
    x: { title: "position x" },
    y: { title: "density q", range: [0, 1.03 * Math.max(1, high)] },
  });
  summarise(byId("upload-preview"), summary);
}

async function read() {
  reading?.abort();
  reading = new AbortController();
  const { signal } = reading;
  const [file] = byId("profile-file").files;
  const scales = new URLSearchParams(
    Object.keys(SCALES).map((key) => [key, byId(key).value.trim()]),
  );
  let answer = null;
  byId("upload-use").disabled = true;
  try {
    if (file) answer = await ask(`profile-file?${scales}`, await fileBytes(file), "json", signal);
    showProblem(null);
  } catch (error) {
    if (signal.aborted) return;
    showProblem(error);
  }
  points = answer?.points;
  byId("upload-result").hidden = byId("upload-use").disabled = !answer;
  if (answer) showPreview(answer.notes);
}

function use() {
  const [from, to] = [points[0][0], points.at(-1)[0]];
  const dx = Math.max(numberOfKey("dx") || 0, roundUp((to - from) / MOST_FITTED_CELLS));
  const window = byId("upload-fit").checked && from < to ? { x_min: from, x_max: to, dx } : {};
  leaving.emit();
  update({ scenario: { initial: points, ...window } });
  byId("upload-dialog").close();
}

export function startUploads() {
  byId("upload").addEventListener("click", () => {
    byId("upload-dialog").showModal();
    read();
  });
  byId("profile-file").addEventListener("change", read);
  const readSoon = debounced(read, 300);
  for (const key of Object.keys(SCALES)) {
    byId(key).addEventListener("input", () => {
      byId("upload-use").disabled = true; // until the preview shows the new scale
      readSoon();
    });
  }
  byId("upload-use").addEventListener("click", use);
}
