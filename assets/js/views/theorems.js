// The panel on the theorems: their conditions, their promise, and what the run did.

import { byId, element } from "../base/page.js";
import { feed } from "../data/feed.js";
import { fullName } from "./models.js";

/** No condition fails, but one could not be decided. */
function isUndecided({ conditions }) {
  const answers = Object.values(conditions);
  return answers.includes(null) && !answers.includes(false);
}

function condition([text, holds]) {
  if (holds === null) return element("li", "", `? ${text}: could not tell`);
  return element("li", holds ? "good" : "bad", `${holds ? "✓" : "✗"} ${text}`);
}

function outcome(check) {
  const { applies, observed } = check;
  if (observed === null) return "says nothing here";
  if (isUndecided(check)) return `could not tell if promised; ${observed} here`;
  if (applies) return observed ? "promised, and the run agrees" : "promised, but the run disagrees";
  return observed ? "not promised, but true here" : "not promised, and false here";
}

function theorem(byModel, index) {
  const { name, applies, conditions, promise, evidence } = byModel.general[index];
  const verdict = isUndecided({ conditions })
    ? "We could not tell whether it applies"
    : `It ${applies ? "applies" : "does not apply"}`;
  const verdicts = Object.entries(byModel).map(([model, theorems]) =>
    element("li", "", element("strong", "", fullName(model)), `: ${outcome(theorems[index])}`),
  );
  return element(
    "section",
    "theorem",
    element("h2", "", name),
    element("p", "", `${verdict} to the general model:`),
    element("ul", "", ...Object.entries(conditions).map(condition)),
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
