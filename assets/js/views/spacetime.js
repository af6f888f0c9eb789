// A heat map for each model on one colour scale, with the cars' paths and a line at the present.

import { all, byId, config, format, MODELS, withoutTraces } from "../base/page.js";
import { unitsOf } from "../base/units.js";
import { feed } from "../data/feed.js";
import { player } from "../data/player.js";
import { colourScale, look, ramp } from "../drawing/look.js";
import { draw, lineTrace, margins, NO_HOVER, sizeOf, summarise } from "../drawing/plot.js";
import { fullName, shownModels } from "./models.js";
import { showCounter } from "./road/counter.js";
import { mapBars, mapShapes, markKey } from "./road/marks.js";
import { showMeasures } from "./road/measures.js";
import { roadObjects } from "./road/objects.js";

const MOST_COLUMNS = 800;
const MOST_PATHS = 48; // more would hide the map

/** Rows for a heat map. Of each group of cells, the one furthest from the mid-range stands in. */
function heatRows(picture, model, middle, { factor }) {
  const group = Math.ceil(picture.grid.cells / MOST_COLUMNS);
  const rows = Array.from({ length: picture.series[model].last + 1 }, (_, frame) => {
    const values = picture.curve(model, frame);
    const row = new Float32Array(Math.ceil(values.length / group)).fill(middle);
    for (let cell = 0; cell < values.length; cell++) {
      const column = Math.floor(cell / group);
      if (Math.abs(values[cell] - middle) > Math.abs(row[column] - middle))
        row[column] = values[cell];
    }
    return row.map((value) => value * factor(picture.show));
  });
  const [first, dx] = [picture.grid.first, picture.grid.dx].map((x) => x * factor("length"));
  return { z: rows, x0: first + ((group - 1) * dx) / 2, dx: group * dx };
}

function carPaths(picture, model, interval) {
  const paths = new Map();
  const jump = (picture.scenario.x_max - picture.scenario.x_min) / 2;
  for (let frame = 0; frame <= picture.series[model].last; frame++) {
    for (const { id, x } of picture.cars(model, frame)) {
      if (!paths.has(id)) paths.set(id, []);
      const path = paths.get(id);
      if (Math.abs(x - path.at(-1)?.[0]) > jump) path.push([null, null]); // across a ring's seam
      path.push([x, frame * interval]);
    }
  }
  const every = Math.ceil(paths.size / MOST_PATHS);
  const kept = [...paths].flatMap(([id, path]) => (id % every ? [] : [path]));
  const points = kept.flatMap((path) => [...path, [null, null]]);
  return { x: points.map(([x]) => x), y: points.map(([, t]) => t) };
}

/** As styles.colour_range: light or fast traffic never gets a jam's colour. */
function colourRange({ series, show }) {
  let low = withoutTraces(Math.min(...MODELS.map((model) => series[model].low)));
  let high = Math.max(...MODELS.map((model) => series[model].high));
  if (show === "density") high = Math.max(high, config.jammed.density);
  if (show === "speed") low = Math.min(low, config.jammed.speed);
  return [low, Math.max(high, low + 1e-6)];
}

function drawMaps(picture) {
  const { x_min: from, x_max: to, t_end: end, frames } = picture.scenario;
  const [low, high] = colourRange(picture);
  const interval = end / (frames - 1);
  const units = unitsOf(picture.scenario);
  const { show } = picture;
  const [quantity, colours] = [config.quantities[show], config.colourScales[show]];
  const objects = roadObjects();
  const [zmin, zmax] = units.range(show, [low, high]);
  const [x, t, z] = ["length", "time", show].map((kind) => ` ${units.symbol(kind)}`.trimEnd());
  for (const model of shownModels()) {
    const map = {
      type: "heatmap",
      ...heatRows(picture, model, (low + high) / 2, units),
      y0: 0,
      dy: interval * units.factor("time"),
      zmin,
      zmax,
      zsmooth: "fast",
      colorscale: colourScale(colours),
      showscale: false,
      hovertemplate: `x = %{x}${x}, t = %{y}${t}<br>${quantity} %{z:.4~g}${z}<extra></extra>`,
    };
    const line = { color: `${config.mapInk}80`, width: 0.4 * look.width };
    const target = byId(`heat-${model}`);
    const paths = units.points(carPaths(picture, model, interval), "length", "time");
    draw(target, [map, lineTrace("cars", paths, line, NO_HOVER), ...mapBars(objects, units, end)], {
      shapes: mapShapes(objects, units),
      x: {
        title: units.title("length"),
        range: units.range("length", [from, to]),
        showgrid: false,
      },
      y: { title: units.title("time"), range: units.range("time", [0, end]), showgrid: false },
    });
    const { low: least, high: most } = picture.series[model];
    const range = `from ${units.text(show, least)} to ${units.text(show, most)}`;
    summarise(target, `${fullName(model)}: over the run the ${quantity} goes ${range}.`);
  }
  byId("heat-key").replaceChildren(
    ...markKey(objects, units),
    ramp(colours, `${quantity} ${format(zmin)}`, units.text(show, high)),
  );
}

function paint({ onlyTimeMoved }) {
  const { picture } = feed;
  if (!picture?.complete || !picture.series.general?.cars) return;
  if (!onlyTimeMoved) drawMaps(picture);
  showCounter(picture);
  showMeasures(picture);
  const { l, r, t, b } = margins();
  const part = player.shownTime / picture.scenario.t_end;
  for (const line of all(".now")) {
    const { height } = sizeOf(line.previousElementSibling);
    const top = t + (1 - part) * (height - t - b);
    line.dataset.time = `t = ${unitsOf(picture.scenario).text("time", player.shownTime)}`;
    line.classList.toggle("high", part > 0.5);
    Object.assign(line.style, {
      left: `${l}px`,
      right: `${r}px`,
      transform: `translateY(${top}px)`,
    });
  }
}

export function startSpaceTime() {
  for (const map of all(".heat")) {
    map.addEventListener("click", ({ clientY }) => {
      if (!feed.picture) return;
      const { t, b } = margins();
      const { top, height } = map.getBoundingClientRect();
      const part = 1 - (clientY - top - t) / (height - t - b);
      player.goToFrame(Math.round(part * (feed.picture.scenario.frames - 1)));
    });
  }
  return paint;
}
