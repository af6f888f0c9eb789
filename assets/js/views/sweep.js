// One parameter over a list of values, overlaid and animated, with the jam's peak and centre.

import { report } from "../base/messages.js";
import { byId, config, format, setText } from "../base/page.js";
import { fetchPicture, recall } from "../data/picture.js";
import { player } from "../data/player.js";
import { state } from "../data/state.js";
import { keyEntry, look, orderedColour, swatch } from "../drawing/look.js";
import { draw, lineTrace, sizeOf, summarise, thinned, valueRange } from "../drawing/plot.js";
import { logAxis, runStudy, scenarioWithout, studyValues } from "./study.js";

let study = null; // { parameter, model, values, pictures }

const colourOf = (index) => orderedColour(index / Math.max(study.values.length - 1, 1));
const labelOf = (index) => `${config.symbols[study.parameter]} = ${format(study.values[index], 6)}`;
const curveLine = (index) => ({ color: colourOf(index), width: look.width });

function padded(values) {
  const [low, high] = values.length ? [Math.min(...values), Math.max(...values)] : [0, 1];
  const room = Math.max(0.08 * (high - low), 1e-3);
  return [low - room, high + room];
}

function drawCurves() {
  const { model, pictures } = study;
  const [first] = pictures;
  const target = byId("sweep-curves");
  const range = [first.scenario.x_min, first.scenario.x_max];
  const points = (picture, position) =>
    thinned(picture.grid, picture.curve(model, position), range, sizeOf(target).width / 2);
  const wash = { fill: "tozeroy", fillcolor: look.wash };
  const traces = pictures.map((picture, index) =>
    lineTrace(
      labelOf(index),
      points(picture, player.positionIn(picture.scenario)),
      curveLine(index),
    ),
  );
  traces.unshift(
    lineTrace("t = 0", points(pictures.at(-1), 0), { color: look.faint, width: 1 }, wash),
  );
  draw(target, traces, {
    x: { title: "position x", range },
    y: { title: config.quantities[first.show], range: valueRange(pictures) },
  });
  const labels = pictures.map((_, index) => labelOf(index)).join(", ");
  if (!player.playing)
    summarise(target, `The ${first.show} at t = ${format(player.shownTime)} for ${labels}.`);
}

function drawMeasure(measure) {
  const { model, parameter, pictures, values } = study;
  const target = byId(`sweep-${measure}`);
  const series = pictures.map((picture) => picture.series[model][measure]);
  const frame = player.frameIn(pictures[0].scenario);
  const y = series.map((byFrame) => byFrame[frame] ?? null);
  // While playing, the range holds every frame, so that the axis stands still.
  const known = (player.playing ? series.flat() : y).filter((value) => value !== null);
  const marker = { size: 4 * look.width, color: y.map((_, index) => colourOf(index)) };
  const line = { color: look.faint, width: 1.5 };
  const title = config.symbols[parameter];
  const x = values.slice(0, y.length);
  draw(target, [lineTrace(measure, { x, y }, line, { mode: "lines+markers", marker })], {
    x: parameter === "dx" ? logAxis(title, values) : { title, range: padded(values) },
    y: { range: padded(known), nticks: 5 },
  });
  const pairs = y.map((value, index) => `${format(value)} at ${labelOf(index)}`);
  if (!player.playing) summarise(target, `The ${measure} is ${pairs.join(", ")}.`);
}

function paint({ onlyTimeMoved }) {
  if (!study) return;
  if (!onlyTimeMoved) {
    const entries = study.pictures.map((_, index) =>
      keyEntry(swatch(curveLine(index)), labelOf(index)),
    );
    byId("sweep-key").replaceChildren(...entries);
    setText(byId("sweep-model"), `${config.styles[study.model].label} model`);
  }
  drawCurves();
  drawMeasure("peak");
  drawMeasure("centre");
}

export function startSweep(repaint) {
  const inputs = () => [scenarioWithout(state.screen.sweep), state.screen.sweep, state.screen.show];
  runStudy("sweep", inputs, async (signal, progress) => {
    const [scenario, parameter, show] = inputs();
    const model = state.scenario.model.trim().toLowerCase();
    const values = studyValues("sweep").toSorted((one, other) => one - other);
    const pictures = [];
    for (const value of values) {
      const wish = {
        scenario: { ...scenario, [parameter]: value },
        series: [model],
        show,
        measures: true,
      };
      const picture = recall(wish) ?? (await fetchPicture(wish, { all: true }, signal));
      pictures.push(picture);
      study = { parameter, model, values, pictures };
      const warnings = pictures.flatMap(({ facts }) => facts.warnings);
      if (!picture.used.includes(parameter)) {
        warnings.push(`No formula uses ${config.symbols[parameter]}, so the curves coincide.`);
      }
      report("sweep", ...warnings.map((text) => ({ text, level: "warning" })));
      progress(pictures.length / values.length);
      repaint();
    }
  });
  return paint;
}
