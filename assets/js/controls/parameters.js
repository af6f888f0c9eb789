// Sliders for the user's own parameters, and the offer to make one of an unknown name.

import { report } from "../base/messages.js";
import { byId, clamp, element, setText } from "../base/page.js";
import { bareNumber, rounded, splitQuantity } from "../base/units.js";
import { feed } from "../data/feed.js";
import { stateUnits, written } from "../data/quantities.js";
import { changed, state, structured, update } from "../data/state.js";
import { watchSlider } from "./dragging.js";

const FRESH = [1, 0, 2];
const PARTS = ["value", "low", "high"];
const sliders = new Map();

/** That of the entry's first quantity. Its slider and its boxes count in this unit. */
const unitOf = (entry) =>
  stateUnits().real ? [entry].flat().map(splitQuantity).find(Boolean)?.unit : undefined;

/** The entry's [value, low, high], in its unit if it has one. */
function amountsOf(entry) {
  const [units, unit] = [stateUnits(), unitOf(entry)];
  const amount = (part) => (unit ? units.amount(units.number(part), unit) : bareNumber(part));
  return PARTS.map((_, index) => rounded(amount(entry[index])));
}

/** [value, low, high], as typed. A bare value sits in the middle, as in the core. */
function withRange(entry) {
  if (Array.isArray(entry)) return entry;
  const twice = 2 * (splitQuantity(entry)?.amount ?? bareNumber(entry));
  const ends = twice ? [Math.min(0, twice), Math.max(0, twice)] : [-1, 1];
  return [entry, ...ends.map((end) => (unitOf(entry) ? written(end, unitOf(entry)) : end))];
}

const entryOf = (name) => withRange(structured("parameters")[name]);
const withEntry = (name, entry) => ({ parameters: { ...structured("parameters"), [name]: entry } });

function others(name) {
  const { [name]: _own, ...rest } = structured("parameters");
  return { parameters: rest };
}

/** A typed value widens the range, and a typed range moves the value. The server judges the rest. */
function edited(name, index, text) {
  const [unit, number] = [unitOf(entryOf(name)), bareNumber(text)];
  const typedUnit = splitQuantity(text)?.unit;
  if (index === 0 && typedUnit && typedUnit.kind !== unit?.kind) return withRange(text);
  const part = Number.isFinite(number) ? (unit ? written(number, unit) : number) : text;
  const entry = PARTS.map((_, at) => (at === index ? part : entryOf(name)[at]));
  const [value, low, high] = amountsOf(entry);
  if (!(low < high && Number.isFinite(value + low + high)) || value === clamp(value, low, high)) {
    return entry;
  }
  const end = value < low ? 1 : 2;
  return index > 0 ? entry.with(0, entry[end]) : entry.with(end, entry[0]);
}

/** A parameter's entry, with its value at the model's number and rounded to some digits. */
export function movedTo(name, number, digits) {
  const unit = unitOf(entryOf(name));
  return edited(name, 0, rounded(unit ? stateUnits().amount(number, unit) : number, digits));
}

/** For its previews, in the model's numbers. */
function describe(name) {
  const numberAt = (index) => stateUnits().number(entryOf(name)[index]);
  const [low, high] = [numberAt(1), numberAt(2)];
  if (!(low < high)) return null;
  return {
    key: `parameters.${name}`,
    low,
    high,
    count: 9,
    power: 1,
    value: () => numberAt(0),
    // The range stays, since it tells the server the parameter's kind.
    without: (scenario) => ({
      ...scenario,
      ...withEntry(name, entryOf(name).with(0, entryOf(name)[1])),
    }),
  };
}

function build(name) {
  const id = `parameter-${name}`;
  const made = (tag, className, attributes, ...children) => {
    const part = element(tag, className, ...children);
    for (const [key, value] of Object.entries(attributes)) part.setAttribute(key, value);
    return part;
  };
  const described = { "aria-describedby": `${id}-error` };
  const boxes = ["Exact value", "Lowest value", "Highest value"].map((words, index) => {
    const box = made("input", "", {
      id: `${id}-${PARTS[index]}`,
      type: "text",
      autocomplete: "off",
      "aria-label": `${words} of ${name}`,
      title: `${words} of ${name}`,
      ...described,
    });
    box.addEventListener("change", () => {
      update({ scenario: withEntry(name, edited(name, index, box.value)) });
      show(name);
    });
    return box;
  });
  const range = made("input", "", { id, type: "range", ...described });
  const keysAt = (place) => withEntry(name, edited(name, 0, place));
  watchSlider(range, `parameters.${name}`, () => describe(name), keysAt);
  const label = `Remove the slider ${name}`;
  const remove = made("button", "", { id: `${id}-remove`, "aria-label": label }, "Remove");
  remove.addEventListener("click", () => {
    update({ scenario: others(name) });
    byId("undo").focus({ preventScroll: true });
  });
  const problem = made("p", "problem", { id: `${id}-error`, hidden: "" });
  const unit = element("small", "unit");
  const control = made(
    "div",
    "slider own",
    { id: `${id}-control` },
    element("div", "own-name", made("label", "", { for: id }, name, unit), remove),
    boxes[0],
    element("div", "own-range", boxes[1], range, boxes[2]),
    element("p", "idle-reason", `No effect now: no formula uses ${name}.`),
    element("p", "study-reason", "No effect in this view, which has a list of values."),
    problem,
  );
  return { control, range, boxes, unit, problem };
}

function show(name) {
  const { control, range, boxes, unit } = sliders.get(name);
  const entry = entryOf(name);
  const amounts = amountsOf(entry);
  setText(unit, unitOf(entry)?.symbol ?? "");
  boxes.forEach((box, index) => {
    const text = String(Number.isFinite(amounts[index]) ? amounts[index] : (entry[index] ?? ""));
    if (box.value !== text) box.value = text;
  });
  const [value, min, max] = amounts;
  if (min < max && Number.isFinite(value + min + max)) {
    const step = Number(`1e${Math.floor(Math.log10((max - min) / 100) + 1e-9)}`);
    Object.assign(range, { min, max, step }, { value });
    range.setAttribute("aria-valuetext", `${value} ${unit.textContent}`.trim());
  }
  control.classList.toggle("studied", state.screen.view === "sweep" && state.screen.sweep === name);
}

function showAll() {
  const names = Object.keys(structured("parameters"));
  if (JSON.stringify(names) !== JSON.stringify([...sliders.keys()])) {
    const kept = names.map((name) => [name, sliders.get(name) ?? build(name)]);
    sliders.clear();
    for (const [name, slider] of kept) sliders.set(name, slider);
    byId("own-sliders").replaceChildren(...kept.map(([, { control }]) => control));
  }
  names.forEach(show);
}

function showProblem(error) {
  for (const [name, { boxes, problem }] of sliders) {
    const isCause = error?.key === "parameters" && error.message.startsWith(`'${name}'`);
    if (problem.hidden && !isCause) continue;
    problem.hidden = !isCause;
    setText(problem, isCause ? error.message.replace(`'${name}': `, "") : "");
    for (const box of boxes) box.setAttribute("aria-invalid", isCause);
  }
}

/** Beside the formula if that is in sight, and else in the message line. */
function offerSlider(error) {
  byId("make-slider")?.remove();
  const name = error?.unknownName;
  if (!name) return report("offer");
  const action = {
    label: `Make ${name} a slider`,
    run() {
      update({ scenario: withEntry(name, FRESH) });
      byId(`parameter-${name}`).focus();
    },
  };
  const place = byId(`${error.key}-error`);
  const text = `${name} could be a parameter of your own.`;
  report("offer", !place?.offsetParent && { text, level: "note", action });
  if (!place?.offsetParent) return;
  const offer = Object.assign(element("button", "", action.label), { id: "make-slider" });
  offer.addEventListener("click", action.run);
  place.after(offer);
}

export function startParameters() {
  changed.on((keys) => {
    if (["parameters", "units", "view", "sweep"].some((key) => keys.has(key))) showAll();
  });
  feed.arrived.on(({ used }) => {
    for (const [name, { control }] of sliders)
      control.classList.toggle("idle", !used.includes(name));
  });
  feed.judged.on((error) => {
    showProblem(error);
    offerSlider(error);
  });
}
