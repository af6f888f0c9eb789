// The short form of a real road: its length, free speed, jam density, demand and duration.

import { reported } from "../base/messages.js";
import { byId, clamp, format, setText } from "../base/page.js";
import { scaleIn, splitQuantity } from "../base/units.js";
import { feed } from "../data/feed.js";
import {
  asQuantity,
  inQuantities,
  numberOfKey,
  shownIn,
  stateUnits,
  takesUnit,
  typedAs,
} from "../data/quantities.js";
import { changed, state, structured, update } from "../data/state.js";
import { scaleBox } from "./scales.js";

// A grid with this many cells along the road, or for a free car to cross, answers in a second.
// A coarser one than the last two allow would be quick, but wrong.
const CELLS = { along: 600, crossed: 2000, fewest: 50, inSight: 3 };
const FRAMES = { secondsApart: 3, fewest: 100, most: 400 };
const ROUND_WIDTHS = [1, 2, 2.5, 5, 10];

const roadLength = () => numberOfKey("x_max") - numberOfKey("x_min");

/** In metres and seconds. */
function extent(units = structured("units")) {
  const [one, speed] = [scaleIn(units, "length"), scaleIn(units, "speed")];
  const duration = numberOfKey("t_end") * stateUnits().factor("time");
  return { length: roadLength() * one, duration, speed, sight: numberOfKey("eta") * one };
}

const cellWidthFor = ({ length, duration, speed, sight }) =>
  Math.min(
    Math.max(length / CELLS.along, (speed * duration) / CELLS.crossed),
    length / CELLS.fewest,
    sight / CELLS.inSight,
  );

const framesFor = ({ duration }) =>
  1 + clamp(Math.round(duration / FRAMES.secondsApart), FRAMES.fewest, FRAMES.most);

function roundWidth(metres) {
  const decade = 10 ** Math.floor(Math.log10(metres));
  const miss = (width) => Math.abs(Math.log((width * decade) / metres));
  return Number((ROUND_WIDTHS.toSorted((a, b) => miss(a) - miss(b))[0] * decade).toPrecision(3));
}

/** The grid follows the road, and stays as much finer or coarser than usual as it was. */
function gridFor(changes) {
  const before = extent();
  const after = { ...before, ...changes };
  const growth = cellWidthFor(after) / cellWidthFor(before);
  const width = numberOfKey("dx") * scaleIn(structured("units"), "length");
  if (!(growth > 0 && width > 0 && Number.isFinite(growth))) return {};
  const frames = Math.round(
    1 + ((numberOfKey("frames") - 1) * (framesFor(after) - 1)) / (framesFor(before) - 1),
  );
  return {
    ...(Math.abs(Math.log(growth)) > 0.3 && { dx: `${roundWidth(growth * width)} m` }),
    ...(frames >= 2 && { frames }),
  };
}

const inBaseUnits = (text, kind) => {
  const { amount, unit } = splitQuantity(text) ?? {};
  return unit?.kind === kind ? amount * unit.size : Number.NaN;
};

/** For each box: the key that it edits, its kind, what it shows, and the edit for a typed value. */
const FIELDS = {
  "road-length": {
    key: "x_max",
    kind: "length",
    value() {
      const { x_max: end } = state.scenario;
      const isEnd = numberOfKey("x_min") === 0 || !Number.isFinite(roadLength());
      return isEnd ? end : roadLength();
    },
    edit(typed) {
      const [start, length] = [numberOfKey("x_min"), inBaseUnits(typed, "length")];
      const end = start + stateUnits().number(typed);
      const isMoved = start && Number.isFinite(end + length);
      const x_max = isMoved ? asQuantity(end, "length", { like: typed }) : typed;
      return { x_max, ...gridFor({ length }) };
    },
  },
  "road-demand": {
    key: "upstream",
    kind: "flow",
    value() {
      const { upstream } = state.scenario;
      const isDensity = upstream === "initial" || Number.isFinite(stateUnits().number(upstream));
      const carried = feed.picture?.roadside?.demand;
      if (splitQuantity(upstream)?.unit.kind === "flow") return upstream;
      if (isDensity && Number.isFinite(carried)) return asQuantity(carried, "flow", { digits: 4 });
      return inQuantities(upstream, "upstream");
    },
    edit: (upstream) => ({ upstream }),
  },
  "road-duration": {
    key: "t_end",
    kind: "time",
    value: () => state.scenario.t_end,
    edit: (t_end) => ({ t_end, ...gridFor({ duration: inBaseUnits(t_end, "time") }) }),
  },
};

function showUnit(box, { kind }) {
  setText(box.previousElementSibling, takesUnit(box.value) ? stateUnits().symbol(kind) : "");
}

function showForm() {
  byId("road-form").hidden =
    !Object.keys(structured("units")).length || state.screen.view === "measured";
  byId("road-demand").closest("label").hidden = state.scenario.road !== "section";
  if (!stateUnits().real) return;
  for (const [id, field] of Object.entries(FIELDS)) {
    const [box, text] = [byId(id), shownIn(field.value(), field.key, field.kind)];
    // What is being typed outlasts a picture that arrives meanwhile.
    if (box.defaultValue !== text) box.value = box.defaultValue = text;
    showUnit(box, field);
  }
}

function showCapacity({ roadside, scenario }) {
  const units = stateUnits();
  const isKnown = units.real && Number.isFinite(roadside?.capacity) && scenario.units.speed;
  const flow = isKnown && format(roadside.capacity * units.factor("flow"), 4);
  setText(byId("road-capacity"), isKnown ? `Capacity ${flow} ${units.symbol("flow")}` : "");
}

function showProblem(messages) {
  const causes = messages.flatMap(({ cause }) => cause ?? []);
  const boxes = {
    ...Object.fromEntries(
      Object.entries(FIELDS).map(([id, { key }]) => [id, (c) => c.key === key]),
    ),
    "units-speed": ({ key, message }) => key === "units" && message.startsWith("speed:"),
    "units-density": ({ key, message }) => key === "units" && message.startsWith("density:"),
  };
  let words = "";
  for (const [id, isCause] of Object.entries(boxes)) {
    const cause = causes.find(isCause);
    byId(id).setAttribute("aria-invalid", Boolean(cause));
    const label = byId(id).closest("label").firstChild.textContent.trim();
    if (cause) words = `${label}: ${cause.message.replace(/^(speed|density): /, "")}`;
  }
  byId("road-form-error").hidden = !words;
  setText(byId("road-form-error"), words);
}

export function startRoadForm() {
  for (const [id, field] of Object.entries(FIELDS)) {
    const box = byId(id);
    box.dataset.alsoKey = field.key;
    box.addEventListener("input", () => showUnit(box, field));
    box.addEventListener("change", () => {
      update({ scenario: field.edit(typedAs(box.value, field.key, field.kind)) });
    });
  }
  scaleBox("speed", (units) => gridFor({ speed: scaleIn(units, "speed") }));
  scaleBox("density");
  changed.on((keys) => (keys.has("scenario") || keys.has("view")) && showForm());
  feed.arrived.on((picture) => {
    if (picture.draft) return;
    showForm();
    showCapacity(picture);
  });
  reported.on(showProblem);
}
