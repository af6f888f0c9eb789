// The card that opens on the road: an object's numbers, or what can be added at a place.

import { all, byId, clamp, setText } from "../../base/page.js";
import { feed } from "../../data/feed.js";
import { stateUnits } from "../../data/quantities.js";
import { changed } from "../../data/state.js";
import { objectCard } from "./cards.js";
import { add, listOf } from "./objects.js";

const GAP = 8;
let opened = null; // { opener, place } for adding, { opener, kind, count } for editing

const signOf = (kind, index) =>
  all(`.sign[tabindex][data-kind=${kind}][data-index="${index}"]`).find(
    (sign) => sign.offsetParent,
  );
export const focusRoad = () => document.querySelector(".road[tabindex]")?.focus();

/** `before` is the share of the card's width that lies to the left of the place. */
function show(details, { left, top, bottom }, before = 0.5) {
  const popup = byId("road-popup");
  opened = details;
  byId("road-adding").hidden = Boolean(details.kind);
  popup.hidden = false;
  const { offsetWidth: width, offsetHeight: height } = popup;
  const fitsBelow = bottom + height + 2 * GAP < window.innerHeight;
  popup.style.left = `${clamp(left - before * width, GAP, window.innerWidth - width - GAP)}px`;
  popup.style.top = `${Math.max(fitsBelow ? bottom + GAP : top - height - GAP, GAP)}px`;
  popup.querySelector(details.kind ? "input" : "button").focus({ preventScroll: true });
}

function close({ refocus = false } = {}) {
  if (!opened) return;
  const { opener } = opened;
  opened = null;
  // Leaving a box first makes it hand in what was typed.
  if (byId("road-popup").contains(document.activeElement)) document.activeElement.blur();
  byId("road-popup").hidden = true;
  byId("road-editing").replaceChildren();
  if (refocus) opener.focus();
}

export function openCard(kind, index, opener) {
  close();
  byId("road-editing").replaceChildren(objectCard(kind, index, focusRoad));
  const { right, top } = opener.getBoundingClientRect();
  const { bottom } = opener.closest(".roadway").getBoundingClientRect();
  // Downstream of the sign, since the queue that an edit changes stands upstream.
  show({ opener, kind, count: listOf(kind).length }, { left: right + GAP, top, bottom }, 0);
}

/** With no place given, what is added finds a free one. */
export function openAdding(opener, place, left = opener.getBoundingClientRect().left) {
  close();
  const where =
    place === undefined ? "to the road" : `near x = ${stateUnits().text("length", place, 2)}`;
  setText(byId("road-adding-title"), `Add ${where}`);
  const { top, bottom } = opener.getBoundingClientRect();
  show({ opener, place }, { left, top, bottom });
}

function addFrom(button) {
  if (!feed.picture) return;
  const isOnRoad = byId("road-popup").contains(button);
  const [kind, index] = add(button.dataset.add, isOnRoad ? opened.place : undefined);
  close();
  const card = byId("objects").querySelector(`[data-kind=${kind}][data-index="${index}"]`);
  // Once it has been drawn. The short form would scroll out of sight on the way to the card.
  requestAnimationFrame(() => {
    const sign = signOf(kind, index);
    if (sign && isOnRoad) sign.focus();
    else if (sign && byId("road-form").contains(button)) openCard(kind, index, sign);
    else card.querySelector("input").focus();
  });
}

export function startPopup() {
  const popup = byId("road-popup");
  for (const button of all("[data-add]")) button.addEventListener("click", () => addFrom(button));
  byId("road-add").addEventListener("click", ({ target }) => openAdding(target));
  for (const event of ["pointerdown", "focusin"]) {
    document.addEventListener(event, ({ target }) => popup.contains(target) || close());
  }
  popup.addEventListener("keydown", (event) => {
    if (event.key !== "Escape") return;
    event.stopPropagation();
    close({ refocus: true });
  });
  changed.on((keys) => {
    const isGone = opened?.kind && listOf(opened.kind).length !== opened.count;
    if (isGone || keys.has("view")) close();
  });
}
