// What stands on the road: lights, speed limits, ramps and the counter, as the state holds them.

import { clamp, format } from "../../base/page.js";
import { kindOf, rounded } from "../../base/units.js";
import { feed } from "../../data/feed.js";
import { asQuantity, numberUnlessFormula, stateUnits } from "../../data/quantities.js";
import { defaults, nonDefault, state, structured, update } from "../../data/state.js";

/** For each kind: its name in messages, and the numbers that every one of them has. */
export const KINDS = {
  zones: { name: "Speed limit", fields: ["start", "end", "limit"] },
  ramps: { name: "Ramp", fields: ["start", "end"] },
  lights: { name: "Light", fields: ["x", "red", "green", "offset"] },
  counter: { name: "Counter", fields: ["x"] },
};
const RAMP_FORMS = ["flow", "share", "rate"];
export const LABELS = {
  start: "From",
  end: "To",
  x: "At",
  limit: "Limit",
  red: "Red",
  green: "Green",
  offset: "Offset",
  flow: "Demand",
  share: "Share",
  rate: "Rate",
};
const USUAL_PHASE_SECONDS = 30;

export function fieldsOf(kind, entry) {
  if (kind !== "ramps") return KINDS[kind].fields;
  const form = RAMP_FORMS.find((name) => (entry?.[name] ?? null) !== null);
  return [...KINDS.ramps.fields, form ?? "flow"];
}

export const placesOf = (kind) => (KINDS[kind].fields.includes("x") ? ["x"] : ["start", "end"]);
export const nameOf = (kind, index) =>
  kind === "counter" ? "Counter" : `${KINDS[kind].name} ${index + 1}`;
export const changesRoad = (keys) => [...Object.keys(KINDS), "units"].some((key) => keys.has(key));

/** As typed. The counter is a list of one or none. */
export function listOf(kind) {
  if (kind === "counter") return state.screen.counter === "" ? [] : [{ x: state.screen.counter }];
  return structured(kind).map((entry) => ({
    ...entry,
    ...(kind === "lights" && { offset: entry?.offset ?? 0 }),
  }));
}

export const isRoadBare = () => Object.keys(KINDS).every((kind) => !listOf(kind).length);

function store(kind, list, dragging = false, screen = {}) {
  if (kind === "counter") update({ screen: { counter: list[0]?.x ?? "" }, dragging });
  else update({ scenario: { [kind]: list }, screen, dragging });
}

export function edit(kind, index, changes, dragging) {
  const list = listOf(kind);
  if (list[index]) store(kind, list.with(index, { ...list[index], ...changes }), dragging);
}

export function remove(kind, index) {
  // Those after it move up, so a sweep of any of them would be of another.
  const [swept, number] = state.screen.sweep.split(".");
  const usual = { sweep: defaults.screen.sweep, values: "" };
  store(
    kind,
    listOf(kind).toSpliced(index, 1),
    false,
    swept === kind && number >= index ? usual : {},
  );
}

/** In numbers: the server has worked out those that are formulas. */
export function workedOut(kind, index, entry = listOf(kind)[index]) {
  const known = feed.picture?.roadside?.[kind]?.[index];
  const numbers = fieldsOf(kind, entry).map((field) => {
    const typed = numberUnlessFormula(entry[field]);
    return [field, Number.isFinite(typed) ? typed : known?.[field]];
  });
  return { kind, index, ...Object.fromEntries(numbers) };
}

/** All that can be drawn. */
export const roadObjects = () =>
  Object.keys(KINDS)
    .flatMap((kind) => listOf(kind).map((entry, index) => workedOut(kind, index, entry)))
    .filter((one) => fieldsOf(one.kind, one).every((key) => Number.isFinite(one[key])));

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
  if (object.kind === "ramps")
    return "share" in object || (object.flow ?? object.rate) < 0 ? "exit" : "entrance";
  return object.kind === "zones" ? "zone" : "counter";
}

/** Such as "30 s". */
export function fieldText(field, number) {
  return field === "share"
    ? `${format(100 * number, 4)}%`
    : stateUnits().text(kindOf(field), number, 4);
}

export const describe = (object) =>
  fieldsOf(object.kind, object)
    .map((field) => `${LABELS[field].toLowerCase()} ${fieldText(field, object[field])}`)
    .join(", ");

/** A round length, in the units shown, of about a hundredth of the road. */
export function placeStep() {
  const { x_min: from, x_max: to } = feed.picture.scenario;
  const factor = stateUnits().factor("length");
  return 10 ** Math.floor(Math.log10(((to - from) * factor) / 60)) / factor;
}

const snapped = (x) => rounded(Math.round(x / placeStep()) * placeStep());

/** The edit that moves some of an object's places together, on the road and in order. */
export function shifted(object, places, distance) {
  const { x_min: from, x_max: to } = feed.picture.scenario;
  const low = places[0] === "end" ? object.start + placeStep() : from;
  const high = places.at(-1) === "start" ? object.end - placeStep() : to;
  const [first, last] = [object[places[0]], object[places.at(-1)]];
  const by = clamp(snapped(first + distance) - first, low - first, high - last);
  const moved = (x) => (Math.abs(x) < 1e-9 * placeStep() ? 0 : clamp(rounded(x), from, to));
  const typed = listOf(object.kind)[object.index];
  const written = (place) =>
    asQuantity(moved(object[place] + by), "length", { like: typed[place] });
  return Object.fromEntries(places.map((place) => [place, written(place)]));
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
  const { factor, real } = stateUnits();
  const round = (kind, value) => asQuantity(rounded(value * factor(kind), 1) / factor(kind), kind);
  const onRoad = (x) => asQuantity(clamp(snapped(x), from, to), "length");
  const around = (part) => ({
    start: onRoad(clamp(place, from, to) - (part * (to - from)) / 2),
    end: onRoad(clamp(place, from, to) + (part * (to - from)) / 2),
  });
  const [fastest, capacity] = [sketches.v1, sketches.flux].map(({ y }) => Math.max(...y));
  const usualPhase = real ? USUAL_PHASE_SECONDS / factor("time") : Number.POSITIVE_INFINITY;
  const phase = round("time", Math.min(0.3 * end, usualPhase));
  const [kind, entry] = {
    light: ["lights", { x: onRoad(place), red: phase, green: phase, offset: round("time", 0) }],
    zone: ["zones", { ...around(0.2), limit: round("speed", (real ? 0.5 : 0.3) * fastest) }],
    entrance: ["ramps", { ...around(0.1), flow: round("flow", 0.2 * capacity) }],
    exit: ["ramps", { ...around(0.1), share: 0.2 }],
    counter: ["counter", { x: onRoad(place) }],
  }[what];
  const list = kind === "counter" ? [entry] : [...listOf(kind), entry];
  // On a real road, the first question for Sweep is about what stands on it.
  const isUnasked = real && !("sweep" in nonDefault("screen")) && !state.screen.values;
  const sweep = `${kind}.${list.length - 1}.${what === "light" ? "green" : fieldsOf(kind, entry).at(-1)}`;
  store(kind, list, false, isUnasked ? { sweep } : {});
  return [kind, list.length - 1];
}
