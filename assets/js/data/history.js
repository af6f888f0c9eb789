// What undo and redo walk through. It watches the state, so no control needs to know of it.

import { signal } from "../base/page.js";
import { changed, modes, restore, state, update } from "./state.js";

const MOST_EDITS = 200;
// Where one looks is no edit, and undoing an edit leaves it alone.
const VIEWPOINT = new Set(["view", "t", "zoom", "car", "place"]);

const past = [];
const future = [];
let shown = null;
let replaced = false;
let latest = null; // { gesture, keys } of the newest edit, while more may join it

export const edits = {
  moved: signal(),
  /** Set by the controls. Changes to the same keys during one gesture are one edit. */
  gesture: () => null,
  can: () => ({ undo: past.length > 0, redo: future.length > 0 }),
  undo: () => travel(past, future),
  redo: () => travel(future, past),
};

const snapshot = () => ({ scenario: { ...state.scenario }, screen: { ...state.screen } });

/** The values of `other` that differ from the state's. `whole` includes the viewpoint. */
function differences(other, whole) {
  const counts = (key) => !(key in modes()) && (whole || !VIEWPOINT.has(key));
  const differing = (part) =>
    Object.entries(other[part]).filter(([key, value]) => value !== state[part][key]);
  return {
    scenario: Object.fromEntries(differing("scenario")),
    screen: Object.fromEntries(differing("screen").filter(([key]) => counts(key))),
  };
}

function changedKeys(other, whole) {
  const { scenario, screen } = differences(other, whole);
  return Object.keys({ ...scenario, ...screen });
}

function record() {
  const [before, whole] = [shown, replaced];
  [shown, replaced] = [snapshot(), false];
  const keys = changedKeys(before, whole);
  if (!keys.length) return;
  const gesture = whole ? null : edits.gesture();
  const joins =
    gesture && latest?.gesture === gesture && keys.some((key) => latest.keys.includes(key));
  if (!joins) {
    past.push({ ...before, whole });
    if (past.length > MOST_EDITS) past.shift();
    latest = { gesture, keys };
  } else if (!changedKeys(past.at(-1), false).length) {
    past.pop(); // the gesture is back where it began
    latest = null;
  }
  future.length = 0;
  edits.moved.emit();
}

function travel(from, to) {
  if (state.dragging || !from.length) return;
  const target = from.pop();
  to.push({ ...snapshot(), whole: target.whole });
  if (target.whole) restore({ ...target, screen: { ...target.screen, ...modes() } });
  else update(differences(target, false));
  [shown, replaced, latest] = [snapshot(), false, null];
  edits.moved.emit();
}

/** Call once the link has been read: the first screen is no edit. */
export function startHistory() {
  shown = snapshot();
  changed.on((keys) => {
    replaced ||= keys.has("everything");
    queueMicrotask(record); // what other listeners change in answer belongs to the same edit
  });
}
