// Undo, Redo and Reset, their keys, and what counts as one gesture.

import { byId, isUsers } from "../base/page.js";
import { edits, startHistory } from "../data/history.js";
import { open } from "../data/state.js";

const TEXT = "input[type=text], input[type=number], textarea";

// A box that is being typed in, a pointer that is down, a key that is held.
const held = { typing: null, pointer: null, key: null };

function watchGestures() {
  const begin = (name, kind, when) => {
    const note = (event) => {
      if (when(event)) held[kind] = event;
    };
    window.addEventListener(name, note, true);
  };
  begin("input", "typing", ({ target }) => !held.typing && target.matches(TEXT));
  begin("pointerdown", "pointer", () => true);
  begin("keydown", "key", ({ repeat }) => !repeat);
  const ends = {
    typing: ["change", "focusout"],
    pointer: ["pointerup", "pointercancel", "blur"],
    key: ["keyup", "blur"],
  };
  for (const [kind, names] of Object.entries(ends)) {
    for (const name of names) {
      window.addEventListener(name, () => {
        held[kind] = null;
      });
    }
  }
  edits.gesture = () => held.typing ?? held.pointer ?? held.key;
}

function actionFor({ key, code, ctrlKey, metaKey, altKey, shiftKey, target }) {
  // Text that is still being typed, and a dialog's boxes, keep the browser's own undo.
  if (!(ctrlKey || metaKey) || altKey || held.typing) return null;
  if (document.querySelector("dialog[open]")) return null;
  if (isUsers(target) && target.matches("input, textarea")) return null;
  // A keyboard with no Latin letters goes by the key's place.
  const letter = (/^[ -~]$/.test(key) ? key : code.replace("Key", "")).toLowerCase();
  if (letter === "z") return shiftKey ? edits.redo : edits.undo;
  return letter === "y" && ctrlKey ? edits.redo : null;
}

function showButtons() {
  const can = edits.can();
  const focused = document.activeElement?.id;
  for (const name of ["undo", "redo"]) byId(name).disabled = !can[name];
  // A disabled button would drop the keyboard's place.
  if (can[focused] === false) byId(focused === "undo" ? "redo" : "undo").focus();
}

export function startUndo() {
  startHistory();
  watchGestures();
  byId("undo").addEventListener("click", edits.undo);
  byId("redo").addEventListener("click", edits.redo);
  byId("reset").addEventListener("click", () => open({ scenario: {} }));
  document.addEventListener("keydown", (event) => {
    const action = actionFor(event);
    if (!action) return;
    event.preventDefault();
    action();
  });
  edits.moved.on(showButtons);
  showButtons();
}
