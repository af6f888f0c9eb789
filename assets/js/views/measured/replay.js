// Keeps the prediction in step with the sliders: a draft at once, then the exact one.

import { reportFailure } from "../../base/messages.js";
import { signal } from "../../base/page.js";
import { state } from "../../data/state.js";
import { askAbout, EXAMPLE, read, recording, replayWish, same, useRecording } from "./recording.js";

const REST_MS = 200; // a drag that rests this long gets the exact result

/** `shown` answers `wish`. `condition` is waiting, draft, exact or stale. */
export const replay = { shown: null, wish: null, condition: "waiting", arrived: signal() };

let flight = null;
let refused = null;

function show(condition) {
  replay.condition = condition;
  replay.arrived.emit();
}

async function request(wish, draft, signal) {
  if (!recording.traffic) useRecording(EXAMPLE, await read(EXAMPLE, signal));
  if (!draft && state.dragging) await new Promise((resume) => setTimeout(resume, REST_MS));
  return askAbout("replay", { ...wish, draft }, signal);
}

export async function followSliders() {
  const wish = replayWish();
  const isOpen = state.screen.view === "measured";
  if (flight && (!isOpen || (!flight.draft && !same(flight.wish, wish)))) {
    flight.controller.abort();
    flight = null;
  }
  if (!isOpen) {
    refused = null;
    return reportFailure("measured", null);
  }
  if (flight || same(refused, wish)) return;
  const isKnown = same(replay.wish, wish);
  refused = null;
  if (isKnown) reportFailure("measured", null);
  const condition = isKnown ? (replay.shown.draft ? "draft" : "exact") : "waiting";
  const mine = { wish, draft: !isKnown, controller: new AbortController() };
  if (condition !== "exact") flight = mine;
  if (condition !== replay.condition) show(condition);
  if (condition === "exact") return;
  try {
    const shown = await request(wish, mine.draft, mine.controller.signal);
    if (flight !== mine) return;
    const { file, hints, crop } = recording.source;
    if (same([file, hints, crop], [wish.file, wish.hints, wish.crop])) {
      Object.assign(replay, { shown, wish });
      show(shown.draft ? "draft" : "exact");
    }
  } catch (error) {
    if (flight !== mine) return;
    refused = wish;
    reportFailure("measured", error);
    show("stale");
  }
  flight = null;
  followSliders();
}

recording.changed.on(() => Object.assign(replay, { shown: null, wish: null }));
