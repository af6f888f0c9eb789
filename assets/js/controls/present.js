// Present and embed modes, and the keys that work anywhere on the page.

import { byId, debounced, isUsers, setText } from "../base/page.js";
import { player } from "../data/player.js";
import { changed, isOn, update } from "../data/state.js";
import { refreshLook } from "../drawing/look.js";
import { advanceLesson, currentLesson } from "./lessons.js";

const TYPING = "input[type=text], select, textarea, dialog *";
const USES_ARROWS = "input, [role=tab], [role=slider], .road";
const USES_SPACE = "button, summary, .road, input[type=checkbox]";
const CLICKER = { PageDown: 1, PageUp: -1 };
const ARROWS = { ArrowRight: 1, ArrowLeft: -1 };

function setPresenting(on) {
  update({ screen: { present: Number(on) } });
  // Without full screen, as on some phones, the large type still helps.
  if (on) document.documentElement.requestFullscreen?.().catch(() => {});
  else if (document.fullscreenElement) document.exitFullscreen();
}

function actionFor({ key, target }) {
  const page = (direction) => () =>
    currentLesson() ? advanceLesson(direction) : player.step(5 * direction);
  if (key === "Escape" && isOn("present")) return () => setPresenting(false);
  if (key in CLICKER && (isOn("present") || currentLesson())) return page(CLICKER[key]);
  if (target.matches(TYPING) || isUsers(target)) return null;
  if (key === " " && !target.matches(USES_SPACE)) return () => player.toggle();
  if (key === "," || key === ".") return () => player.step(key === "." ? 1 : -1);
  if (key in ARROWS && !target.matches(USES_ARROWS)) {
    return isOn("present") && currentLesson() ? page(ARROWS[key]) : () => player.step(ARROWS[key]);
  }
  return null;
}

function showMode() {
  document.body.classList.toggle("presenting", isOn("present"));
  document.body.classList.toggle("embedded", isOn("embed"));
  const wantsAll = byId("all-controls").getAttribute("aria-pressed") === "true";
  document.body.classList.toggle("docked", isOn("present") ? !wantsAll : isOn("embed"));
  setText(byId("present"), isOn("present") ? "Leave" : "Present");
  refreshLook();
}

export function startPresenting() {
  byId("present").addEventListener("click", ({ target }) => {
    setPresenting(!isOn("present"));
    if (isOn("present")) target.blur(); // so that Space plays
  });
  byId("all-controls").addEventListener("click", ({ target }) => {
    target.setAttribute("aria-pressed", target.getAttribute("aria-pressed") === "false");
    showMode();
  });
  document.addEventListener("fullscreenchange", () => {
    if (!document.fullscreenElement) setPresenting(false);
  });
  document.addEventListener("keydown", (event) => {
    const action = !(event.ctrlKey || event.metaKey || event.altKey) && actionFor(event);
    if (!action) return;
    event.preventDefault();
    action();
  });
  // The size of the type follows the window's.
  window.addEventListener("resize", debounced(refreshLook, 150));
  changed.on((keys) => {
    if (keys.has("present") || keys.has("embed")) showMode();
  });
}
