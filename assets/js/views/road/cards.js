// The numbers of one object as a small form, for the sidebar and for the road itself.

import { reported } from "../../base/messages.js";
import { all, element, setText } from "../../base/page.js";
import { feed } from "../../data/feed.js";
import { changed } from "../../data/state.js";
import {
  asNumber,
  changesRoad,
  edit,
  KINDS,
  listOf,
  nameOf,
  remove,
  stateUnits,
  tidy,
  workedOut,
} from "./objects.js";

const MEANINGS = {
  lights: "A red phase starts at the offset.",
  zones: "A speed limit.",
  ramps: "The rate is what would enter an empty road. Below 0, it is what would leave a full one.",
  counter: "Counts what passes, and the flow.",
};
let causes = [];

function fill(card) {
  const { kind } = card.dataset;
  const index = Number(card.dataset.index);
  const entry = listOf(kind)[index];
  if (!entry) return;
  const units = stateUnits();
  const cause = causes.find(({ message }) =>
    new RegExp(`^${nameOf(kind, index)}\\b`).test(message),
  );
  for (const box of card.querySelectorAll("input")) {
    const [, unit] = KINDS[kind].fields[box.name];
    const shown = asNumber(entry[box.name]) * units.factor(unit);
    const isFormula = Number.isNaN(shown);
    const text = isFormula ? String(entry[box.name] ?? "") : String(Number(shown.toPrecision(6)));
    // What is being typed outlasts a picture that arrives meanwhile.
    if (box.defaultValue !== text) box.value = box.defaultValue = text;
    const result = `= ${units.text(unit, workedOut(kind, index)[box.name], 4)}`;
    box.previousElementSibling.classList.toggle("result", isFormula);
    setText(box.previousElementSibling, isFormula ? result : units.symbol(unit));
  }
  const problem = card.querySelector(".problem");
  problem.hidden = !cause;
  setText(problem, cause?.message ?? "");
}

function field(kind, index, name) {
  const [label, unit] = KINDS[kind].fields[name];
  const box = Object.assign(element("input"), { type: "text", name, autocomplete: "off" });
  box.addEventListener("change", () => {
    const number = asNumber(box.value) / stateUnits().factor(unit);
    const value = Number.isFinite(number) ? tidy(number) : box.value;
    edit(kind, index, { [name]: value });
  });
  return element("label", "", `${label} `, element("small"), box);
}

/** `onRemove` finds the focus a place, since its button goes with the card. */
export function objectCard(kind, index, onRemove) {
  const name = nameOf(kind, index);
  const away = element("button", "", "Remove");
  away.setAttribute("aria-label", `Remove ${name}`);
  away.addEventListener("click", () => {
    remove(kind, index);
    onRemove();
  });
  const fields = Object.keys(KINDS[kind].fields).map((key) => field(kind, index, key));
  const card = element(
    "div",
    "object-card",
    element("strong", "", name),
    away,
    element("div", "object-fields", ...fields),
    element("p", "meaning", MEANINGS[kind]),
    element("p", "problem"),
  );
  Object.assign(card.dataset, { kind, index });
  card.setAttribute("role", "group");
  card.setAttribute("aria-label", name);
  fill(card);
  return card;
}

export function startCards() {
  const fillAll = () => all(".object-card").forEach(fill);
  changed.on((keys) => changesRoad(keys) && fillAll());
  feed.arrived.on(fillAll);
  reported.on((messages) => {
    causes = messages.flatMap(({ cause }) => (cause?.key in KINDS ? [cause] : []));
    fillAll();
  });
}
