// Telling a drag of a slider from a click or a key, which get the exact result at once.

import { expectDrag } from "../data/feed.js";
import { update } from "../data/state.js";

let held = null;
let hasMoved = false;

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
    update({ scenario: keysAt(input.value), dragging: held === input && hasMoved && key });
    hasMoved = true; // a finger may send no pointermove
  });
}

function release() {
  held = null;
  update({ dragging: false });
}

for (const event of ["pointerup", "pointercancel", "blur"]) window.addEventListener(event, release);
