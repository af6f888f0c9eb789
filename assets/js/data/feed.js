// Keeps the picture in step with the state.
//
// One request is in flight at a time, and the newest wish goes out when it returns. A new value
// gets the frame on screen first and the other frames after. A drag gets drafts: blended from
// previews where that can be done, and else from the server.

import { reportFailure } from "../base/messages.js";
import { byId, clamp, MODELS, signal } from "../base/page.js";
import { fetchPicture, recall } from "./picture.js";
import { player } from "./player.js";
import { previewsArrived, previewsFor } from "./previews.js";
import { changed, isOn, nonDefault, state } from "./state.js";

const PATIENCE_MS = 500; // a request older than this is dropped for a newer wish
// A drag that rests gets the exact result. A slow hand or screen must rest longer.
const REST = { shortestMs: 300, longestMs: 1500, moves: 3 };

/** `judged` emits the server's refusal of the newest wish, or null once it is shown. */
export const feed = { picture: null, arrived: signal(), judged: signal() };

let flight = null;
let wish = null;
let serial = 0; // counts wishes, so that an old answer never replaces a newer picture
let shownSerial = -1;
let wishedAt = 0;
let restMs = 0;
let wasDragging = false;
let refused = -1;
let slider = null; // the one last touched, if it can have previews
let timer;

export function currentWish() {
  const scenario = nonDefault("scenario");
  const { view, show, counter } = state.screen;
  const shared = { scenario, show, ...(counter === "" ? {} : { counter }) };
  if (view === "spacetime") return { ...shared, series: MODELS, cars: true };
  if (view !== "compare") return { scenario, series: [] };
  const local = isOn("local") || state.scenario.model === "local" ? ["local"] : [];
  const others = isOn("both") ? MODELS.map((model) => `${model}+`) : [];
  return { ...shared, series: [...MODELS, ...local, ...others], cars: isOn("cars") };
}

function judge(error) {
  reportFailure("scenario", error);
  feed.judged.emit(error);
}

function present(picture, number) {
  if (number < shownSerial) return;
  shownSerial = number;
  if (number === serial) judge(null);
  if (picture === feed.picture) return;
  feed.picture = picture;
  player.follow(picture);
  feed.arrived.emit(picture);
}

const extentShown = () =>
  player.playing || state.screen.view === "spacetime" ? { all: true } : { t: player.time };

/** Say that a drag may follow. previews.js describes `touched`. */
export function expectDrag(touched) {
  slider = touched;
  if (slider && wish.series.length) previewsFor(slider, wish, extentShown());
}

/** The request that would bring the screen closer to the wish, if any. */
function nextExtent(known, previews) {
  if (known?.complete || refused === serial) return null;
  const extent = extentShown();
  if (!state.dragging) return known ? { all: true, ahead: !extent.all } : extent;
  if (known) return null;
  // A draft would hide what the Δx slider does.
  const isResting = performance.now() - wishedAt >= restMs;
  if (state.dragging === "dx" || isResting) return { ...extent, dragging: true };
  return shownSerial === serial || previews?.isComing ? null : { ...extent, draft: true };
}

function advance() {
  clearTimeout(timer);
  const known = recall(wish);
  const fits = known && (known.complete || known.frame === player.frameIn(known.scenario));
  if (fits) present(known, serial);
  const isPreviewed =
    state.dragging === slider?.key && wish.series.length && shownSerial !== serial;
  const previews = isPreviewed ? previewsFor(slider, wish, extentShown()) : null;
  const blend = previews?.draftAt(slider.value());
  if (blend) present(blend, serial);
  const isOutdated = flight && flight.serial !== serial;
  if (isOutdated && (flight.isRest || performance.now() - flight.started > PATIENCE_MS)) {
    flight.controller.abort();
    flight = null;
  }
  const extent = flight ? null : nextExtent(known, previews);
  if (extent) request(extent, Boolean(fits));
  if (flight ? flight.serial !== serial : state.dragging && !known) timer = setTimeout(advance, 50);
  // No style hangs on data-picture: it changes twice a move, and would restyle the whole page.
  document.body.dataset.picture = condition();
  document.body.classList.toggle("stale", condition() === "stale");
  byId("badge").classList.toggle("waiting", condition() === "waiting");
  document.body.classList.toggle("drafted", Boolean(feed.picture?.draft));
}

function condition() {
  if (refused === serial) return "stale";
  if (shownSerial !== serial) return "waiting";
  if (feed.picture.draft) return "draft";
  return feed.picture.complete ? "complete" : "partial";
}

async function request(extent, isRest) {
  const mine = { serial, isRest, started: performance.now(), controller: new AbortController() };
  const asked = wish;
  flight = mine;
  try {
    present(await fetchPicture(asked, extent, mine.controller.signal), mine.serial);
  } catch (error) {
    if (mine.serial === serial) {
      refused = serial;
      judge(error);
      if (!feed.picture) showDefaults(asked);
    }
  }
  if (flight === mine) flight = null;
  // After the browser has painted, so that the next request does not compete with it.
  if (state.dragging || mine.serial !== serial) advance();
  else requestAnimationFrame(() => setTimeout(advance));
}

/** A bad link has no last good picture to keep, so the default one stands in. */
async function showDefaults(asked) {
  present(await fetchPicture({ ...asked, scenario: {} }, { all: true }), -1);
}

export function startFeed() {
  previewsArrived.on(advance);
  changed.on(() => {
    const next = currentWish();
    if (JSON.stringify(next) !== JSON.stringify(wish)) {
      const sinceLastMove = wasDragging ? performance.now() - wishedAt : 0;
      restMs = clamp(REST.moves * sinceLastMove, REST.shortestMs, REST.longestMs);
      [wish, wishedAt] = [next, performance.now()];
      serial++;
    }
    wasDragging = Boolean(state.dragging);
    advance();
  });
}
