// The three models side by side or overlaid, with whatever is laid over them.

import { byId, config, setChildren } from "../base/page.js";
import { unitsOf } from "../base/units.js";
import { feed } from "../data/feed.js";
import { player } from "../data/player.js";
import { defaults, isOn, state } from "../data/state.js";
import { keyEntry, lineOf, look, swatch } from "../drawing/look.js";
import {
  draw,
  extremes,
  lineTrace,
  NO_HOVER,
  sizeOf,
  summarise,
  thinned,
  valueRange,
} from "../drawing/plot.js";
import { drawCars, sightTrace, startCars } from "./cars.js";
import { drawDifference } from "./difference.js";
import { fullName, leadModel, shownModels } from "./models.js";
import { pinnedPicture, pinnedScenario, startPin } from "./pin.js";
import { pinWords } from "./pin-words.js";
import { localCount, showCounter } from "./road/counter.js";
import { markKey, plotShapes } from "./road/marks.js";
import { showMeasures } from "./road/measures.js";
import { roadObjects } from "./road/objects.js";
import { currentZoom, startZoom, watchZoom, zoomable } from "./zoom.js";

const pinLine = (model) => ({ color: lineOf(model).color, width: 2.2 * look.width });
const thinLine = (model) => ({ color: lineOf(model).color, width: 0.45 * look.width });

/** The time on screen, in the frames of a pinned run that may end at another time. */
function pinPosition({ scenario: pinned }, { scenario: present }) {
  const time = (player.positionIn(present) / (present.frames - 1)) * present.t_end;
  const position = Math.min(time / pinned.t_end, 1) * (pinned.frames - 1);
  return player.playing && pinned.frames === present.frames ? position : Math.round(position);
}

function tracesFor(picture, models, range, pixels) {
  const points = (source, name, position = player.positionIn(source.scenario)) =>
    thinned(source.grid, source.curve(name, position), range, pixels);
  const start = points(picture, models.length > 1 ? "general" : models[0], 0);
  const wash = { fill: "tozeroy", fillcolor: look.wash, ...NO_HOVER };
  const traces = [lineTrace("t = 0", start, { color: look.faint, width: 1 }, wash)];
  const pin = pinnedPicture(picture);
  for (const model of pin ? models : []) {
    traces.push(
      lineTrace("pinned", points(pin, model, pinPosition(pin, picture)), pinLine(model), {
        opacity: 0.3,
      }),
    );
  }
  if (picture.series.local) {
    traces.push(lineTrace("Local", points(picture, "local"), lineOf("local", 0.6 * look.width)));
  }
  for (const model of models) {
    if (picture.series[`${model}+`]) {
      const { label } = config.styles[picture.otherMethod];
      traces.push(lineTrace(label, points(picture, `${model}+`), thinLine(model)));
    }
  }
  // The solid line goes under the dashed ones, so that all show where they coincide.
  const ordered = models.toSorted((a, b) => (b === "general") - (a === "general"));
  for (const model of ordered) {
    traces.push(lineTrace(config.styles[model].label, points(picture, model), lineOf(model)));
  }
  return traces;
}

function showKey(picture, objects) {
  const entries = [keyEntry(swatch({ color: look.faint, width: 2 }), "start, t = 0")];
  if (picture.series.local) {
    entries.push(keyEntry(swatch(lineOf("local", 0.6 * look.width)), "local model", localCount()));
  }
  if (picture.series["general+"]) {
    const { label } = config.styles[picture.otherMethod];
    entries.push(keyEntry(swatch(thinLine(leadModel())), `thin: ${label}`));
  }
  const pinned = pinnedPicture(picture);
  if (pinned) {
    // A picture leaves out the initial density, which may be a long table.
    const initial = pinnedScenario()?.initial ?? defaults.scenario.initial;
    const words = pinWords(
      { ...pinned.scenario, initial },
      { ...picture.scenario, initial: state.scenario.initial },
      pinned.kinds,
    );
    const sample = swatch(pinLine(leadModel()));
    sample.style.opacity = 0.3;
    entries.push(keyEntry(sample, words));
  }
  const marks = objects.filter(({ kind }) => kind !== "lights");
  setChildren(byId("line-key"), [...entries, ...markKey(marks, unitsOf(picture.scenario))]);
}

/** A run that blew up has no frame for the time shown, so its last one stands in. */
function stopNotes(picture, models) {
  const { t_end: end, frames } = picture.scenario;
  const stopped = models.filter((m) => picture.series[m].last < player.frameIn(picture.scenario));
  const lines = stopped.map((model) => {
    const name = models.length > 1 ? `${config.styles[model].label} ` : "";
    const time = (picture.series[model].last * end) / (frames - 1);
    return `${name}stopped: t = ${unitsOf(picture.scenario).text("time", time)}`;
  });
  const corner = { xref: "paper", yref: "paper", x: 0.02, y: 1, showarrow: false, align: "left" };
  const note = { text: lines.join("<br>"), font: { color: look.bad }, bgcolor: look.card };
  return lines.length ? [{ ...corner, ...note }] : [];
}

function summary(picture, traces, models) {
  const { text } = unitsOf(picture.scenario);
  const sentences = models.map((model) => {
    const { label } = config.styles[model];
    const { low, high, peakAt } = extremes(traces.findLast(({ name }) => name === label));
    return `${fullName(model)}: from ${text(picture.show, low)} to ${text(picture.show, high)}, highest at x = ${text("length", peakAt)}.`;
  });
  return `The ${config.quantities[picture.show]} at t = ${text("time", player.shownTime)}. ${sentences.join(" ")}`;
}

function paint({ onlyTimeMoved }) {
  const { picture } = feed;
  if (!picture?.series.general) return;
  const zoom = currentZoom();
  const xRange = zoom?.slice(0, 2) ?? [picture.scenario.x_min, picture.scenario.x_max];
  const yRange = zoom?.slice(2) ?? valueRange([picture, pinnedPicture(picture)].filter(Boolean));
  const panels = isOn("overlay")
    ? { general: shownModels() }
    : Object.fromEntries(shownModels().map((m) => [m, [m]]));
  const units = unitsOf(picture.scenario);
  const objects = roadObjects();
  const inUnits = (trace) => ({ ...trace, ...units.points(trace, "length", picture.show) });
  const axis = (kind, range) => ({
    title: units.title(kind),
    range: units.range(kind, range),
    fixedrange: false,
  });
  for (const [name, models] of Object.entries(panels)) {
    const target = byId(`plot-${name}`);
    const traces = tracesFor(picture, models, xRange, sizeOf(target).width);
    traces.splice(1, 0, ...sightTrace(picture, models.includes(name) ? name : models[0], yRange));
    draw(target, traces.map(inUnits), {
      x: axis("length", xRange),
      y: axis(picture.show, yRange),
      annotations: stopNotes(picture, models),
      shapes: plotShapes(objects, units, player.shownTime),
      ...zoomable,
    });
    watchZoom(target);
    if (!player.playing) summarise(target, summary(picture, traces, models));
  }
  if (!onlyTimeMoved) showKey(picture, objects);
  showCounter(picture);
  showMeasures(picture);
  drawCars(picture, xRange, objects, onlyTimeMoved);
  drawDifference(picture, xRange, onlyTimeMoved);
}

export function startCompare(repaint) {
  startZoom();
  startCars();
  startPin(repaint);
  return paint;
}
