// The recording in use, and requests about it. Its file stays here: the server may forget it.

import { signal } from "../../base/page.js";
import { ask } from "../../data/api.js";
import { nonDefault, state } from "../../data/state.js";
import { unpack } from "../../data/unpack.js";

export const LAW_KEYS = ["v1", "v2", "kernel", "model", "compare"];
const VALUE_KEYS = ["epsilon", "alpha", "eta", "parameters", "units"];
export const EXAMPLE = { name: null, bytes: null, file: null, hints: {}, crop: {} };

/** `source` says what to read, and `traffic` is what the server made of it. */
export const recording = { source: EXAMPLE, traffic: null, changed: signal() };

export function useRecording(source, traffic) {
  Object.assign(recording, { source, traffic });
  recording.changed.emit();
}

async function send(route, wish, bytes, kind, signal) {
  const body = new Blob([JSON.stringify(wish), ...(bytes ? ["\n", bytes] : [])]);
  const answer = await ask(`measured/${route}`, await body.arrayBuffer(), kind, signal);
  return kind === "arrayBuffer" ? unpack(answer) : answer;
}

export const read = ({ bytes, hints, crop }, signal) =>
  send("read", { hints, crop }, bytes, "arrayBuffer", signal);

export async function askAbout(route, wish, signal, kind = "arrayBuffer") {
  const { bytes } = recording.source;
  try {
    return await send(route, wish, null, kind, signal);
  } catch (error) {
    if (error.key !== "recording") throw error;
    return send(route, wish, bytes, kind, signal);
  }
}

export function scenarioKeys(keys) {
  return Object.fromEntries(
    Object.entries(nonDefault("scenario")).filter(([key]) => keys.includes(key)),
  );
}

/** What a fit belongs to, wherever the sliders go. */
export function basis() {
  const { file, hints, crop } = recording.source;
  return { file, hints, crop, hold_out: state.screen.hold_out, scenario: scenarioKeys(LAW_KEYS) };
}

export const replayWish = () => ({
  ...basis(),
  scenario: scenarioKeys([...LAW_KEYS, ...VALUE_KEYS]),
  speed: state.screen.free_speed,
  jam_density: state.screen.jam,
});

export const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);
