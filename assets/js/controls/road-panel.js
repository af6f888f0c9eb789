// The sidebar's part of a real road: a card for each object, a section's ends, and the units.

import { reported } from "../base/messages.js";
import { all, byId, setText } from "../base/page.js";
import { kindOf, unitsOf } from "../base/units.js";
import { changed, state, structured, update } from "../data/state.js";
import { objectCard } from "../views/road/cards.js";
import {
  asNumber,
  changesRoad,
  isRoadBare,
  KINDS,
  listOf,
  stateUnits,
  tidy,
} from "../views/road/objects.js";

const USUAL_UNITS = { length: 1000, speed: 50, density: 150 };
let outline;

function showObjects() {
  const counts = Object.keys(KINDS).map((kind) => listOf(kind).length);
  if (String(counts) === outline) return;
  outline = String(counts);
  const fold = byId("objects-fold");
  if (fold.hidden) fold.open = true;
  fold.hidden = byId("road-add").hidden = isRoadBare();
  const refocus = () => byId(isRoadBare() ? "road-fold" : "objects-fold").firstChild.focus();
  const cards = ["lights", "zones", "ramps", "counter"].flatMap((kind) =>
    listOf(kind).map((_, index) => objectCard(kind, index, refocus)),
  );
  byId("objects").replaceChildren(...cards);
}

/** The units are held in metric numbers, whichever system shows them. */
const perMetric = (kind) =>
  unitsOf({
    units: { length: 1, speed: 1, density: 1, system: structured("units").system },
  }).factor(kind);

function showUnits() {
  const held = structured("units");
  const isSet = Object.keys(held).length > 0;
  byId("units-system").value = isSet ? (held.system ?? "metric") : "";
  byId("units-scales").hidden = !isSet;
  const named = unitsOf({ units: { ...USUAL_UNITS, system: held.system } });
  for (const kind of Object.keys(USUAL_UNITS)) {
    const shown = asNumber(held[kind]) * perMetric(kind);
    byId(`units-${kind}`).value = Number.isFinite(shown)
      ? Number(shown.toPrecision(6))
      : (held[kind] ?? "");
    setText(byId(`units-${kind}`).previousElementSibling, named.symbol(kind));
  }
  const { symbol } = stateUnits();
  for (const place of all("[data-unit-of]")) setText(place, symbol(kindOf(place.dataset.unitOf)));
}

export function startRoadPanel() {
  const setUnits = (changes) =>
    update({ scenario: { units: { ...USUAL_UNITS, ...structured("units"), ...changes } } });
  byId("units-system").addEventListener("change", ({ target: { value: system } }) => {
    if (system) setUnits({ system });
    else update({ scenario: { units: {} } });
  });
  for (const kind of Object.keys(USUAL_UNITS)) {
    byId(`units-${kind}`).addEventListener("change", ({ target: { value } }) => {
      const number = asNumber(value) / perMetric(kind);
      setUnits({ [kind]: Number.isFinite(number) ? tidy(number) : value });
    });
  }
  reported.on((messages) => {
    const cause = messages.find((message) => message.cause?.key === "units")?.cause;
    byId("units-error").hidden = !cause;
    setText(byId("units-error"), cause?.message ?? "");
    if (cause) byId("road-fold").open = true;
  });
  changed.on((keys) => {
    if (changesRoad(keys)) showObjects();
    if (keys.has("units")) showUnits();
    if (keys.has("road")) byId("section-ends").hidden = state.scenario.road !== "section";
  });
}
