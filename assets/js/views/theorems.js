// The panel on the theorems: their conditions, their promise, and what the run did.

import { byId, config, element } from "../base/page.js";
import { feed } from "../data/feed.js";

function outcome({ applies, observed }) {
  if (observed === null) return "says nothing here";
  if (applies) return observed ? "promised, and the run agrees" : "promised, but the run disagrees";
  return observed ? "not promised, but true here" : "not promised, and false here";
}

function theorem(byModel, index) {
  const { name, applies, conditions, promise, evidence } = byModel.general[index];
  const checks = Object.entries(conditions).map(([text, holds]) =>
    element("li", holds ? "good" : "bad", `${holds ? "✓" : "✗"} ${text}`),
  );
  const verdicts = Object.entries(byModel).map(([model, theorems]) =>
    element(
      "li",
      "",
      element("strong", "", config.styles[model].label),
      `: ${outcome(theorems[index])}`,
    ),
  );
  return element(
    "section",
    "theorem",
    element("h2", "", name),
    element("p", "", `It ${applies ? "applies" : "does not apply"} to the general model:`),
    element("ul", "", ...checks),
    element("p", "", applies ? "It promises: " : "It would promise: ", promise),
    element("p", "", evidence),
    element("ul", "", ...(byModel.general[index].observed === null ? [] : verdicts)),
  );
}

function showTheorems() {
  if (!byId("theorems-fold").open) return;
  const byModel = feed.picture?.facts?.theorems;
  const parts = byModel
    ? byModel.general.map((_, index) => theorem(byModel, index))
    : [element("p", "meaning", "Open Compare or Space–time to check a run.")];
  byId("theorems").replaceChildren(...parts);
}

export function startTheorems() {
  feed.arrived.on(showTheorems);
  byId("theorems-fold").addEventListener("toggle", showTheorems);
}
