// The pictures: space–time maps, the density over time at one place, and the error's curves.

import { byId, config, element, format } from "../../base/page.js";
import { state } from "../../data/state.js";
import { colourScale, keyEntry, lineOf, look, ramp, swatch } from "../../drawing/look.js";
import { draw, lineTrace, roundUp, summarise } from "../../drawing/plot.js";
import { nameOf } from "./fit.js";

const UNITS = { eta: " m", speed: " km/h", jam_density: " veh/km" };
// Samples of ColorBrewer's RdBu (Brewer, Apache 2.0), which colour-blind readers can tell apart.
const SIGNED = ["#2166ac", "#92c5de", "#f7f7f7", "#f4a582", "#b2182b"];
const COLOURED = 0.998;
const sorted = new WeakMap();
const ends = (axis) => [axis[0], axis.at(-1)];

export const amount = (name, value) => format(value) + (UNITS[name] ?? "");

/** Up to the given share of the values, so that a few outliers do not take all the colours. */
export function rangeOf(values, share = 1) {
  if (!sorted.has(values)) sorted.set(values, values.filter(Number.isFinite).sort());
  const known = sorted.get(values);
  return [known[0], Math.max(known[Math.ceil(share * (known.length - 1))], known[0] + 1e-6)];
}

export function drawMap(target, { x, t }, values, options = {}) {
  const {
    range = rangeOf(values, COLOURED),
    colours = config.colourScales.density,
    heldOut,
  } = options;
  const map = {
    type: "heatmap",
    x,
    y: t,
    z: t.map((_, row) => values.subarray(row * x.length, (row + 1) * x.length)),
    zmin: range[0],
    zmax: range[1],
    colorscale: colourScale(colours),
    showscale: false,
    hoverongaps: false,
    hovertemplate: "x = %{x} m, t = %{y} s<br>%{z:.3~r} veh/km<extra></extra>",
  };
  const split = { type: "line", xref: "paper", x0: 0, x1: 1, y0: heldOut, y1: heldOut };
  draw(target, [map], {
    x: { title: "position x (m)", range: ends(x), showgrid: false, ticks: "" },
    y: { title: "time t (s)", range: ends(t), showgrid: false, ticks: "" },
    shapes:
      heldOut === undefined
        ? []
        : [{ ...split, line: { color: config.mapInk, dash: "dash", width: 1.5 } }],
  });
  const [low, high] = rangeOf(values).map((value) => format(value));
  summarise(target, `A space–time map, with values from ${low} to ${high} vehicles a km.`);
}

/** The scales follow the recording alone, so that they stand still while a slider moves. */
export function drawMaps(traffic, outcome) {
  const measured = traffic.series.measured.y.values;
  const [range, heldOut] = [rangeOf(measured, COLOURED), outcome?.held_out_from];
  const most = roundUp((range[1] - range[0]) / 4);
  drawMap(byId("measured-measured"), traffic, measured, { range, heldOut });
  byId("measured-key").replaceChildren(
    ramp(config.colourScales.density, `density ${format(range[0])}`, `${format(range[1])} veh/km`),
    ramp(SIGNED, `difference ${format(-most)}`, `+${format(most)}`),
  );
  if (!outcome) return;
  const predicted = outcome.series.predicted.y.values;
  const difference = predicted.map((value, index) => value - measured[index]);
  const signed = { range: [-most, most], colours: SIGNED, heldOut };
  drawMap(byId("measured-predicted"), traffic, predicted, { range, heldOut });
  drawMap(byId("measured-difference"), traffic, difference, signed);
}

/** The inner place that is nearest to the chosen one. */
export function placeIndex({ x }) {
  const wanted = Number.parseFloat(state.screen.place);
  const at = Number.isFinite(wanted) ? wanted : (x[0] + x.at(-1)) / 2;
  const distances = x.slice(1, -1).map((place) => Math.abs(place - at));
  return 1 + distances.indexOf(Math.min(...distances));
}

export function drawSeries(traffic, outcome) {
  const { x, t } = traffic;
  const column = placeIndex(traffic);
  const points = ({ y }) => ({ x: t, y: t.map((_, row) => y.values[row * x.length + column]) });
  const lines = {
    Measured: { color: look.soft, width: look.width / 2 },
    Predicted: lineOf(outcome.model),
  };
  const traces = [
    // Dots, or a value between two gaps would not show.
    lineTrace("Measured", points(traffic.series.measured), lines.Measured, {
      mode: "lines+markers",
      marker: { size: t.length > 200 ? 2 : 3.5 },
    }),
    lineTrace("Predicted", points(outcome.series.predicted), lines.Predicted),
  ];
  const heldOut = {
    ...{ type: "rect", yref: "paper", x0: outcome.held_out_from, x1: t.at(-1), y0: 0, y1: 1 },
    ...{ fillcolor: look.wash, line: { width: 0 }, layer: "below" },
    label: { text: "held out", textposition: "bottom left" },
  };
  const top = 1.08 * rangeOf(traffic.series.measured.y.values)[1];
  draw(byId("measured-series"), traces, {
    x: { title: "time t (s)", range: ends(t) },
    y: { title: "density (veh/km)", range: [0, top] },
    shapes: [heldOut],
  });
  summarise(
    byId("measured-series"),
    `Measured and predicted density at ${format(x[column], 6)} m.`,
  );
  const entries = Object.entries(lines).map(([name, line]) => keyEntry(swatch(line), name));
  byId("measured-lines").replaceChildren(...entries);
}

export function drawCurves({ curves, values, ranges }, model) {
  const [holder, names] = [byId("measured-curves"), Object.keys(curves)];
  if (holder.dataset.names !== names.join()) {
    for (const old of holder.querySelectorAll(".plot")) window.nlcl.Plotly.purge(old);
    holder.dataset.names = names.join();
    const plot = () => Object.assign(element("div", "plot"), { role: "img" });
    holder.replaceChildren(
      ...names.map(() => element("figure", "", element("figcaption"), plot())),
    );
  }
  const errors = Object.values(curves).flatMap((curve) => curve.map(([, error]) => error));
  const least = Math.min(...errors);
  const top = Math.max(Math.min(Math.max(...errors), 2 * least), 1.05 * least);
  names.forEach((name, index) => {
    const [caption, plot] = holder.children[index].children;
    const [low, high] = ranges[name];
    const points = { x: curves[name].map(([x]) => x), y: curves[name].map(([, y]) => y) };
    const words = `${format(low)} to ${amount(name, high)} fits within 2%`;
    caption.replaceChildren(
      `${nameOf(name)} = ${amount(name, values[name])}`,
      element("small", "", words),
    );
    const band = { type: "rect", yref: "paper", x0: low, x1: high, y0: 0, y1: 1, layer: "below" };
    draw(plot, [lineTrace("error", points, lineOf(model), { mode: "lines+markers" })], {
      x: { title: nameOf(name) + (UNITS[name] ? ` (${UNITS[name].trim()})` : "") },
      y: { title: "error", range: [least - 0.08 * (top - least), top] },
      shapes: [{ ...band, fillcolor: look.faint, opacity: 0.35, line: { width: 0 } }],
    });
    summarise(plot, `The error along ${nameOf(name)}: ${words}.`);
  });
}
