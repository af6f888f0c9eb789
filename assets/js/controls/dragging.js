// Telling a drag of a slider from a click or a key, which get the exact result at once.

import { expectDrag } from "../data/feed.js";
import { update } from "../data/state.js";

// A press on the track may begin a drag, whose previews an exact solve would hold up.
const PRESS_MS = 120;

let held = null;
let hasMoved = false;
let press = null; // its edit, until it turns out to be a click or a drag

function endPress() {
  clearTimeout(press?.timer);
  const scenario = press?.scenario;
  press = null;
  return scenario;
}

function takeAsClick() {
  if (press) update({ scenario: endPress() });
}

/** `describe()` gives the slider as previews.js takes it, or null; `keysAt(place)`, the edit. */
export function watchSlider(input, key, describe, keysAt) {
  const hold = (isMoving) => {
    [held, hasMoved] = [input, isMoving];
    expectDrag(describe());
  };
  input.addEventListener("pointerdown", () => hold(false));
  input.addEventListener("pointermove", () => {
    hasMoved = true;
  });
  input.addEventListener("keydown", ({ key: pressed, repeat }) => {
    if (repeat && !held && /^(Arrow|Page)/.test(pressed)) hold(true);
  });
  input.addEventListener("keyup", release);
  input.addEventListener("blur", () => held === input && release());
  input.addEventListener("input", () => {
    const scenario = keysAt(input.value);
    endPress();
    if (held === input && !hasMoved) press = { scenario, timer: setTimeout(takeAsClick, PRESS_MS) };
    else update({ scenario, dragging: held === input && key });
    hasMoved = true; // a finger may send no pointermove
  });
}

function release() {
  held = null;
  takeAsClick();
  update({ dragging: false });
}

for (const event of ["pointerup", "pointercancel", "blur"]) window.addEventListener(event, release);
