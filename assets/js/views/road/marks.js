// How lights, limits, ramps and the counter show on the asphalt, in the plots and in their keys.

import { config } from "../../base/page.js";
import { keyEntry, look, swatch } from "../../drawing/look.js";
import { lineTrace, NO_HOVER } from "../../drawing/plot.js";
import { phasesOf, roleOf } from "./objects.js";
import { paintAt, paintStretch } from "./track.js";

const HALO = "#ffffff"; // sets a mark off from any colour of a map
const colourOf = (object, t) => config.roadColours[object.role ?? roleOf(object, t)];
const isLight = (role) => ["red", "green", "light"].includes(role);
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

function upright(object, units) {
  const [x0, x1] = units.range("length", [object.start ?? object.x, object.end ?? object.x]);
  return { type: isStretch(object) ? "rect" : "line", x0, x1, yref: "paper", y0: 0, y1: 1 };
}

/** Bands and upright lines, behind a plot's curves. */
export const plotShapes = (objects, units, t) =>
  objects.map((object) => {
    const color = colourOf(object, t);
    const shape = { ...upright(object, units), name: object.kind, layer: "below" };
    if (isStretch(object)) return { ...shape, fillcolor: `${color}22`, line: { width: 0 } };
    const dash = object.kind === "counter" ? "dot" : "solid";
    return { ...shape, line: { color, width: 0.7 * look.width, dash } };
  });

/** Over a map a tint would read as another density, so only a band's head is filled. */
export const mapShapes = (objects, units) =>
  objects.filter(isStretch).flatMap((object) => {
    const color = colourOf(object);
    const shape = { ...upright(object, units), layer: "above" };
    const halo = { ...shape, line: { color: HALO, width: 1.8 * look.width } };
    const line = { color, width: look.width };
    const head = { ...shape, y0: 0.96, fillcolor: color, line: { color: HALO, width: 1 } };
    return [halo, { ...shape, name: object.kind, line }, head];
  });

/** In the plane of place and time: the counter until the `end`, and over it each red phase. */
export function mapBars(objects, units, end) {
  const ofKind = (wanted) => objects.filter(({ kind }) => kind === wanted);
  function bars(role, spans, weight, dash) {
    if (!spans.length) return [];
    const x = spans.flatMap(([place]) => [place, place, null]);
    const y = spans.flatMap(([, start, stop]) => [start, stop, null]);
    const points = units.points({ x, y }, "length", "time");
    const line = { color: config.roadColours[role], width: weight * look.width, dash };
    return [
      lineTrace("halo", points, { color: HALO, width: line.width + look.width }, NO_HOVER),
      lineTrace(role, points, line, NO_HOVER),
    ];
  }
  const counted = ofKind("counter").map(({ x }) => [x, 0, end]);
  const red = ofKind("lights").flatMap((light) =>
    phasesOf(light).red.map((phase) => [light.x, ...phase]),
  );
  return [...bars("counter", counted, 0.8, "dot"), ...bars("red", red, 2.2, "solid")];
}

/** What stands on the road in any of a sweep's runs, each once. Their lights may disagree. */
export function sweptObjects(pictures, frameOf) {
  const found = new Map();
  for (const { roadside, scenario } of pictures) {
    const isRed = (index) => roadside.phases[index]?.byFrame[frameOf(scenario)] !== "g";
    const isExit = ({ share, flow, rate }) => share > 0 || flow < 0 || rate < 0;
    const stretch = (kind, role, { start, end }) => ({ kind, role, start, end });
    const stretches = [
      ...roadside.zones.map((zone) => stretch("zones", "zone", zone)),
      ...roadside.ramps.map((ramp) => stretch("ramps", isExit(ramp) ? "exit" : "entrance", ramp)),
    ];
    for (const object of stretches) found.set(JSON.stringify(object), object);
    roadside.lights.forEach(({ x }, index) => {
      const role = isRed(index) ? "red" : "green";
      const agrees = (found.get(x)?.role ?? role) === role;
      found.set(x, { kind: "lights", x, role: agrees ? role : "light" });
    });
  }
  return [...found.values()];
}

export function markKey(objects, units) {
  const roles = objects.map(
    (object) => object.role ?? (object.kind === "lights" ? "red" : roleOf(object)),
  );
  return [...new Set(roles)].map((role) => {
    const color = config.roadColours[role];
    if (role !== "counter")
      return keyEntry(swatch({ color, width: isLight(role) ? 4 : 10 }), config.roadNames[role]);
    const place = units.text("length", objects.at(-1).x, 4);
    return keyEntry(swatch({ color, width: 2, dash: "2px,2px" }), `counter at x = ${place}`);
  });
}
