// The numbers of one object as a small form, for the sidebar and for the road itself.

import { reported } from "../../base/messages.js";
import { all, element, setText } from "../../base/page.js";
import { bareNumber, kindOf, rounded } from "../../base/units.js";
import { feed } from "../../data/feed.js";
import {
  numberUnlessFormula,
  shownIn,
  stateUnits,
  takesUnit,
  typedAs,
} from "../../data/quantities.js";
import { changed } from "../../data/state.js";
import {
  changesRoad,
  edit,
  fieldsOf,
  fieldText,
  KINDS,
  LABELS,
  listOf,
  nameOf,
  remove,
  workedOut,
} from "./objects.js";

// By an object's last field.
const MEANINGS = {
  offset: "A red phase starts at the offset.",
  limit: "Drivers slow down as it comes into view.",
  flow: "An on-ramp. This flow joins, as far as there is room.",
  share: "An exit. This share of the passing traffic leaves.",
  rate: "Traffic joins at this rate times the room left, or below 0 leaves at it times the density.",
  x: "Counts what passes, and the flow.",
};
// A share is held as a fraction, and shown in per cent.
const scaled = (text, by) =>
  Number.isFinite(bareNumber(text)) ? rounded(by * bareNumber(text)) : text;

function boxText(field, value = "") {
  if (field === "share") return String(scaled(value, 100));
  return shownIn(value, field);
}

function typedValue(field, text) {
  if (field === "share") return scaled(text.replace(/\s*%\s*$/, ""), 0.01);
  return scaled(typedAs(text, field), 1);
}

function showUnit(box) {
  const symbol = box.name === "share" ? "%" : stateUnits().symbol(kindOf(box.name));
  box.previousElementSibling.classList.remove("result");
  setText(box.previousElementSibling, takesUnit(box.value) ? symbol : "");
}

let causes = [];

function fill(card) {
  const { kind } = card.dataset;
  const index = Number(card.dataset.index);
  const entry = listOf(kind)[index];
  if (!entry) return;
  const cause = causes.find(({ message }) =>
    new RegExp(`^${nameOf(kind, index)}\\b`).test(message),
  );
  for (const box of card.querySelectorAll("input")) {
    const text = boxText(box.name, entry[box.name]);
    // What is being typed outlasts a picture that arrives meanwhile.
    if (box.defaultValue !== text) box.value = box.defaultValue = text;
    if (!text || Number.isFinite(numberUnlessFormula(entry[box.name]))) {
      showUnit(box);
      continue;
    }
    box.previousElementSibling.classList.add("result");
    setText(
      box.previousElementSibling,
      `= ${fieldText(box.name, workedOut(kind, index)[box.name])}`,
    );
  }
  const problem = card.querySelector(".problem");
  problem.hidden = !cause;
  setText(problem, cause?.message ?? "");
}

function field(kind, index, name) {
  const box = Object.assign(element("input"), { type: "text", name, autocomplete: "off" });
  box.addEventListener("change", () => edit(kind, index, { [name]: typedValue(name, box.value) }));
  return element("label", "", `${LABELS[name]} `, element("small"), box);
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
  const names = fieldsOf(kind, listOf(kind)[index]);
  const fields = names.map((key) => field(kind, index, key));
  const card = element(
    "div",
    "object-card",
    element("strong", "", name),
    away,
    element("div", "object-fields", ...fields),
    element("p", "meaning", MEANINGS[names.at(-1)]),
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
