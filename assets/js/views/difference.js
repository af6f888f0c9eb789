// The two special cases less the general model, with the L1 size of each.

import { byId, config, element, format, setText } from "../base/page.js";
import { player } from "../data/player.js";
import { changed } from "../data/state.js";
import { keyEntry, lineOf, modelSwatch } from "../drawing/look.js";
import { draw, lineTrace, margins, roundUp, sizeOf, summarise, thinned } from "../drawing/plot.js";

const SPECIAL = ["velocity", "density"];
const ROUNDING = 1e-10;

let reach = 0;
let sizes = [];

changed.on((keys) => {
  if (keys.has("everything")) reach = 0;
});

/** The axis grows with the curves, but shrinks only once they would be hard to see. */
function holdRange(picture) {
  const widest = Math.min(Math.max(...SPECIAL.map((model) => picture.series[model].widest_gap)), 3);
  if (widest > ROUNDING && (widest > reach || (widest < reach / 6 && !picture.draft))) {
    reach = roundUp(Math.max(widest, 1e-4));
  }
  reach ||= 0.1;
  return [-1.05 * reach, 1.05 * reach];
}

export function drawDifference(picture, xRange, onlyTimeMoved) {
  const target = byId("plot-difference");
  const position = player.positionIn(picture.scenario);
  const general = picture.curve("general", position);
  const traces = SPECIAL.map((model) => {
    const gap = picture.curve(model, position).slice();
    const coincides = picture.series[model].widest_gap < ROUNDING;
    for (let cell = 0; cell < gap.length; cell++)
      gap[cell] = coincides ? 0 : gap[cell] - general[cell];
    const points = thinned(picture.grid, gap, xRange, sizeOf(target).width / 2);
    return lineTrace(config.styles[model].label, points, lineOf(model));
  });
  const range = holdRange(picture);
  draw(target, traces, {
    x: { range: [...xRange] },
    y: { range, zeroline: true, tickvals: [-reach, 0, reach] },
    margin: { ...margins(), b: margins({ titled: false }).b },
  });
  if (!sizes.length) {
    sizes = SPECIAL.map(() => element("span", "figure"));
    const entries = SPECIAL.map((model, index) =>
      keyEntry(modelSwatch(model), `${config.styles[model].label}, L¹ size`, sizes[index]),
    );
    byId("l1").replaceChildren(...entries);
  }
  if (!onlyTimeMoved) {
    setText(byId("coincidence"), picture.coincidence);
    byId("coincidence").hidden = !picture.coincidence;
  }
  SPECIAL.forEach((model, index) => {
    const { l1 } = picture.series[model];
    const size = l1[Math.min(Math.round(position), l1.length - 1)];
    setText(sizes[index], size < ROUNDING ? "0" : format(size));
  });
  if (!player.playing) {
    const parts = SPECIAL.map(
      (model, i) => `${sizes[i].textContent} for ${config.styles[model].label}`,
    );
    summarise(target, `The L1 difference from the general model is ${parts.join(" and ")}.`);
  }
}
