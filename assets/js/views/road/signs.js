// The signs beside a road, and the grips at the ends of zones and ramps. Each is a slider.

import { report } from "../../base/messages.js";
import { byId, config, element, format, MODELS, setText } from "../../base/page.js";
import { numberUnlessFormula, stateUnits } from "../../data/quantities.js";
import { changed, state, update } from "../../data/state.js";
import { look } from "../../drawing/look.js";
import {
  describe,
  edit,
  listOf,
  nameOf,
  placeStep,
  placesOf,
  remove,
  roleOf,
  shifted,
  workedOut,
} from "./objects.js";
import { focusRoad, openAdding, openCard } from "./popup.js";

const CLICK_PIXELS = 4;
const STEPS = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, Home: -1e6, End: 1e6 };
const FACES = { entrance: "↘", exit: "↗", counter: "#" };

function placeUnder(canvas, { clientX, clientY }) {
  const { left, top } = canvas.getBoundingClientRect();
  return canvas.track.placeAt(clientX - left, clientY - top);
}

/** A move would overwrite a formula. */
function isMovable({ kind, index }, places) {
  const formula = places
    .map((place) => listOf(kind)[index][place])
    .find((x) => Number.isNaN(numberUnlessFormula(x)));
  const text = `${nameOf(kind, index)} is placed by the formula ${formula}. Move its slider, or edit it.`;
  report("sign", formula && { text, level: "note" });
  return !formula;
}

function watchPointer(handle, canvas, { kind, index }, places) {
  let grip = null;
  handle.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    handle.setPointerCapture(event.pointerId);
    const x = placeUnder(canvas, event);
    grip = { event, x, object: workedOut(kind, index), hasMoved: false };
  });
  handle.addEventListener("pointermove", (event) => {
    if (!grip) return;
    const pixels = Math.hypot(
      event.clientX - grip.event.clientX,
      event.clientY - grip.event.clientY,
    );
    grip.hasMoved ||= pixels > CLICK_PIXELS;
    if (!grip.hasMoved || !isMovable(grip.object, places)) return;
    edit(kind, index, shifted(grip.object, places, placeUnder(canvas, event) - grip.x), kind);
  });
  handle.addEventListener("lostpointercapture", () => {
    handle.wasDragged = grip?.hasMoved;
    grip = null;
    if (state.dragging) update({ dragging: false });
  });
  handle.addEventListener("click", () => {
    if (!(handle.wasDragged || grip?.hasMoved)) openCard(kind, index, handle);
    handle.wasDragged = false;
  });
}

function watchKeys(handle, { kind, index }, places) {
  handle.addEventListener("keydown", (event) => {
    const { key } = event;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (key === "Enter" || key === " ") {
      openCard(kind, index, handle);
    } else if (key === "Delete" || key === "Backspace") {
      remove(kind, index);
      focusRoad();
    } else if (key in STEPS) {
      const distance = STEPS[key] * (event.shiftKey ? 10 : 1) * placeStep();
      const object = workedOut(kind, index);
      if (isMovable(object, places)) edit(kind, index, shifted(object, places, distance));
    } else return;
    event.preventDefault();
    event.stopPropagation();
  });
}

/** The object's sign, which moves it whole, then its grips. */
function handlesFor(object, canvas, isLead) {
  const { kind, index } = object;
  const whole = placesOf(kind);
  const parts = whole.length > 1 ? [whole, ...whole.map((place) => [place])] : [whole];
  return parts.map((places) => {
    const handle = element("div", places === whole ? "sign" : "grip");
    Object.assign(handle.dataset, { kind, index });
    handle.places = places;
    watchPointer(handle, canvas, object, places);
    if (!isLead) return handle;
    watchKeys(handle, object, places);
    handle.tabIndex = 0;
    handle.setAttribute("role", "slider");
    handle.setAttribute(
      "aria-label",
      `${nameOf(kind, index)}${places === whole ? "" : `, its ${places}`}`,
    );
    handle.setAttribute("aria-describedby", "sign-keys");
    return handle;
  });
}

function place(handle, object, track) {
  const { from, to, breadth } = track;
  const isSign = handle.classList.contains("sign");
  const [first, last] = [object[handle.places[0]], object[handle.places.at(-1)]];
  const x = (Math.max(first, from) + Math.min(last, to)) / 2;
  const { left, top, angle } = track.at(x, isSign ? breadth / 2 + 0.95 * look.fontSize : 0);
  handle.hidden = last < from || first > to;
  handle.style.translate = `calc(${left}px - 50%) calc(${top}px - 50%)`;
  handle.style.rotate = isSign ? "" : `${angle}rad`;
  handle.title = `${nameOf(object.kind, object.index)}: ${describe(object)}. Drag to move, click to edit.`;
  const { factor } = stateUnits();
  const limit = format(
    object.limit * factor("speed"),
    object.limit * factor("speed") < 100 ? 2 : 3,
  );
  if (isSign) setText(handle, object.kind === "zones" ? limit : (FACES[roleOf(object, 0)] ?? ""));
  if (!handle.hasAttribute("role")) return;
  for (const [name, value] of Object.entries({ min: from, max: to, now: x })) {
    handle.setAttribute(`aria-value${name}`, value * factor("length"));
  }
  handle.setAttribute("aria-valuetext", describe(object));
}

function isCrowded(object, objects, { from, to, pixels }) {
  const apart = ({ x, start, end }) =>
    (Math.abs((x ?? (start + end) / 2) - object.x) * pixels) / (to - from);
  return objects.some((other) => other !== object && apart(other) < look.fontSize);
}

/** Only the lead road's signs are stops for the keyboard. */
export function showSigns(model, objects, { track, t, isLead, onlyTimeMoved }) {
  const layer = byId(`signs-${model}`);
  const outline = JSON.stringify([isLead, objects.map(({ kind, index }) => [kind, index])]);
  const isRebuilt = layer.outline !== outline;
  if (isRebuilt) {
    const groups = objects.map((object) => handlesFor(object, byId(`cars-${model}`), isLead));
    Object.assign(layer, { outline, groups });
    layer.replaceChildren(...groups.flat());
    layer.setAttribute("aria-hidden", !isLead);
  }
  objects.forEach((object, number) => {
    const role = roleOf(object, t);
    for (const handle of layer.groups[number]) {
      if (isRebuilt || !onlyTimeMoved) {
        place(handle, object, track);
        handle.classList.toggle(
          "beside",
          object.kind === "counter" && isCrowded(object, objects, track),
        );
      }
      if (handle.dataset.role === role) continue;
      handle.dataset.role = role;
      handle.style.setProperty("--colour", config.roadColours[role]);
    }
  });
}

export function startSigns() {
  changed.on(() => report("sign"));
  for (const model of MODELS) {
    const [road, canvas] = [byId(`road-${model}`), byId(`cars-${model}`)];
    for (const name of ["dblclick", "contextmenu"]) {
      road.addEventListener(name, (event) => {
        if (!canvas.track) return;
        event.preventDefault();
        openAdding(road, placeUnder(canvas, event), event.clientX);
      });
    }
    road.addEventListener("keydown", (event) => {
      if (!["+", "Insert"].includes(event.key) || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      openAdding(road);
    });
  }
}
