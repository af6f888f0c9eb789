// How lights, zones, ramps and the counter show on the asphalt, in the plots and in their keys.

import { config } from "../../base/page.js";
import { keyEntry, look, swatch } from "../../drawing/look.js";
import { lineTrace, NO_HOVER } from "../../drawing/plot.js";
import { phasesOf, roleOf } from "./objects.js";
import { paintAt, paintStretch } from "./track.js";

const WORDS = { red: "red light", zone: "speed limit", entrance: "on-ramp", exit: "exit" };
const colourOf = (object, t) => config.roadColours[roleOf(object, t)];
const isStretch = (object) => "start" in object;

export function paintMarks(pen, track, objects, t) {
  const { breadth, from, to } = track;
  for (const object of objects) {
    const colour = colourOf(object, t);
    if (isStretch(object)) {
      const ends = [object.start, object.end];
      paintStretch(pen, track, ends, `${colour}40`, breadth);
      paintStretch(pen, track, ends, colour, 0.16 * breadth, 0.5 * breadth);
    } else if (from <= object.x && object.x <= to) {
      const width = (object.kind === "lights" ? 0.28 : 0.14) * look.fontSize;
      paintAt(pen, track.at(object.x), () => {
        pen.fillStyle = colour;
        pen.fillRect(
          -width / 2,
          -breadth / 2 - 0.5 * look.fontSize,
          width,
          breadth + 0.5 * look.fontSize,
        );
      });
    }
  }
}

/** Bands and upright lines for Plotly. Over a heat map they need more weight. */
export function plotShapes(objects, units, t, { overMap = false } = {}) {
  return objects.map((object) => {
    const [x0, x1] = units.range("length", [object.start ?? object.x, object.end ?? object.x]);
    const color =
      t === null && object.kind === "lights" ? config.roadColours.green : colourOf(object, t);
    const frame = {
      name: object.kind,
      x0,
      x1,
      yref: "paper",
      y0: 0,
      y1: 1,
      layer: overMap ? "between" : "below",
    };
    if (isStretch(object)) {
      const line = { color, width: overMap ? 0.6 * look.width : 0 };
      return { ...frame, type: "rect", fillcolor: color + (overMap ? "38" : "22"), line };
    }
    const dash = object.kind === "counter" ? "dot" : "solid";
    return { ...frame, type: "line", line: { color, width: 0.7 * look.width, dash } };
  });
}

/** Each red phase as a bar in the plane of place and time. */
export function redBars(objects, units) {
  const ends = objects
    .filter(({ kind }) => kind === "lights")
    .flatMap((light) => phasesOf(light).red.map((phase) => [light.x, ...phase]));
  if (!ends.length) return [];
  const points = {
    x: ends.flatMap(([x]) => [x, x, null]),
    y: ends.flatMap(([, start, stop]) => [start, stop, null]),
  };
  const line = { color: config.roadColours.red, width: 2.6 * look.width };
  return [lineTrace("red", units.points(points, "length", "time"), line, NO_HOVER)];
}

export function markKey(objects, units) {
  const roles = objects.map((object) => (object.kind === "lights" ? "red" : roleOf(object)));
  return [...new Set(roles)].map((role) => {
    const color = config.roadColours[role];
    if (role !== "counter")
      return keyEntry(swatch({ color, width: role === "red" ? 4 : 10 }), WORDS[role]);
    const place = units.text("length", objects.at(-1).x, 4);
    return keyEntry(swatch({ color, width: 2, dash: "2px,2px" }), `counter at x = ${place}`);
  });
}
