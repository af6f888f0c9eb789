// Walking through a lesson. Each step sets the whole dashboard.

import { report } from "../base/messages.js";
import { all, byId, clamp, config, setText } from "../base/page.js";
import { changed, open, state, update } from "../data/state.js";
import { SLIDERS } from "./sliders.js";
import { startHere } from "./start-here.js";

export const currentLesson = () => config.lessons.find(({ name }) => name === state.screen.lesson);

const stepNumber = ({ steps }) =>
  clamp(Math.round(Number(state.screen.step)) || 1, 1, steps.length);

function goTo(lesson, number) {
  const { scenario, screen } = lesson.steps[number - 1];
  open({ scenario, screen: { ...screen, lesson: lesson.name, step: number } });
}

/** The lesson and step that lie one step on or back, across the ends of lessons too. */
function neighbour(direction) {
  const lesson = currentLesson();
  const number = stepNumber(lesson) + direction;
  if (number >= 1 && number <= lesson.steps.length) return [lesson, number];
  const other = config.lessons[config.lessons.indexOf(lesson) + direction];
  return other && [other, direction > 0 ? 1 : other.steps.length];
}

function turnPage(direction) {
  const next = neighbour(direction);
  if (next) goTo(...next);
}

/** As turnPage, but the answer comes before the next lesson, for a lecturer with a clicker. */
export function advanceLesson(direction) {
  const unanswered = !byId("lesson-task").hidden && !byId("lesson-reveal").open;
  if (direction > 0 && unanswered) byId("lesson-reveal").open = true;
  else turnPage(direction);
}

function showLesson() {
  const lesson = currentLesson();
  const isMissing = state.screen.lesson && !lesson;
  const missing = `This server has no lesson called “${state.screen.lesson.slice(0, 60)}”.`;
  report("lesson", isMissing && { text: missing, level: "warning" });
  byId("lesson").hidden = !lesson;
  document.body.classList.toggle("in-lesson", Boolean(lesson));
  for (const key of SLIDERS) {
    byId(`${key}-control`).classList.toggle(
      "aside",
      Boolean(lesson) && !lesson.sliders.includes(key),
    );
  }
  if (!lesson) return;
  const number = stepNumber(lesson);
  const isLast = number === lesson.steps.length;
  for (const key of ["question", "text", "try", "answer"])
    setText(byId(`lesson-${key}`), lesson[key]);
  setText(byId("lesson-title"), `${config.lessons.indexOf(lesson) + 1}. ${lesson.title}`);
  setText(byId("lesson-step"), lesson.steps[number - 1].text);
  setText(byId("lesson-place"), `${number} of ${lesson.steps.length}`);
  setText(byId("lesson-next"), isLast ? "Next lesson" : "Next");
  byId("lesson-text").hidden = number > 1;
  byId("lesson-task").hidden = !isLast;
  byId("lesson-reveal").open = false;
  byId("lesson-back").disabled = !neighbour(-1);
  byId("lesson-next").disabled = !neighbour(1);
}

export function startLessons() {
  for (const entry of all("[data-lesson]")) {
    const lesson = config.lessons.find(({ name }) => name === entry.dataset.lesson);
    entry.addEventListener("click", () => goTo(lesson, 1));
  }
  startHere(() => goTo(config.lessons[0], 1));
  byId("lesson-back").addEventListener("click", () => turnPage(-1));
  byId("lesson-next").addEventListener("click", () => turnPage(1));
  byId("lesson-close").addEventListener("click", () => update({ screen: { lesson: "", step: 1 } }));
  changed.on((keys) => {
    if (keys.has("lesson") || keys.has("step")) showLesson();
  });
}
