// Fitting, as a series of short requests. Each brings back the state that the next one sends.

import { reportFailure } from "../../base/messages.js";
import { byId, config, element, setText, signal } from "../../base/page.js";
import { movedTo } from "../../controls/parameters.js";
import { asQuantity } from "../../data/quantities.js";
import { changed, state, structured, update } from "../../data/state.js";
import { askAbout, basis, replayWish, same } from "./recording.js";
import { replay } from "./replay.js";

const WORDS = { speed: "free speed", jam_density: "jam density" };
const USUAL = ["eta", "epsilon", "speed", "jam_density"];
const NONE = "none";
const DIGITS = { digits: 4 };

/** `result` came of `wish`, and put the sliders at `sliders`. `title` says what is going on. */
export const fit = { result: null, wish: null, sliders: null, title: "", changed: signal() };

let running = null;
let fittedBasis = null;

export const nameOf = (name) => WORDS[name] ?? config.symbols[name] ?? name;
export const isAsFitted = () => Boolean(fit.result) && same(fit.sliders, replayWish());

const choices = () => Object.keys(replay.shown?.values ?? {});

function varied() {
  const wanted = state.screen.vary ? state.screen.vary.split(",") : USUAL;
  return choices().filter((name) => wanted.includes(name));
}

export function showChoices() {
  const group = byId("measured-vary");
  if (!replay.shown) return;
  const boxes = () => [...group.querySelectorAll("input")];
  if (
    !same(
      choices(),
      boxes().map((box) => box.value),
    )
  ) {
    const labels = choices().map((name) => {
      const box = Object.assign(element("input"), { type: "checkbox", value: name });
      return element("label", "inline", box, nameOf(name));
    });
    group.replaceChildren(...labels);
  }
  for (const box of boxes()) box.checked = varied().includes(box.value);
}

/** What is not varied stays as the sliders have it; the rest must not part equal requests. */
function fitWish() {
  const { values, length } = replay.shown;
  const { speed: _, jam_density: __, ...wish } = replayWish();
  const vary = varied();
  const { speed, jam_density: density } = values;
  const isHeld = !(vary.includes("speed") && vary.includes("jam_density"));
  if (isHeld) wish.scenario.units = { length, speed, density };
  for (const name of ["eta", "epsilon", "alpha"])
    if (vary.includes(name)) delete wish.scenario[name];
  return { ...wish, vary };
}

export function moveSlidersToFit() {
  const [scenario, screen, parameters] = [{}, {}, structured("parameters")];
  const rounded = (value) => Number(value.toPrecision(4));
  for (const [name, value] of Object.entries(fit.result.values)) {
    if (name === "speed") screen.free_speed = rounded(value);
    else if (name === "jam_density") screen.jam = rounded(value);
    else if (name === "eta") scenario.eta = asQuantity(value / fit.result.length, "length", DIGITS);
    else if (name === "epsilon" || name === "alpha") scenario[name] = rounded(value);
    else scenario.parameters = Object.assign(parameters, { [name]: movedTo(name, value, 4) });
  }
  // What the fit held goes back too, if it was moved meanwhile.
  const { scenario: before, screen: scales } = fit.held;
  update({ scenario: { ...before, ...scenario }, screen: { ...scales, ...screen } });
  fit.sliders = replayWish();
  fit.changed.emit();
}

function show(title = "") {
  setText(byId("measured-fit"), title ? "Cancel" : "Fit");
  if (!title) byId("measured-progress").removeAttribute("value");
  fit.title = title;
  fit.changed.emit();
}

async function run() {
  const [wish, bar] = [fitWish(), byId("measured-progress")];
  const { epsilon, alpha, eta, parameters, units } = state.scenario;
  const { free_speed, jam } = state.screen;
  const held = {
    scenario: { epsilon, alpha, eta, parameters, units },
    screen: { free_speed, jam },
  };
  running = new AbortController();
  const { signal } = running;
  fittedBasis = basis();
  bar.value = 0;
  reportFailure("fit", null);
  show("Starting");
  try {
    let answer = {};
    while (!answer.verdict) {
      wish.state = answer.state;
      answer = await askAbout("fit", wish, signal);
      signal.throwIfAborted();
      bar.value = answer.fraction ?? 1;
      if (answer.title) show(answer.title);
    }
    running = null;
    Object.assign(fit, { result: answer, wish, held });
    moveSlidersToFit();
    show();
  } catch (error) {
    if (signal.aborted) return;
    running = null;
    reportFailure("fit", error);
    show();
  }
}

function cancel() {
  running?.abort();
  running = null;
  show();
}

export function dropOutdatedFit() {
  if (!fittedBasis || same(fittedBasis, basis())) return;
  [fit.result, fittedBasis] = [null, null];
  reportFailure("fit", null);
  cancel();
}

export function startFit() {
  byId("measured-fit").addEventListener("click", () => (running ? cancel() : run()));
  byId("measured-vary").addEventListener("change", ({ currentTarget: group }) => {
    const ticked = [...group.querySelectorAll(":checked")].map((box) => box.value);
    update({ screen: { vary: ticked.join() || NONE } });
  });
  changed.on((keys) => {
    dropOutdatedFit();
    if (keys.has("view") || keys.has("vary")) reportFailure("fit", null);
    if (running && state.screen.view !== "measured") cancel();
  });
}

export const canFit = () => Boolean(running) || ["draft", "exact"].includes(replay.condition);
