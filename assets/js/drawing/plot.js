// Drawing with Plotly, in one style.

import { clamp, signal } from "../base/page.js";
import { look } from "./look.js";
import { render } from "./render.js";

const sizes = new WeakMap();

/** Emits when any plot's box changes size. */
export const resized = signal();

const watcher = new ResizeObserver((entries) => {
  const grown = entries.filter(({ target, contentRect: { width, height } }) => {
    const before = sizes.get(target);
    sizes.set(target, { width: Math.round(width), height: Math.round(height) });
    return Math.abs(before.width - width) > 1 || Math.abs(before.height - height) > 1;
  });
  if (grown.length) resized.emit();
});

/** An element's size, without making the browser lay the page out at every frame. */
export function sizeOf(target) {
  if (!sizes.get(target)?.width) {
    if (!sizes.has(target)) watcher.observe(target);
    sizes.set(target, { width: target.clientWidth, height: target.clientHeight });
  }
  return sizes.get(target);
}

export function margins({ titled = true } = {}) {
  const em = look.fontSize;
  const [l, b] = titled ? [4.2 * em, 3.4 * em] : [2.7 * em, 1.7 * em];
  return { l: Math.round(l), r: Math.round(1.4 * em), t: Math.round(0.6 * em), b: Math.round(b) };
}

function axis({ title, ...others }) {
  return {
    title: title && { text: title, standoff: 0.5 * look.fontSize, font: { size: look.fontSize } },
    gridcolor: look.grid,
    linecolor: look.faint,
    zerolinecolor: look.faint,
    zeroline: false,
    showline: true,
    ticklabelstandoff: 3,
    fixedrange: true,
    exponentformat: "power",
    hoverformat: ".5~g",
    tickangle: 0,
    ...others,
  };
}

/** Draw into a box of the page. `x` and `y` describe the axes. */
export function draw(target, traces, { x, y, ...others }) {
  const { width, height } = sizeOf(target);
  if (width < 20 || height < 20) return;
  const layout = {
    width,
    height,
    margin: { ...margins(), ...(y.type === "log" && { l: 5.4 * look.fontSize }) },
    font: { family: look.font, size: look.fontSize, color: look.soft },
    paper_bgcolor: "transparent",
    plot_bgcolor: "transparent",
    hoverlabel: { bgcolor: look.card, font: { color: look.ink } },
    showlegend: false,
    dragmode: false,
    xaxis: axis(x),
    yaxis: axis(y),
    ...others,
  };
  render(target, traces, layout);
}

export function summarise(target, text) {
  if (target.getAttribute("aria-label") !== text) target.setAttribute("aria-label", text);
}

export const NO_HOVER = { hoverinfo: "skip", hovertemplate: "" };

export const lineTrace = (name, points, line, others = {}) => ({
  type: "scatter",
  mode: "lines",
  name,
  ...points,
  line,
  hovertemplate: `%{x}, %{y}<extra>${name}</extra>`,
  ...others,
});

/** The lowest and highest cell of each pixel's worth of road, so that peaks and jumps survive. */
export function thinned({ first, dx }, values, [from, to], pixels) {
  const start = clamp(Math.floor((from - first) / dx), 0, values.length - 1);
  const end = clamp(Math.ceil((to - first) / dx), start, values.length - 1);
  const size = Math.max(1, Math.ceil((end - start) / Math.max(pixels, 100)));
  const kept = [start];
  for (let bucket = start + 1; bucket < end; bucket += size) {
    let [low, high] = [bucket, bucket];
    for (let cell = bucket + 1; cell < Math.min(bucket + size, end); cell++) {
      if (values[cell] < values[low]) low = cell;
      if (values[cell] >= values[high]) high = cell;
    }
    kept.push(Math.min(low, high));
    if (low !== high) kept.push(Math.max(low, high));
  }
  kept.push(end);
  const [x, y] = [new Float64Array(kept.length), new Float64Array(kept.length)];
  kept.forEach((cell, index) => {
    x[index] = first + cell * dx;
    y[index] = values[cell];
  });
  return { x, y };
}

/** The next of 1, 1.5, 2, 3 and 5 times a power of ten, so that an axis seldom moves. */
export function roundUp(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * [1, 1.5, 2, 3, 5, 10].find((step) => step * power >= value * (1 - 1e-9));
}

/** A range for density, speed or flow that holds whole runs, short of a blow-up's last frames. */
export function valueRange(pictures) {
  const series = pictures.flatMap((picture) => Object.values(picture.series));
  const { show, sketches } = pictures[0];
  const most =
    3 *
    Math.max(
      1,
      ...sketches[{ density: "initial", speed: "v1", flux: "flux" }[show]].y.map(Math.abs),
    );
  const high = Math.max(show === "flux" ? 0.5 : 1, ...series.map((one) => one.high));
  const low = Math.min(...series.map((one) => one.low));
  const top = roundUp(Math.min(high, most));
  return [low < -1e-6 ? -roundUp(clamp(-low, top / 10, most)) : -0.01 * top, 1.03 * top];
}

export function extremes({ x, y }) {
  let [low, high] = [0, 0];
  for (let index = 1; index < y.length; index++) {
    if (y[index] < y[low]) low = index;
    if (y[index] > y[high]) high = index;
  }
  return { low: y[low], high: y[high], peakAt: x[high] };
}
