// Requests to the server. While it is busy or gone they say so, and keep trying.

import { report } from "../base/messages.js";
import { config } from "../base/page.js";

const GONE = "The server does not answer. The page keeps trying, and carries on when it is back.";
const BUSY = "The server is busy. Trying again…";
const GATEWAY_FAILURES = [502, 503, 504];
const waiting = new Map();

/** The server's answer to bad input. */
export class Refusal extends Error {
  constructor({ error, key = null, position = null, unknownName = null, busy = false }) {
    super(error);
    Object.assign(this, { key, position, unknownName, busy });
  }
}

export class Unreachable extends Error {}

/** A failure of the network, unlike an abort or a fault of ours, is worth another try. */
async function overNetwork(pending) {
  try {
    return await pending;
  } catch (error) {
    throw error.name === "AbortError" ? error : new Unreachable();
  }
}

async function post(route, body, signal) {
  const isFile = body instanceof ArrayBuffer;
  const response = await overNetwork(
    // In full: fetch refuses a relative address if the page's own holds a user name.
    fetch(location.origin + config.api + route, {
      method: "POST",
      headers: { "Content-Type": isFile ? "application/octet-stream" : "application/json" },
      body: isFile ? body : JSON.stringify(body),
      signal,
    }),
  );
  if (response.ok) return response;
  const answer = await response.json().catch(() => null);
  if (answer?.error) throw new Refusal(answer);
  if (GATEWAY_FAILURES.includes(response.status)) throw new Unreachable();
  throw new Refusal({ error: `The server refused the request (HTTP ${response.status}).` });
}

export async function persistently(attempt, signal) {
  const ticket = {};
  const note = (text) => {
    if (text) waiting.set(ticket, text);
    else waiting.delete(ticket);
    const [first] = waiting.values();
    report("connection", first && { text: first, level: "warning" });
    document.body.classList.toggle("offline", first === GONE);
  };
  try {
    for (let tries = 1; ; tries++) {
      signal?.throwIfAborted();
      try {
        return await attempt();
      } catch (error) {
        if (!(error instanceof Unreachable || error.busy)) throw error;
        // A single dropped connection, as when a worker restarts, is not worth a message.
        if (error.busy || tries > 1) note(error.busy ? BUSY : GONE);
      }
      // The random part keeps a class from coming back all at once.
      const delay = Math.min(100 * 2 ** tries, 1500) * (0.6 + 0.8 * Math.random());
      await new Promise((resume) => {
        setTimeout(resume, delay);
        signal?.addEventListener("abort", resume, { once: true });
      });
    }
  } finally {
    if (waiting.has(ticket)) note(null);
  }
}

/** The answer to a request, read as "json", "blob" or "arrayBuffer". */
export const ask = (route, body, kind, signal) =>
  persistently(async () => overNetwork((await post(route, body, signal))[kind]()), signal);

export async function fileBytes(file) {
  if (file.size > config.fileBytes) {
    const most = config.fileBytes / 1e6;
    throw new Refusal({ error: `The file is too large. The server takes up to ${most} MB.` });
  }
  return file.arrayBuffer();
}
