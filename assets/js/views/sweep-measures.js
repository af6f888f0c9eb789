// A sweep's measures against the value that it varies, with the best value marked.

import { byId, format, setText } from "../base/page.js";
import { player } from "../data/player.js";
import { look, orderedColour } from "../drawing/look.js";
import { draw, lineTrace, NO_HOVER, summarise } from "../drawing/plot.js";
import { measureText } from "./road/measures.js";
import { logAxis, times } from "./study.js";

const KINDS = { peak: "density", centre: "length", passed: "count" };
const ON_A_ROAD = ["delay_per_vehicle", "delay", "longest_queue", "travel_time"];
const ARRANGEMENTS = {
  road: [...ON_A_ROAD, "passed"],
  // Where traffic is counted, that is the question, and a jam's centre means little.
  counter: ["passed", "peak"],
  jam: ["peak", "centre"],
};
const TIE = 1e-6; // of the largest value

export const seriesOf = (picture) => Object.values(picture.series)[0];
export const letterOf = (index) => `(${String.fromCharCode(97 + index)})`;
export const colourOf = ({ values }, index) =>
  orderedColour(index / Math.max(values.length - 1, 1));
export const labelOf = ({ places, name, labels }, index) =>
  places ? `${name} = ${labels[index]}` : labels[index];

/** Plotly reads a name as markup and as a template. */
export const inert = (text) =>
  text.replace(/[&<>%]/g, (character) => `&#${character.charCodeAt(0)};`);

const roadMeasuresOf = ({ roadside }) => Object.values(roadside.measures ?? {})[0];

function arrangementOf({ pictures: [first] }) {
  if (roadMeasuresOf(first)) return "road";
  return seriesOf(first).counter === null ? "jam" : "counter";
}

function padded(values, share = 0.08) {
  const [low, high] = values.length ? [Math.min(...values), Math.max(...values)] : [0, 1];
  const room = Math.max(share * (high - low), 1e-3 * Math.max(1, Math.abs(high)));
  return [low - room, high + room];
}

/** The places of the values on a measure's axis, and that axis. Texts go by their letters. */
function valueAxis({ parameter, name, values, places, unit }) {
  if (!places) {
    const tickvals = values.map((_, index) => index + 1);
    const ticktext = values.map((_, index) => letterOf(index));
    const range = [0.6, values.length + 0.4];
    return [tickvals, { title: `${parameter}, as in the key`, tickvals, ticktext, range }];
  }
  const title = inert(unit ? `${name} (${unit})` : name);
  return [places, parameter === "dx" ? logAxis(title, places) : { title, range: padded(places) }];
}

/** For each run: its values by frame in the units shown, and by frame whether to doubt them. */
function readMeasure({ pictures, units }, measure) {
  if (ON_A_ROAD.includes(measure)) {
    const [{ roadside }, runs] = [pictures[0], pictures.map(roadMeasuresOf)];
    return {
      series: runs.map((run) => run[measure]),
      doubts: runs.map((run) => run.spilled),
      symbol: roadside.measureUnits[measure],
      text: (value) => measureText(roadside, measure, value),
    };
  }
  const [runs, symbol] = [pictures.map(seriesOf), units.symbol(KINDS[measure])];
  return {
    series: runs.map((run) => times(run[measure], units.factor(KINDS[measure]))),
    doubts: runs.map((run) => (measure === "passed" ? [] : run.cut)),
    symbol,
    text: (value) => `${format(value)} ${symbol}`.trim(),
  };
}

/** Those that tie for the least, or with a sign of 1 for the most; none if all do. */
function bestOf(y, sign) {
  const known = y.filter((value) => value !== null).map((value) => sign * value);
  const enough = Math.max(...known) - TIE * Math.max(...known.map(Math.abs));
  const best = [...y.keys()].filter((index) => y[index] !== null && sign * y[index] >= enough);
  return best.length < known.length ? best : [];
}

/** Then a better value may lie beyond the list. */
function isAtAnEnd({ places }, best) {
  if (!places || best.length > 1) return false;
  return [Math.min(...places), Math.max(...places)].includes(places[best[0]]);
}

function verdict(study, measure, { best, y, isOpen, text }) {
  if (y.every((value) => value === null)) return "No vehicle is through yet";
  const doubt = isOpen.some(Boolean) && measure === "delay_per_vehicle";
  const note = doubt ? ". ○ is too low: the queue reaches the start of the road" : "";
  if (!best.length) return y.length > 1 ? `No value is better${note}` : "";
  const values = best.map((index) => (study.places ? study.labels[index] : letterOf(index)));
  const where = values.length > 2 ? `${values.length} values` : values.join(" and ");
  const value = `${isOpen[best[0]] ? "≥ " : ""}${text(y[best[0]])}`;
  const edge =
    measure === "delay_per_vehicle" && isAtAnEnd(study, best) ? ", where the list ends" : "";
  return `${measure === "passed" ? "Most" : "Least"} at ${where}${edge}: ${value}${note}`;
}

function drawMeasure(study, measure) {
  const target = byId(`sweep-${measure}`);
  const { series, doubts, symbol, text } = readMeasure(study, measure);
  const frame = player.frameIn(study.pictures[0].scenario);
  const y = series.map((byFrame) => byFrame[frame] ?? null);
  // While playing, the range holds every frame, so that the axis stands still.
  const known = (player.playing ? series.flat() : y).filter((value) => value !== null);
  const isOpen = doubts.map((byFrame) => Boolean(byFrame[frame]));
  const marker = {
    size: 4 * look.width,
    color: y.map((_, index) => colourOf(study, index)),
    symbol: isOpen.map((open) => (open ? "circle-open" : "circle")),
    line: { width: isOpen.map((open) => (open ? 0.7 * look.width : 0)) },
  };
  const [places, x] = valueAxis(study);
  const style = { mode: study.places ? "lines+markers" : "markers", marker };
  const line = { color: look.faint, width: 1.5 };
  const traces = [lineTrace(measure, { x: places.slice(0, y.length), y }, line, style)];
  const isJudged = arrangementOf(study) === "road";
  if (isJudged) {
    const best = bestOf(y, measure === "passed" ? 1 : -1);
    const points = { x: best.map((index) => places[index]), y: best.map((index) => y[index]) };
    const ring = {
      size: 8 * look.width,
      symbol: "circle-open",
      color: look.ink,
      line: { width: 2 },
    };
    traces.push(lineTrace("best", points, line, { mode: "markers", marker: ring, ...NO_HOVER }));
    setText(byId(`sweep-${measure}-best`), verdict(study, measure, { best, y, isOpen, text }));
  }
  const range = padded(known, isJudged ? 0.18 : 0.08);
  draw(target, traces, { x, y: { title: symbol || undefined, range, nticks: 5 } });
  if (measure === "centre") byId("sweep-cut").hidden = !isOpen.some(Boolean);
  const pairs = y.map(
    (value, index) =>
      `${format(value)} at ${labelOf(study, index)}${isOpen[index] ? " (within the window)" : ""}`,
  );
  const subject = measure === "passed" ? "traffic that has passed" : measure.replaceAll("_", " ");
  if (!player.playing) summarise(target, `The ${subject} is ${pairs.join(", ")}.`);
}

export function arrangeMeasures(study) {
  const arrangement = arrangementOf(study);
  byId("sweep-plots").dataset.measures = arrangement;
  for (const measure of [...ON_A_ROAD, ...Object.keys(KINDS)]) {
    byId(`sweep-${measure}`).closest("figure").hidden =
      !ARRANGEMENTS[arrangement].includes(measure);
  }
  byId("sweep-passed-best").hidden = arrangement !== "road";
  const { units, pictures } = study;
  const place = units.text("length", seriesOf(pictures[0]).counter ?? 0, 4);
  setText(byId("sweep-counter"), `${units.real ? "Vehicles" : "Traffic"} past x = ${place}`);
}

export function drawMeasures(study) {
  for (const measure of ARRANGEMENTS[arrangementOf(study)]) drawMeasure(study, measure);
}
