// The Dash properties that Python callbacks read and write. docs/extending.md lists them.

import { report, reportFailure } from "../base/messages.js";
import { config, debounced } from "../base/page.js";
import { Refusal } from "./api.js";
import { currentWish, feed } from "./feed.js";
import { recall } from "./picture.js";
import { player } from "./player.js";
import { changed, defaults, state, update } from "./state.js";

const REST_MS = 120; // which also keeps Dash's work out of the way of the picture

/** The server's reading of the scenario, once an edit has ended and proved valid. */
const judgedPicture = () => (state.dragging ? null : recall(currentWish()));

function publishAll() {
  const { publish } = window.nlcl;
  publish("open-view", state.screen.view);
  const picture = judgedPicture();
  if (!picture) return;
  const { scenario, ...sliders } = picture.properties;
  publish("scenario", { ...scenario, initial: scenario.initial ?? state.scenario.initial });
  for (const [key, value] of Object.entries(sliders)) publish(key, value);
  if (!player.playing) publish("time", Number(player.shownTime.toPrecision(12)));
}

const publishAtRest = debounced(publishAll, REST_MS);

function complain(id, problem) {
  const text = `A callback wrote ${id}.${config.properties[id].name}, but ${problem}.`;
  report("property", { text, level: "error" });
}

function writeScenario(keys) {
  if (keys?.constructor !== Object) return complain("scenario", "not a dict of a scenario's keys");
  const unknown = Object.keys(keys).find((key) => !Object.hasOwn(defaults.scenario, key));
  if (unknown) return complain("scenario", `“${unknown.slice(0, 40)}” is not a scenario key`);
  update({ scenario: { ...defaults.scenario, ...keys } });
}

function writeTime(time) {
  if (Number.isFinite(time)) player.goToTime(time);
  else complain("time", "not a number");
}

function writeView(view) {
  if (Object.hasOwn(config.views, view)) update({ screen: { view } });
  else complain("open-view", `not one of: ${Object.keys(config.views).join(", ")}`);
}

const WRITERS = { scenario: writeScenario, time: writeTime, "open-view": writeView };

/** None, as an empty dcc.Input gives it, changes nothing. */
export function propertyWritten(id, value) {
  const writeSlider = () => update({ scenario: { [id]: value } });
  if (value !== null && value !== undefined) (WRITERS[id] ?? writeSlider)(value);
  publishAtRest();
}

/** A user's callback met bad input or a limit. */
export const callbackRefused = (refusal) => reportFailure("callback", new Refusal(refusal));

export function startProperties() {
  changed.on((keys) => {
    if (keys.has("scenario")) for (const source of ["property", "callback"]) report(source);
  });
  for (const event of [changed, feed.judged, player.moved]) event.on(publishAtRest);
}
