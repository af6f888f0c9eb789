// Errors and warnings: in the message line, and beside the control that caused them.

import { all, byId, config, element, signal } from "./page.js";

const messages = new Map();
const LEVELS = ["error", "warning", "note"];
const NAMES = { ...config.symbols, v1: "V1", v2: "V2", initial: "initial density" };
let shown = "";

/** Emits all current messages, whenever they change. */
export const reported = signal();

/** Set, or with no message clear, what one source has to say. */
export function report(source, ...said) {
  messages.set(source, said.filter(Boolean));
  const distinct = new Map([...messages.values()].flat().map((message) => [message.text, message]));
  const current = [...distinct.values()];
  current.sort((one, other) => LEVELS.indexOf(one.level) - LEVELS.indexOf(other.level));
  // An action is told from another by its data, since a function has no JSON.
  if (JSON.stringify(current) === shown) return;
  shown = JSON.stringify(current);
  byId("message").replaceChildren(...banners(current));
  markCauses(current);
  reported.emit(current);
}

/** A message may offer a remedy: `action` is { label, run }. */
function banner({ text, level, action }) {
  if (!action) return element("p", level, text);
  const remedy = element("button", "", action.label);
  remedy.addEventListener("click", action.run);
  return element("p", level, text, remedy);
}

/** Several warnings fold into one banner, so that they leave room for the plots. */
function banners(current) {
  const folds = ({ level, action }) => level === "warning" && !action;
  const [first, ...rest] = current.filter(folds);
  if (!rest.length) return current.map(banner);
  const summary = element("summary", "", `${first.text} (${rest.length} more)`);
  const folded = element("details", "warning", summary, ...rest.map(banner));
  return [...current.filter((message) => !folds(message)).map(banner), folded];
}

/** Report a failed request. An aborted one is no failure. */
export function reportFailure(source, error) {
  if (error?.name === "AbortError") return;
  report(source, error && { text: failureText(error), level: "error", cause: error });
}

export function failureText({ key, message }) {
  if (!key) return message;
  const name = NAMES[key] && NAMES[key].toLowerCase() !== key ? `${key} (${NAMES[key]})` : key;
  return `${name}: ${message}`;
}

function markCauses(current) {
  for (const control of all("[data-key]")) {
    const { key } = control.dataset;
    const cause = current.find((message) => message.cause?.key === key)?.cause;
    const place = byId(`${key}-error`);
    place.hidden = !cause;
    control.setAttribute("aria-invalid", String(Boolean(cause)));
    place.replaceChildren(...(cause ? explanation(cause, control.value) : []));
    const fold = control.closest("details");
    const isSaidAbove = document.querySelector(`[data-also-key=${key}]`)?.offsetParent;
    if (cause && fold && !isSaidAbove) fold.open = true;
  }
}

function explanation({ message, position }, typed) {
  const words = message
    .replace(/ At character \d+: .*$/s, "")
    .replace(/^(is|has|must|varies) /, "This $1 ");
  const sentence = words[0].toUpperCase() + words.slice(1);
  if (position === null) return [sentence];
  const characters = [...typed];
  const part = (from, to) => characters.slice(Math.max(from, 0), to).join("");
  const mark = element("mark", "", part(position, position + 1) || " ");
  const pointer = element("code", "", part(position - 16, position), mark);
  pointer.append(part(position + 1, position + 12));
  return [pointer, sentence];
}
