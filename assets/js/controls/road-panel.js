// The sidebar's part of a real road: a card for each object, a section's ends, and the units.

import { report, reported } from "../base/messages.js";
import { byId, config, setText } from "../base/page.js";
import { feed } from "../data/feed.js";
import { stateUnits } from "../data/quantities.js";
import { changed, open, state, structured } from "../data/state.js";
import { objectCard } from "../views/road/cards.js";
import { changesRoad, fieldsOf, isRoadBare, KINDS, listOf } from "../views/road/objects.js";
import { startRoadForm } from "./road-form.js";
import { chooseSystem, scaleBox } from "./scales.js";

let outline;

function showObjects() {
  const fields = Object.keys(KINDS).map((kind) => listOf(kind).map((one) => fieldsOf(kind, one)));
  if (JSON.stringify(fields) === outline) return;
  outline = JSON.stringify(fields);
  const fold = byId("objects-fold");
  if (fold.hidden) fold.open = true;
  fold.hidden = isRoadBare();
  const refocus = () => byId(isRoadBare() ? "road-fold" : "objects-fold").firstChild.focus();
  const cards = ["lights", "zones", "ramps", "counter"].flatMap((kind) =>
    listOf(kind).map((_, index) => objectCard(kind, index, refocus)),
  );
  byId("objects").replaceChildren(...cards);
}

function showUnits() {
  const held = structured("units");
  const isSet = Object.keys(held).length > 0;
  byId("units-system").value = isSet ? (held.system ?? "metric") : "";
  byId("units-scales").hidden = !isSet;
  byId("lab").classList.toggle("with-units", isSet);
}

function offerUnits(error) {
  const isLacking = !stateUnits().real && error?.message.includes("needs the scenario's units");
  const action = { label: "Use real units", run: () => chooseSystem("metric") };
  const text = "This scenario has no units yet.";
  report("units-offer", isLacking && { text, level: "note", action });
}

export function startRoadPanel() {
  feed.judged.on(offerUnits);
  startRoadForm();
  scaleBox("length");
  byId("units-system").addEventListener("change", ({ target }) => chooseSystem(target.value));
  byId("new-road").addEventListener("click", () => {
    open(config.newRoad);
    byId("road-fold").open = false;
    byId("road-length").select();
  });
  reported.on((messages) => {
    const cause = messages.find((message) => message.cause?.key === "units")?.cause;
    const isHere = Boolean(cause) && !/^(speed|density):/.test(cause.message);
    byId("units-error").hidden = !isHere;
    setText(byId("units-error"), isHere ? cause.message : "");
    if (isHere) byId("road-fold").open = true;
  });
  changed.on((keys) => {
    if (changesRoad(keys)) showObjects();
    if (keys.has("units")) showUnits();
    if (changesRoad(keys)) byId("road-add").hidden = isRoadBare() && !stateUnits().real;
    if (keys.has("road")) byId("section-ends").hidden = state.scenario.road !== "section";
  });
}
