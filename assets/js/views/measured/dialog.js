// Choosing a recording: its file, the columns and units that were understood, and the crop.

import { reportFailure } from "../../base/messages.js";
import { all, byId, debounced, element, format, setText } from "../../base/page.js";
import { fileBytes } from "../../data/api.js";
import { update } from "../../data/state.js";
import { drawMap } from "./maps.js";
import { EXAMPLE, read, recording, same, useRecording } from "./recording.js";

const ROLES = ["position", "time", "density", "flow", "speed", "lane", "vehicle"];
const ALWAYS_ASKED = ["position", "time"];
const cropBoxes = (axis) => [0, 1].map((end) => byId(`recording-crop-${axis}-${end}`));

let source = EXAMPLE; // as it stands in the dialog
let traffic = null;
let reading = null;

/** The server's messages name Python's arguments; here the boxes above stand for them. */
const inPlainWords = (text) =>
  text
    .replace(/(Give the duration of one), as in t="(.*?)"/, "$1, such as $2")
    .replace(/,? (as in|with) \w+=(\{.*?\}|".*?")((,| or) \w+=".*?")*/g, "")
    .replace(/Give rows=.*/, "Choose what each row is.")
    .replace(/^is /, "This is ");

function showProblem({ text = "", causes = [] } = {}) {
  byId("recording-error").hidden = !text;
  setText(byId("recording-error"), inPlainWords(text));
  for (const control of all("#recording-dialog :is(input, select)")) {
    const { hint, role } = control.dataset;
    const name = hint ?? role ?? control.id.replace(/^recording-|-\d$/g, "");
    control.setAttribute("aria-invalid", causes.includes(name));
  }
}

function showColumns({ headings, columns }, hasProblem) {
  const holder = byId("recording-columns");
  if (holder.dataset.headings !== JSON.stringify(headings)) {
    holder.dataset.headings = JSON.stringify(headings);
    const choices = (headings.length ? ROLES : []).map((role) => {
      const options = ["", ...headings.filter(Boolean)].map(
        (name) => new Option(name || "none", name),
      );
      const select = Object.assign(element("select", "", ...options), {
        id: `recording-column-${role}`,
      });
      select.dataset.role = role;
      return element("label", "stacked", `The ${role} is`, select);
    });
    holder.replaceChildren(...choices);
  }
  for (const select of holder.querySelectorAll("select")) {
    const { role } = select.dataset;
    select.value = columns[role] ?? source.hints.columns?.[role] ?? "";
    select.parentElement.hidden = !(
      select.value ||
      hasProblem ||
      ALWAYS_ASKED.includes(role) ||
      select === document.activeElement
    );
  }
}

function showUnits({ shape, units }, causes = []) {
  for (const control of all("[data-hint]")) {
    const { hint } = control.dataset;
    const isAsked = { rows: shape === "matrix", direction: Boolean(shape) }[hint] ?? hint in units;
    control.parentElement.hidden = !isAsked && !source.hints[hint] && !causes.includes(hint);
    control.dataset.example ??= control.placeholder ?? "";
    control.placeholder = units[hint]
      ? `${units[hint]}, as the file says`
      : control.dataset.example;
  }
}

export function showOffer(prefix, shown) {
  byId(`${prefix}-offer`).hidden = !shown?.undercount;
  setText(byId(`${prefix}-undercount`), shown?.undercount?.warning ?? "");
}

const cropped = (whole, { undercount }) => ({
  ...whole,
  crop: { ...whole.crop, ...undercount.crop },
});

async function cropInUse() {
  const chosen = cropped(recording.source, recording.traffic);
  try {
    const answer = await read(chosen);
    if (answer.problem) throw new Error(answer.problem.text);
    source = chosen;
    useRecording(chosen, answer);
  } catch (error) {
    reportFailure("measured", error);
  }
}

function show(answer) {
  const { understood, problem, extent } = answer;
  traffic = problem ? null : answer;
  showColumns(understood, Boolean(problem));
  showUnits(understood, problem?.causes);
  showOffer("recording", traffic);
  showProblem(problem);
  byId("recording-crop").hidden = !extent;
  for (const axis of extent ? ["x", "t"] : []) {
    cropBoxes(axis).forEach((box, end) => {
      box.placeholder = format(extent[axis][end], 6);
    });
  }
  byId("recording-result").hidden = !traffic;
  if (!traffic) return;
  drawMap(byId("recording-preview"), traffic, traffic.series.measured.y.values);
  const size = `${traffic.x.length} places and ${traffic.t.length} times.`;
  setText(byId("recording-notes"), [size, ...traffic.notes].join(" "));
}

async function preview() {
  reading?.abort();
  reading = new AbortController();
  const { signal } = reading;
  byId("recording-use").disabled = true;
  byId("recording-example").hidden = !source.bytes;
  try {
    const answer = await read(source, signal);
    if (signal.aborted) return;
    source = { ...source, file: answer.file };
    show(answer);
    byId("recording-use").disabled = !traffic;
  } catch (error) {
    if (!signal.aborted) showFailure(error);
  }
}

function showFailure({ message }) {
  show({ understood: { headings: [], columns: {}, units: {} }, problem: { text: message } });
  byId("recording-use").disabled = true;
}

function begin(chosen) {
  source = chosen;
  for (const control of all("[data-hint]"))
    control.value = source.hints[control.dataset.hint] ?? "";
  for (const axis of ["x", "t"]) {
    cropBoxes(axis).forEach((box, end) => {
      box.value = source.crop[axis]?.[end] ?? "";
    });
  }
  preview();
}

function takeEdit({ target }) {
  const { hint, role } = target.dataset;
  const [hints, crop] = [{ ...source.hints }, {}];
  if (hint) hints[hint] = target.value.trim();
  if (role) hints.columns = { ...hints.columns, [role]: target.value || null };
  for (const axis of ["x", "t"]) {
    const ends = cropBoxes(axis).map((box) => box.value.trim() || null);
    if (ends.some(Boolean)) crop[axis] = ends;
  }
  source = { ...source, hints, crop };
  reading?.abort();
  byId("recording-use").disabled = true; // until the preview shows the edit
}

async function takeFile({ target }) {
  const [file] = target.files;
  if (!file) return;
  try {
    begin({ ...EXAMPLE, name: file.name, bytes: await fileBytes(file) });
  } catch (error) {
    reading?.abort();
    showFailure({ message: `${error.message} The command nlcl fit takes larger ones.` });
  }
}

function use() {
  const { file, hints } = recording.source;
  const isAnother = !same([file, hints], [source.file, source.hints]);
  useRecording(source, traffic);
  if (isAnother) update({ screen: { free_speed: "", jam: "", place: "" } });
  byId("recording-dialog").close();
}

export function startDialog() {
  byId("measured-upload").addEventListener("click", () => {
    byId("recording-dialog").showModal();
    begin(source); // what was entered last time, even if it was cancelled
  });
  byId("recording-file").addEventListener("change", takeFile);
  const previewSoon = debounced(preview, 300);
  for (const part of ["columns", "units", "crop"]) {
    byId(`recording-${part}`).addEventListener("input", (event) => {
      takeEdit(event);
      previewSoon();
    });
  }
  byId("recording-example").addEventListener("click", () => {
    byId("recording-file").value = "";
    begin(EXAMPLE);
  });
  byId("recording-crop-ends").addEventListener("click", () => begin(cropped(source, traffic)));
  byId("measured-crop-ends").addEventListener("click", cropInUse);
  byId("recording-use").addEventListener("click", use);
}
