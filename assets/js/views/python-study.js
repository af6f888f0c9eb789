// Runs a study that a Python callback draws, one step at a time. See nlcl_app/server/steps.py.

import { report } from "../base/messages.js";
import { byId, config } from "../base/page.js";
import { persistently, Refusal, Unreachable } from "../data/api.js";
import { changed, nonDefault, state, update } from "../data/state.js";
import { look } from "../drawing/look.js";
import { runStudy } from "./study.js";

const awaited = new Map(); // by the job's number: what takes its answer
let jobs = 0;

/** Dash has ended a job's callback. If the answer is an older job's, the request was lost. */
export function stepEnded(job, answer) {
  awaited.get(job.number)?.(answer?.number === job.number ? answer : null);
}

async function step(view, job, signal) {
  const number = ++jobs;
  const answer = await new Promise((resolve) => {
    awaited.set(number, resolve);
    signal.addEventListener("abort", resolve, { once: true });
    window.dash_clientside.set_props(`${view}-job`, { data: { ...job, number } });
  });
  awaited.delete(number);
  signal.throwIfAborted();
  if (!answer) throw new Unreachable();
  if (answer.error) throw new Refusal(answer);
  return answer;
}

/** Returns a function that ticks the choices given for each screen key. */
function startTickBoxes(view) {
  const groups = [...byId(`view-${view}`).querySelectorAll("[data-choices]")];
  const boxesOf = (group) => [...group.querySelectorAll("[data-choice]")];
  function tick(chosen) {
    for (const group of groups) {
      const key = group.dataset.choices;
      const choices = state.screen[key].match(/[\w-]+/g) ?? chosen[key];
      if (!choices) continue;
      for (const box of boxesOf(group)) box.checked = choices.includes(box.dataset.choice);
    }
  }
  for (const group of groups) {
    group.addEventListener("change", ({ target }) => {
      const ticked = boxesOf(group).filter(({ checked }) => checked);
      const choices = ticked.map(({ dataset }) => dataset.choice).join();
      if (choices) update({ screen: { [group.dataset.choices]: choices } });
      else target.checked = true; // one always stays
    });
  }
  changed.on(() => state.screen.view === view && tick({}));
  return tick;
}

export function startPythonStudy(view) {
  const tick = startTickBoxes(view);
  const inputs = () => ({
    scenario: nonDefault("scenario"),
    screen: Object.fromEntries(config.views[view].reads.map((key) => [key, state.screen[key]])),
    look,
  });
  const check = runStudy(view, inputs, async ({ signal, progress }) => {
    for (let answer = { steps: 0 }; !answer.done; ) {
      const job = { ...inputs(), steps: answer.steps };
      answer = await persistently(() => step(view, job, signal), signal);
      report(view, ...answer.warnings.map((text) => ({ text, level: "warning" })));
      tick(answer.chosen);
      progress(answer.share);
    }
  });
  look.changed.on(check);
}
