// What the user has asked for. Values are kept as typed, even bad ones: the server judges them.

import { config, signal } from "../base/page.js";

/** Lists and tables are held as JSON, as in a link; only the initial density's points are not. */
function asText(key, value) {
  if (typeof value !== "object") return String(value);
  return key === "initial" ? value : JSON.stringify(value);
}
const texts = (values) =>
  Object.fromEntries(Object.entries(values).map(([key, value]) => [key, asText(key, value)]));

export const defaults = {
  scenario: texts(config.defaults.scenario),
  screen: config.defaults.screen,
};
export const state = {
  scenario: { ...defaults.scenario },
  screen: { ...defaults.screen },
  dragging: false,
};

/** Emits the set of changed keys. It holds "scenario" too if any scenario key changed. */
export const changed = signal();
/** Emits before the whole screen is replaced, so that Back can return to it. */
export const leaving = signal();

export const isOn = (key) => ["1", "true"].includes(state.screen[key]);

/** A scenario key that holds a list or a table. Text that is neither reads as the default. */
export function structured(key) {
  const usual = config.defaults.scenario[key];
  try {
    const value = JSON.parse(state.scenario[key]);
    if (value?.constructor === usual.constructor) return value;
  } catch {
    // The server names the fault.
  }
  return structuredClone(usual);
}

export function update({ scenario = {}, screen = {}, dragging = state.dragging }) {
  const keys = new Set(dragging === state.dragging ? [] : ["dragging"]);
  state.dragging = dragging;
  for (const [part, values] of Object.entries({ scenario, screen })) {
    for (const [key, value] of Object.entries(texts(values))) {
      if (state[part][key] !== value) keys.add(key).add(part);
      state[part][key] = value;
    }
  }
  // An unknown key from a link has no control to mend it, so the next edit drops it.
  if (keys.has("scenario")) {
    for (const key of Object.keys(state.scenario)) {
      if (!Object.hasOwn(defaults.scenario, key)) delete state.scenario[key];
    }
  }
  if (keys.size) changed.emit(keys);
}

/** Set everything at once; a key left out gets its default. */
export function restore({ scenario = {}, screen = {} }) {
  state.scenario = { ...defaults.scenario, ...texts(scenario) };
  state.screen = { ...defaults.screen, ...texts(screen) };
  const keys = [...Object.keys(state.scenario), ...Object.keys(state.screen)];
  changed.emit(new Set([...keys, "scenario", "screen", "everything"]));
}

/** How the page is being used, which outlasts any scenario. */
export function modes() {
  const { present, embed, speed, loop } = state.screen;
  return { present, embed, speed, loop };
}

/** Go to an example, a file or a lesson's step, staying in present or embed mode. */
export function open({ scenario, screen = {} }) {
  leaving.emit();
  restore({ scenario, screen: { ...narrowScreenStart(), ...modes(), ...screen } });
}

/** On a phone one panel leaves room for the sliders. */
export const narrowScreenStart = () => (window.innerWidth < 700 ? { overlay: "1" } : {});

export const nonDefault = (part) =>
  Object.fromEntries(
    Object.entries(state[part]).filter(([key, value]) => value !== defaults[part][key]),
  );
