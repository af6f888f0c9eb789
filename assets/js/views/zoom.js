// One zoom for all panels. It lives in the state, so it outlasts a new picture and goes in the link.

import { byId } from "../base/page.js";
import { unitsOf } from "../base/units.js";
import { feed } from "../data/feed.js";
import { changed, state, update } from "../data/state.js";

/** [x from, x to, y from, y to] in the scenario's own numbers, or null. */
export function currentZoom() {
  const zoom = state.screen.zoom.split(",").map(Number);
  const isSound = zoom.length === 4 && zoom.every(Number.isFinite);
  return isSound && zoom[0] < zoom[1] && zoom[2] < zoom[3] ? zoom : null;
}

// A finger on a plot scrolls the page.
export const zoomable = { dragmode: matchMedia("(pointer: fine)").matches && "zoom" };

const resetZoom = () => update({ screen: { zoom: "" } });
const watched = new WeakSet();

/** Call after drawing: Plotly gives an element its events with its first plot. */
export function watchZoom(target) {
  if (watched.has(target) || !target.on) return;
  watched.add(target);
  target.on("plotly_doubleclick", resetZoom);
  target.on("plotly_relayout", (change) => {
    if (!Object.keys(change).some((key) => key.includes(".range"))) return;
    const { factor } = unitsOf(feed.picture.scenario);
    const ends = [
      ...target.layout.xaxis.range.map((end) => end / factor("length")),
      ...target.layout.yaxis.range.map((end) => end / factor(feed.picture.show)),
    ];
    update({ screen: { zoom: ends.map((end) => Number(end.toPrecision(6))).join() } });
  });
}

export function startZoom() {
  byId("reset-zoom").addEventListener("click", resetZoom);
  changed.on((keys) => {
    if (keys.has("zoom")) byId("reset-zoom").hidden = !currentZoom();
  });
}
