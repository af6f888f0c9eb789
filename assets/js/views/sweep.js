// One parameter, formula or choice over a list of values, overlaid and animated, with measures.

import { report } from "../base/messages.js";
import { byId, config, setText } from "../base/page.js";
import { unitsOf } from "../base/units.js";
import { Refusal } from "../data/api.js";
import { feed } from "../data/feed.js";
import { fetchPicture, recall } from "../data/picture.js";
import { player } from "../data/player.js";
import { changed, state, structured } from "../data/state.js";
import { keyEntry, look, swatch } from "../drawing/look.js";
import { draw, lineTrace, sizeOf, summarise, thinned, valueRange } from "../drawing/plot.js";
import { markKey, plotShapes, sweptObjects } from "./road/marks.js";
import { runStudy, scenarioWithout } from "./study.js";
import {
  arrangeMeasures,
  colourOf,
  drawMeasures,
  inert,
  labelOf,
  letterOf,
  seriesOf,
} from "./sweep-measures.js";

const WIDER_KEYS = {
  reaction_time: "the reaction time τ",
  look_behind: "the look-behind ℓ",
  memory: "the memory",
  saturation: "the saturation f",
};
const OBJECT_NUMBER = /^(lights|zones|ramps)\.(\d+)\.(\w+)$/;

let study = null; // the list as the server read it, with { parameter, pictures, units }

const isOwn = (name) => Object.hasOwn(structured("parameters"), name);
const curveLine = (index) => ({ color: colourOf(study, index), width: look.width });

const objectsOnRoad = () => sweptObjects(study.pictures, (scenario) => player.frameIn(scenario));

function drawCurves() {
  const { pictures, units } = study;
  const [first] = pictures;
  const target = byId("sweep-curves");
  const range = [first.scenario.x_min, first.scenario.x_max];
  const points = (picture, position) => {
    const curve = picture.curve(Object.keys(picture.series)[0], position);
    const kept = thinned(picture.grid, curve, range, sizeOf(target).width / 2);
    return units.points(kept, "length", first.show);
  };
  const wash = { fill: "tozeroy", fillcolor: look.wash };
  const traces = pictures.map((picture, index) =>
    lineTrace(
      inert(labelOf(study, index)),
      points(picture, player.positionIn(picture.scenario)),
      curveLine(index),
    ),
  );
  if (study.parameter !== "initial") {
    const start = points(pictures.at(-1), 0);
    traces.unshift(lineTrace("t = 0", start, { color: look.faint, width: 1 }, wash));
  }
  const heights = units.range(first.show, valueRange(pictures));
  const { counter } = seriesOf(first);
  if (counter !== null) {
    const place = { x: units.range("length", [counter, counter]), y: heights };
    traces.push(lineTrace("counter", place, { color: look.soft, width: 1, dash: "dot" }));
  }
  draw(target, traces, {
    x: { title: units.title("length"), range: units.range("length", range) },
    y: { title: units.title(first.show), range: heights },
    shapes: plotShapes(objectsOnRoad(), units),
  });
  const labels = pictures.map((_, index) => labelOf(study, index)).join(", ");
  const time = units.text("time", player.shownTime);
  if (!player.playing)
    summarise(target, `The ${config.quantities[first.show]} at t = ${time} for ${labels}.`);
}

function paint({ onlyTimeMoved }) {
  if (!study) return;
  const { pictures, parameter, places } = study;
  if (!onlyTimeMoved) {
    const isNamedAbove = OBJECT_NUMBER.test(parameter); // a long name would crowd the key
    const entries = pictures.map((_, index) =>
      keyEntry(
        swatch(curveLine(index)),
        `${places ? "" : `${letterOf(index)} `}${isNamedAbove ? study.labels[index] : labelOf(study, index)}`,
      ),
    );
    const stretches = objectsOnRoad().filter(({ kind }) => kind !== "lights");
    byId("sweep-key").replaceChildren(...entries, ...markKey(stretches, study.units));
    const { label } = config.styles[Object.keys(pictures[0].series)[0]];
    setText(
      byId("sweep-model"),
      parameter === "model"
        ? "Models"
        : `${label} model${isNamedAbove ? `, by ${study.name}` : ""}`,
    );
    arrangeMeasures(study);
  }
  drawCurves();
  drawMeasures(study);
}

/** Each warning once, led by the runs that gave it unless all did. */
function warningsSoFar() {
  const { pictures, parameter, name } = study;
  const owners = new Map();
  pictures.forEach((picture, index) => {
    for (const text of [...seriesOf(picture).warnings, ...picture.facts.warnings]) {
      owners.set(text, [...(owners.get(text) ?? []), labelOf(study, index)]);
    }
  });
  const warnings = [...owners].map(([text, labels]) =>
    labels.length === pictures.length ? text : `${labels.join("; ")}: ${text}`,
  );
  const isSlider = isOwn(parameter) || Object.hasOwn(config.symbols, parameter);
  if (isSlider && !pictures[0].used.includes(parameter)) {
    warnings.push(`No formula uses ${name}, so the curves coincide.`);
  }
  return warnings.map((text) => ({ text, level: "warning" }));
}

/** The scenario for one value, whatever that value is on its own slider. */
function scenarioAt(parameter, value) {
  if (isOwn(parameter)) {
    const parameters = { ...structured("parameters"), [parameter]: value };
    return { ...scenarioWithout("parameters"), parameters };
  }
  const [, key, index, part] = parameter.match(OBJECT_NUMBER) ?? [];
  if (!key) return { ...scenarioWithout(parameter), [parameter]: value };
  const changedAt = (entry, at) => (at === Number(index) ? { ...entry, [part]: value } : entry);
  return { ...scenarioWithout(key), [key]: structured(key).map(changedAt) };
}

/** `choices` maps values to names. */
function offer(group, choices) {
  const listed = JSON.stringify(choices);
  if (group.listed !== listed) {
    group.replaceChildren(...Object.entries(choices).map(([key, name]) => new Option(name, key)));
  }
  Object.assign(group, { listed, hidden: !group.children.length });
}

function offerChoices() {
  const own = Object.keys(structured("parameters")).map((name) => [name, name]);
  offer(byId("sweep-own"), Object.fromEntries(own));
  // An own parameter wins over a key of the same name.
  const wider = Object.entries(WIDER_KEYS).filter(([key]) => !isOwn(key));
  offer(byId("sweep-wider"), Object.fromEntries(wider));
  offer(byId("sweep-objects"), feed.picture?.roadside.numbers ?? {});
  byId("screen-sweep").value = state.screen.sweep;
}

async function solveAll({ signal, progress, list }, repaint) {
  const { sweep: parameter, show } = state.screen;
  const { values, counter } = list;
  const pictures = [];
  for (const value of values) {
    const scenario = scenarioAt(parameter, value);
    const model = (scenario.model ?? state.scenario.model).trim().toLowerCase();
    const wish = { scenario, series: [model], show, measures: true, counter };
    const picture =
      recall(wish) ??
      (await fetchPicture(wish, { all: true }, signal).catch((error) => {
        // The fault is in the list, and not in the box that holds the same key.
        if (error.key !== parameter.split(".")[0]) throw error;
        throw new Refusal({
          error: `“${String(value).slice(0, 40)}” in the list: ${error.message}`,
        });
      }));
    pictures.push(picture);
    study = { ...list, parameter, pictures, units: unitsOf(picture.scenario) };
    report("sweep", ...warningsSoFar());
    progress(pictures.length / values.length);
    repaint();
  }
}

export function startSweep(repaint) {
  changed.on((keys) => (keys.has("parameters") || keys.has("sweep")) && offerChoices());
  feed.arrived.on(offerChoices);
  const inputs = () => {
    const { sweep, values, show, counter } = state.screen;
    const entry = structured("parameters")[sweep]; // its range gives the usual values
    const range = Array.isArray(entry) ? entry.slice(1) : entry;
    return [scenarioAt(sweep, 0), range, sweep, values, show, counter];
  };
  runStudy("sweep", inputs, (job) => solveAll(job, repaint));
  return paint;
}
