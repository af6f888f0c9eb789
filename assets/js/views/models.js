// Which models are drawn. A click on a model's name hides or shows it.

import { report } from "../base/messages.js";
import { all, config, MODELS } from "../base/page.js";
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

function toggle(model) {
  const shown = shownModels();
  const hidden = MODELS.filter((other) => shown.includes(other) === (other === model));
  if (hidden.length < MODELS.length) update({ screen: { hide: hidden.join() } });
  else report("models", { text: "One model always stays. Show another first.", level: "note" });
}

function showChoice() {
  const shown = shownModels();
  for (const name of all(".model-name")) {
    const isShown = shown.includes(name.dataset.model);
    name.setAttribute("aria-pressed", isShown);
    name.closest(".panel").classList.toggle("put-away", !isShown);
  }
  const columns = MODELS.map((model) => (shown.includes(model) ? "minmax(0, 1fr)" : "auto"));
  for (const panels of all(".panels")) panels.style.setProperty("--columns", columns.join(" "));
}

export function startModels() {
  for (const name of all(".model-name")) {
    name.addEventListener("click", () => toggle(name.dataset.model));
  }
  changed.on((keys) => {
    report("models");
    if (keys.has("hide")) showChoice();
  });
}
