// Which models are drawn. A click on a model's name hides it, and one button brings all back.

import { report } from "../base/messages.js";
import { all, byId, config, MODELS } from "../base/page.js";
import { changed, state, update } from "../data/state.js";

/** A link that hides them all hides none. */
export function shownModels() {
  const hidden = state.screen.hide.split(",").map((name) => name.trim());
  const shown = MODELS.filter((model) => !hidden.includes(model));
  return shown.length ? shown : MODELS;
}

/** The one that stands for all, where one is enough. */
export const leadModel = () => (shownModels().includes("general") ? "general" : shownModels()[0]);

/** Plain words, then the notation. */
export const fullName = (model) => `${config.plainNames[model]}, ${config.styles[model].label}`;

function hide(model) {
  const hidden = MODELS.filter((other) => other === model || !shownModels().includes(other));
  if (hidden.length === MODELS.length) {
    return report("models", { text: "One model always stays.", level: "note" });
  }
  update({ screen: { hide: hidden.join() } });
  byId("show-models").focus({ preventScroll: true });
}

function showAll() {
  update({ screen: { hide: "" } });
  all(".model-name")
    .find((name) => name.offsetParent)
    ?.focus({ preventScroll: true });
}

function showChoice() {
  const shown = shownModels();
  for (const panel of all("[data-panel]")) {
    panel.classList.toggle("put-away", !shown.includes(panel.dataset.panel));
  }
  for (const panels of all(".panels")) {
    panels.style.setProperty("--shown", shown.length);
    panels.classList.toggle("lone", shown.length === 1);
  }
  byId("show-models").hidden = shown.length === MODELS.length;
}

export function startModels() {
  for (const name of all(".model-name")) {
    name.addEventListener("click", () => hide(name.dataset.model));
  }
  byId("show-models").addEventListener("click", showAll);
  changed.on((keys) => {
    report("models");
    if (keys.has("hide")) showChoice();
  });
}
