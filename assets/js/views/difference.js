// The two special cases less the general model, with the area between the curves.

import { byId, config, element, format, MODELS, setText } from "../base/page.js";
import { unitsOf } from "../base/units.js";
import { player } from "../data/player.js";
import { changed } from "../data/state.js";
import { keyEntry, lineOf, modelSwatch } from "../drawing/look.js";
import { draw, lineTrace, margins, roundUp, sizeOf, summarise, thinned } from "../drawing/plot.js";
import { fullName, shownModels } from "./models.js";

const SPECIAL = ["velocity", "density"];
const ROUNDING = 1e-10;
const sizes = Object.fromEntries(SPECIAL.map((model) => [model, element("span", "figure")]));

let reach = 0;
let keyOutline;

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

function showKey(models, units, { show, coincidence }) {
  // The area under a density is a number of vehicles.
  const unit =
    show === "density" ? "vehicles" : `${units.symbol(show)} × ${units.symbol("length")}`;
  const entry = (model) =>
    keyEntry(modelSwatch(model), `${fullName(model)}, area`, sizes[model], units.real ? unit : "");
  const outline = JSON.stringify([models, units.real && unit]);
  if (outline !== keyOutline) byId("l1").replaceChildren(...models.map(entry));
  keyOutline = outline;
  setText(byId("coincidence"), coincidence);
  byId("coincidence").hidden = !coincidence || shownModels().length < MODELS.length;
}

export function drawDifference(picture, xRange, onlyTimeMoved) {
  const models = SPECIAL.filter((model) => shownModels().includes(model));
  const units = unitsOf(picture.scenario);
  const { show } = picture;
  if (!onlyTimeMoved) {
    byId("difference").hidden = !models.length;
    showKey(models, units, picture);
  }
  if (!models.length) return;
  const target = byId("plot-difference");
  const position = player.positionIn(picture.scenario);
  const general = picture.curve("general", position);
  const traces = models.map((model) => {
    const gap = picture.curve(model, position).slice();
    const coincides = picture.series[model].widest_gap < ROUNDING;
    for (let cell = 0; cell < gap.length; cell++)
      gap[cell] = coincides ? 0 : gap[cell] - general[cell];
    const points = thinned(picture.grid, gap, xRange, sizeOf(target).width / 2);
    return lineTrace(
      config.styles[model].label,
      units.points(points, "length", show),
      lineOf(model),
    );
  });
  const range = units.range(show, holdRange(picture));
  const tick = Number((reach * units.factor(show)).toPrecision(2));
  draw(target, traces, {
    x: { range: units.range("length", xRange) },
    y: { title: units.symbol(show), range, zeroline: true, tickvals: [-tick, 0, tick] },
    margin: { ...margins(), b: margins({ titled: false }).b },
  });
  const area =
    show === "density" ? units.factor("count") : units.factor(show) * units.factor("length");
  for (const model of models) {
    const { l1 } = picture.series[model];
    const size = l1[Math.min(Math.round(position), l1.length - 1)];
    setText(sizes[model], size < ROUNDING ? "0" : format(size * area));
  }
  if (!player.playing) {
    const parts = models.map(
      (model) => `${sizes[model].textContent} for ${config.styles[model].label}`,
    );
    summarise(
      target,
      `The area between each curve and the general model's is ${parts.join(" and ")}.`,
    );
  }
}
