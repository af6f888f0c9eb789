// One line for a first visit to the bare address, until it is dismissed.

import { byId, config } from "../base/page.js";
import { player } from "../data/player.js";
import { leaving } from "../data/state.js";

const DISMISSED = "nlcl-start-here-dismissed";

const isBare = [...new URLSearchParams(location.search + location.hash).keys()].every((key) =>
  config.trackingKeys.some((start) => key.startsWith(start)),
);

/** A browser may forbid storage, and then every visit is a first one. */
function withStorage(use) {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}

function dismiss() {
  const line = byId("start-here");
  if (line.hidden) return;
  if (line.contains(document.activeElement)) byId("play").focus({ preventScroll: true });
  line.hidden = true;
  withStorage((storage) => storage.setItem(DISMISSED, "1"));
}

export function startHere(openFirstLesson) {
  byId("start-here").hidden = !isBare || Boolean(withStorage((kept) => kept.getItem(DISMISSED)));
  byId("start-close").addEventListener("click", dismiss);
  byId("start-play").addEventListener("click", () => {
    player.goToFrame(0);
    player.toggle();
  });
  byId("start-lesson").addEventListener("click", () => {
    openFirstLesson();
    byId("lesson-next").focus({ preventScroll: true });
  });
  // Its words are about the first picture, and would be wrong for an example or a lesson.
  leaving.on(dismiss);
}
