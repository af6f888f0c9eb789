// The key `units`: its system, and the boxes for what 1 stands for.

import { byId, config, setText } from "../base/page.js";
import { bareNumber, kindOf, rounded, scaleIn, shownUnit, splitQuantity } from "../base/units.js";
import { inModelUnits, inQuantities, stateUnits } from "../data/quantities.js";
import { changed, state, structured, update } from "../data/state.js";

const OBJECT_KEYS = ["lights", "zones", "ramps"];

const mapValues = (table, change) =>
  Object.fromEntries(Object.entries(table ?? {}).map(([key, value]) => [key, change(value, key)]));

/** The keys that `change(value, key)` alters, among the scenario's own and its objects'. */
function converted(change) {
  const plain = Object.keys(state.scenario)
    .filter((key) => kindOf(key) && typeof state.scenario[key] === "string")
    .map((key) => [key, change(state.scenario[key], key)]);
  const objects = OBJECT_KEYS.filter((key) => structured(key).length).map((key) => [
    key,
    structured(key).map((entry) => mapValues(entry, change)),
  ]);
  return Object.fromEntries([...plain, ...objects]);
}

/** A limit of 20 km/h and a red of 30 s stay so when the free speed or the jam density changes. */
const keptAsShown = () =>
  converted((value, key) => (kindOf(key) === "length" ? value : inQuantities(value, key)));

function dropUnits() {
  const units = stateUnits();
  const bare = (part) => (splitQuantity(part) ? rounded(units.number(part)) : part);
  const parameters = mapValues(structured("parameters"), (entry) =>
    Array.isArray(entry) ? entry.map(bare) : bare(entry),
  );
  const { initial } = state.scenario;
  const points = Array.isArray(initial) ? { initial: initial.map((row) => row.map(bare)) } : {};
  const scenario = units.real ? { ...converted(inModelUnits), ...points, parameters } : {};
  const screen = units.real ? { counter: bare(state.screen.counter), values: "" } : {};
  update({ scenario: { ...scenario, units: {} }, screen });
}

/** "" is none. */
export function chooseSystem(system) {
  if (!system) return dropUnits();
  const units = { ...config.newRoad.scenario.units, ...structured("units"), system };
  update({ scenario: { units } });
}

/** Runs the box for the length, the speed or the density. `alongside(units)` gives other changes. */
export function scaleBox(kind, alongside = () => ({})) {
  const box = byId(`units-${kind}`);
  const unit = () => shownUnit(kind, structured("units").system);
  changed.on((keys) => {
    if (!keys.has("units")) return;
    const amount = scaleIn(structured("units"), kind) / unit().size;
    box.value = Number.isFinite(amount) ? rounded(amount, 6) : (structured("units")[kind] ?? "");
    setText(box.previousElementSibling, unit().symbol);
  });
  box.addEventListener("change", () => {
    const amount = bareNumber(box.value);
    const value = Number.isFinite(amount) ? `${amount} ${unit().symbol}` : box.value;
    const units = { ...structured("units"), [kind]: value };
    const kept = kind === "length" || !stateUnits().real ? {} : keptAsShown();
    update({ scenario: { ...kept, ...alongside(units), units } });
  });
}
