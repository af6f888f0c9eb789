// What stands on the road: lights, zones, ramps and the counter, as the state holds them.

import { clamp, format } from "../../base/page.js";
import { unitsOf } from "../../base/units.js";
import { feed } from "../../data/feed.js";
import { state, structured, update } from "../../data/state.js";

const STRETCH = { start: ["From", "length"], end: ["To", "length"] };
/** For each kind: its name in messages, and each number's label and kind of unit. */
export const KINDS = {
  zones: { name: "Zone", fields: { ...STRETCH, limit: ["Limit", "speed"] } },
  ramps: { name: "Ramp", fields: { ...STRETCH, rate: ["Rate", "flux"] } },
  lights: {
    name: "Light",
    fields: {
      x: ["At", "length"],
      red: ["Red", "time"],
      green: ["Green", "time"],
      offset: ["Offset", "time"],
    },
  },
  counter: { name: "Counter", fields: { x: ["At", "length"] } },
};

export const stateUnits = () => unitsOf({ units: structured("units") });
export const placesOf = (kind) => ("x" in KINDS[kind].fields ? ["x"] : ["start", "end"]);
export const nameOf = (kind, index) =>
  kind === "counter" ? "Counter" : `${KINDS[kind].name} ${index + 1}`;
export const tidy = (number) => Number(number.toPrecision(12));
export const changesRoad = (keys) => [...Object.keys(KINDS), "units"].some((key) => keys.has(key));

/** NaN for a formula. */
export const asNumber = (value) => Number(String(value).trim().replaceAll("−", "-") || Number.NaN);

/** As typed. The counter is a list of one or none. */
export function listOf(kind) {
  if (kind === "counter") return state.screen.counter === "" ? [] : [{ x: state.screen.counter }];
  return structured(kind).map((entry) => ({
    ...entry,
    ...(kind === "lights" && { offset: entry?.offset ?? 0 }),
  }));
}

export const isRoadBare = () => Object.keys(KINDS).every((kind) => !listOf(kind).length);

function store(kind, list, dragging = false) {
  if (kind === "counter") update({ screen: { counter: list[0]?.x ?? "" }, dragging });
  else update({ scenario: { [kind]: list }, dragging });
}

export function edit(kind, index, changes, dragging) {
  const list = listOf(kind);
  if (list[index]) store(kind, list.with(index, { ...list[index], ...changes }), dragging);
}

export const remove = (kind, index) => store(kind, listOf(kind).toSpliced(index, 1));

/** In numbers: the server has worked out those that are formulas. */
export function workedOut(kind, index, entry = listOf(kind)[index]) {
  const known = feed.picture?.roadside?.[kind]?.[index];
  const numbers = Object.keys(KINDS[kind].fields).map((field) => {
    const typed = asNumber(entry[field]);
    return [field, Number.isFinite(typed) ? typed : known?.[field]];
  });
  return { kind, index, ...Object.fromEntries(numbers) };
}

/** All that can be drawn. */
export const roadObjects = () =>
  Object.keys(KINDS)
    .flatMap((kind) => listOf(kind).map((entry, index) => workedOut(kind, index, entry)))
    .filter((one) => Object.keys(KINDS[one.kind].fields).every((key) => Number.isFinite(one[key])));

/** The server works out a light's phases. One that it has not seen yet has none. */
export const phasesOf = ({ index }) =>
  feed.picture?.roadside.phases[index] ?? { byFrame: "", red: [] };

function isRed(light, t) {
  const { byFrame } = phasesOf(light);
  const frame = Math.floor((t / feed.picture?.scenario.t_end) * (byFrame.length - 1) + 1e-6);
  return byFrame[frame] !== "g";
}

/** The name of its colour at a time. */
export function roleOf(object, t) {
  if (object.kind === "lights") return isRed(object, t) ? "red" : "green";
  if (object.kind === "ramps") return object.rate < 0 ? "exit" : "entrance";
  return object.kind === "zones" ? "zone" : "counter";
}

export function describe(object) {
  const { text } = stateUnits();
  const parts = Object.entries(KINDS[object.kind].fields).map(
    ([field, [label, unit]]) => `${label.toLowerCase()} ${text(unit, object[field], 4)}`,
  );
  return parts.join(", ");
}

/** A round length, in the units shown, of about a hundredth of the road. */
export function placeStep() {
  const { x_min: from, x_max: to } = feed.picture.scenario;
  const factor = stateUnits().factor("length");
  return 10 ** Math.floor(Math.log10(((to - from) * factor) / 60)) / factor;
}

const snapped = (x) => tidy(Math.round(x / placeStep()) * placeStep());

/** Some of an object's places moved together, staying on the road and in order. */
export function shifted(object, places, distance) {
  const { x_min: from, x_max: to } = feed.picture.scenario;
  const low = places[0] === "end" ? object.start + placeStep() : from;
  const high = places.at(-1) === "start" ? object.end - placeStep() : to;
  const [first, last] = [object[places[0]], object[places.at(-1)]];
  const by = clamp(snapped(first + distance) - first, low - first, high - last);
  const moved = (x) => (Math.abs(x) < 1e-9 * placeStep() ? 0 : clamp(tidy(x), from, to));
  return Object.fromEntries(places.map((place) => [place, moved(object[place] + by)]));
}

/** The place nearest to the middle that keeps clear of what stands there. */
function freePlace({ x_min: from, x_max: to }) {
  const taken = roadObjects().map(({ x, start, end }) => x ?? (start + end) / 2);
  const places = [5, 7, 3, 6, 4, 8, 2, 9, 1].map((tenths) => from + (tenths * (to - from)) / 10);
  return places.find((x) => taken.every((y) => Math.abs(x - y) > (to - from) / 20)) ?? places[0];
}

/** `what` is light, zone, entrance, exit or counter. Returns its kind and index. */
export function add(what, place = freePlace(feed.picture.scenario)) {
  const { scenario, sketches } = feed.picture;
  const { x_min: from, x_max: to, t_end: end } = scenario;
  const { factor } = stateUnits();
  const round = (unit, value) => tidy(asNumber(format(value * factor(unit), 1)) / factor(unit));
  const onRoad = (x) => clamp(snapped(x), from, to);
  const around = (part) => ({
    start: onRoad(clamp(place, from, to) - (part * (to - from)) / 2),
    end: onRoad(clamp(place, from, to) + (part * (to - from)) / 2),
  });
  const fastest = Math.max(...sketches.v1.y);
  const phase = round("time", 0.3 * end);
  const [kind, entry] = {
    light: ["lights", { x: onRoad(place), red: phase, green: phase, offset: 0 }],
    zone: ["zones", { ...around(0.2), limit: round("speed", 0.3 * fastest) }],
    entrance: ["ramps", { ...around(0.1), rate: round("flux", 0.1 * fastest) }],
    exit: ["ramps", { ...around(0.1), rate: -round("flux", 0.2 * fastest) }],
    counter: ["counter", { x: onRoad(place) }],
  }[what];
  const list = kind === "counter" ? [entry] : [...listOf(kind), entry];
  store(kind, list);
  return [kind, list.length - 1];
}
