// The Measured view: a recording beside its replay, their errors, and the fit.

import { report, reportFailure } from "../../base/messages.js";
import { byId, config, element, format, setText } from "../../base/page.js";
import { downloadWith } from "../../controls/downloads.js";
import { lendLength } from "../../controls/fields.js";
import { changed, open, state, structured, update } from "../../data/state.js";
import { margins, sizeOf } from "../../drawing/plot.js";
import { showTable } from "../study.js";
import { showOffer, startDialog } from "./dialog.js";
import {
  canFit,
  dropOutdatedFit,
  fit,
  isAsFitted,
  moveSlidersToFit,
  nameOf,
  showChoices,
  startFit,
} from "./fit.js";
import { amount, drawCurves, drawMaps, drawSeries, placeIndex, rangeOf } from "./maps.js";
import { askAbout, recording, replayWish } from "./recording.js";
import { followSliders, replay } from "./replay.js";

const SCALES = { free_speed: "speed", jam: "jam_density" };
const BASELINES = {
  local: "Same laws, no look-ahead",
  triangular: "Triangular law",
  diffusion: "Diffusion, no look-ahead",
  interpolation: "Straight line between the ends",
};
const INVITATION =
  "The replay knows only the first moment and the two ends. Move the sliders to match the " +
  "rest, or press Fit.";
const UNIFORM =
  "A replay takes a uniform road, so it leaves out the lights, speed limits and ramps.";

const outcome = () => (isAsFitted() ? fit.result : replay.shown);
const model = () => (state.scenario.model in config.styles ? state.scenario.model : "general");

function showSource() {
  const { source, traffic } = recording;
  const span = (axis) => format(axis.at(-1) - axis[0], 4);
  setText(byId("measured-name"), source.name ?? "A made-up recording");
  byId("measured-name").title = traffic.notes.join(" ");
  setText(byId("measured-extent"), `${span(traffic.x)} m of road, for ${span(traffic.t)} s`);
  showOffer("measured", traffic);
  const places = traffic.x.slice(1, -1).map((x) => new Option(`x = ${format(x, 5)} m`, x));
  byId("measured-place").replaceChildren(...places);
  const [, highest] = rangeOf(traffic.series.measured.y.values);
  Object.assign(byId("measured-jam"), { min: Math.ceil(highest / 4), max: Math.ceil(3 * highest) });
}

function showScales() {
  for (const [key, name] of Object.entries(SCALES)) {
    const text = state.screen[key] || String(replay.shown?.values[name] ?? "");
    const [slider, box] = [byId(`measured-${key}`), byId(`measured-${key}-box`)];
    if (state.dragging !== key) slider.value = text;
    if (box !== document.activeElement) box.value = text;
  }
}

function showErrors(shown) {
  const rows = [];
  if (!isAsFitted()) rows.push(["Model, at the sliders", shown, "model"]);
  if (fit.result) rows.push(["Model, fitted", fit.result, "model"]);
  for (const [name, label] of Object.entries(BASELINES))
    rows.push([label, fit.result ?? shown, name]);
  const column = (part) =>
    rows.map(([, source, name]) => {
      const error = source[part][name];
      return error === undefined ? "after Fit" : (error?.toFixed(3) ?? "–");
    });
  showTable("measured", {
    "Relative error": rows.map(([label]) => label),
    "Fitted part": column("training_error"),
    "Held out": column("error"),
  });
}

function showWords() {
  const verdict = byId("measured-verdict");
  const isPlain = Boolean(fit.title) || !fit.result;
  verdict.classList.toggle("found", !isPlain && isAsFitted());
  verdict.classList.toggle("failed", !isPlain && isAsFitted() && fit.result.failed);
  if (fit.title) setText(verdict, `${fit.title}…`);
  else if (!fit.result) setText(verdict, INVITATION);
  else if (isAsFitted()) setText(verdict, fit.result.verdict);
  else if (!verdict.querySelector("button")) {
    const back = element("button", "", "Back to the fit");
    back.addEventListener("click", moveSlidersToFit);
    verdict.replaceChildren("The sliders have left the fitted values. ", back);
  }
}

function showWarnings() {
  const isOpen = state.screen.view === "measured";
  const hasObjects = ["lights", "zones", "ramps"].some((key) => structured(key).length);
  const texts = isOpen ? [...(outcome()?.warnings ?? []), ...(hasObjects ? [UNIFORM] : [])] : [];
  // Undercounted ends have a banner of their own, with the button that crops them.
  const others = texts.filter((text) => text !== recording.traffic?.undercount?.warning);
  report("measured-warnings", ...others.map((text) => ({ text, level: "warning" })));
}

function paint() {
  const [{ traffic }, shown] = [recording, outcome()];
  const section = byId("view-measured");
  section.dataset.replay = isAsFitted() ? "exact" : replay.condition;
  const isBusy = fit.title || (!shown && replay.condition !== "stale");
  section.dataset.study = isBusy ? "running" : fit.result ? "done" : "idle";
  section.classList.toggle("unpredicted", !shown);
  byId("measured-fit").disabled = !canFit();
  byId("measured-open").disabled = !shown || replay.condition === "stale";
  byId("measured-firmness").hidden = !fit.result;
  showScales();
  showChoices();
  showWords();
  showWarnings();
  if (!traffic) return;
  byId("measured-place").selectedIndex = placeIndex(traffic) - 1;
  drawMaps(traffic, shown);
  if (!shown) return;
  drawSeries(traffic, { ...shown, model: model() });
  showErrors(shown);
  const values = Object.entries({ ...replay.shown?.values, ...shown.values });
  const words = values.map(([name, value]) => `${nameOf(name)} ${amount(name, value)}`);
  setText(byId("measured-values"), `Predicted with ${words.join(", ")}.`);
  if (fit.result && byId("measured-firmness").open) drawCurves(fit.result, model());
}

function startScales() {
  for (const key of Object.keys(SCALES)) {
    const [slider, box] = [byId(`measured-${key}`), byId(`measured-${key}-box`)];
    slider.addEventListener("input", () => {
      const dragging = slider.matches(":active") && key;
      update({ screen: { [key]: Number(Number(slider.value).toPrecision(3)) }, dragging });
    });
    box.addEventListener("change", () => update({ screen: { [key]: box.value.trim() } }));
  }
}

function startPlaces() {
  const choose = (place) => update({ screen: { place } });
  byId("measured-place").addEventListener("change", ({ target }) => choose(target.value));
  for (const map of byId("measured-maps").querySelectorAll(".plot")) {
    map.addEventListener("click", ({ clientX }) => {
      if (!recording.traffic) return;
      const [{ l, r }, { x }] = [margins(), recording.traffic];
      const part = (clientX - map.getBoundingClientRect().left - l) / (sizeOf(map).width - l - r);
      choose(Math.round(x[0] + part * (x.at(-1) - x[0])));
    });
  }
}

async function openAsScenario() {
  try {
    const scenario = await askAbout("scenario", replayWish(), undefined, "json");
    open({ scenario, screen: { view: "spacetime" } });
  } catch (error) {
    reportFailure("measured", error);
  }
}

function download({ subject, format, width, with_warnings }) {
  const wish = isAsFitted() ? fit.wish : replayWish();
  const options = { subject, format, width, with_warnings, place: state.screen.place };
  return askAbout("download", { ...wish, ...options }, undefined, "blob");
}

export function startMeasured(redraw) {
  startDialog();
  startFit();
  startScales();
  startPlaces();
  byId("measured-open").addEventListener("click", openAsScenario);
  byId("measured-firmness").addEventListener("toggle", redraw);
  for (const subject of ["measured", "measured-errors"]) downloadWith(subject, download);
  const redrawIfOpen = () => (state.screen.view === "measured" ? redraw() : showWarnings());
  changed.on((keys) => {
    followSliders();
    if (["view", "place", "vary"].some((key) => keys.has(key))) redrawIfOpen();
  });
  recording.changed.on(() => {
    showSource();
    dropOutdatedFit();
    followSliders();
    redrawIfOpen();
  });
  for (const event of [replay.arrived, fit.changed]) event.on(redrawIfOpen);
  for (const event of [replay.arrived, changed]) {
    event.on(() => lendLength((state.screen.view === "measured" && replay.shown?.length) || null));
  }
  return paint;
}
