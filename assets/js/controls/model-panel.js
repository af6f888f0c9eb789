// Each formula typeset as it was understood, and small plots of the model.

import { all, byId, format } from "../base/page.js";
import { feed } from "../data/feed.js";
import { lineOf, look } from "../drawing/look.js";
import {
  draw,
  lineTrace,
  margins,
  NO_HOVER,
  resized,
  roundUp,
  summarise,
} from "../drawing/plot.js";

const SKETCHES = { v1: "V1", v2: "V2", kernel: "The kernel", flux: "The flow" };

/** The server builds all markup from its own vocabulary and from numbers alone. */
function showMarkup(place, markup) {
  if (place.shownMarkup !== markup) place.innerHTML = markup;
  place.shownMarkup = markup;
}

function showFormulas({ typeset, equations }) {
  for (const place of all(".typeset")) {
    const markup = typeset[place.id.replace("-typeset", "")];
    showMarkup(place, markup ? `<math displaystyle="true">${markup}</math>` : "");
  }
  for (const place of all("[data-equation]")) showMarkup(place, equations[place.dataset.equation]);
}

/** Round limits that include 0. While they stay, a drag only has to move the curve. */
function limits(values) {
  const [low, high] = [Math.min(0, ...values), Math.max(0, ...values)];
  const [bottom, top] = [low && -roundUp(-low), high && roundUp(high)];
  const room = 0.05 * (top - bottom || 1);
  return [bottom - room, top + room];
}

function showSketches() {
  if (!byId("model-fold").open || !feed.picture) return;
  for (const [key, name] of Object.entries(SKETCHES)) {
    const { from, to, y } = feed.picture.sketches[key];
    const x = y.map((_, index) => from + ((to - from) * index) / (y.length - 1));
    const target = byId(`sketch-${key}`);
    draw(target, [lineTrace(name, { x, y }, lineOf("general"), NO_HOVER)], {
      x: { nticks: 4, range: from < to ? [from, to] : undefined },
      y: { nticks: 4, range: limits(y) },
      margin: margins({ titled: false }),
    });
    const ends = `${format(y[0])} at ${format(from)} to ${format(y.at(-1))} at ${format(to)}`;
    summarise(target, `${name} goes from ${ends}; its largest value is ${format(Math.max(...y))}.`);
  }
}

export function startModelPanel() {
  feed.arrived.on(showFormulas);
  for (const event of [feed.arrived, look.changed, resized]) event.on(showSketches);
  byId("model-fold").addEventListener("toggle", showSketches);
}
