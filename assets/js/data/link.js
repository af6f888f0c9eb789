// The address bar always holds the screen. nlcl_core/scenario/links.py reads the same format.

import { reportFailure } from "../base/messages.js";
import { config, debounced } from "../base/page.js";
import { keepAddress, writeAddress } from "./address.js";
import { ask } from "./api.js";
import {
  changed,
  defaults,
  leaving,
  narrowScreenStart,
  nonDefault,
  restore,
  state,
} from "./state.js";

export function currentLink(screen = {}) {
  const { initial, ...others } = nonDefault("scenario");
  const isTable = Array.isArray(initial);
  const values = { ...others, ...(initial === undefined || isTable ? {} : { initial }) };
  // A lesson's link without a version means the step as written, not the default scenario.
  if (state.screen.lesson) values.version = state.scenario.version;
  const shown = Object.entries({ ...state.screen, ...screen }).filter(
    ([key, value]) =>
      value !== { ...defaults.screen, ...narrowScreenStart() }[key] ||
      value !== defaults.screen[key],
  );
  const query = String(new URLSearchParams([...Object.entries(values), ...shown]));
  const isLong = query.length > config.longestQuery;
  const fragment = [isLong && query, isTable && `points=${initial.join(";")}`].filter(Boolean);
  const link = new URL(location.pathname, location.origin);
  link.search = isLong ? "" : query;
  link.hash = fragment.join("&");
  return link.href;
}

function readLink() {
  const pairs = [location.search, location.hash].flatMap((part) => [
    ...new URLSearchParams(part.slice(1)),
  ]);
  const scenario = Object.create(null);
  const screen = {};
  for (const [key, value] of pairs) {
    if (Object.hasOwn(defaults.screen, key)) screen[key] = value;
    else if (key === "points") scenario.initial = readPoints(value);
    else if (!config.trackingKeys.some((start) => key.startsWith(start))) scenario[key] = value;
  }
  return { scenario, screen };
}

let visits = 0;

/** The server reads a link to a lesson, unless the page wrote it, and so gave it a version. */
async function openLink() {
  const visit = ++visits;
  let [link, refusal] = [readLink(), null];
  const isLesson = config.lessons.some(({ name }) => name === link.screen.lesson);
  try {
    const text = new TextEncoder().encode(location.search + location.hash).buffer;
    if (isLesson && !("version" in link.scenario)) link = await ask("lesson-link", text, "json");
  } catch (error) {
    [link.screen.lesson, link.screen.step, refusal] = ["", "1", error];
  }
  if (visit !== visits) return;
  restore({ scenario: link.scenario, screen: { ...narrowScreenStart(), ...link.screen } });
  if (refusal) reportFailure("link", refusal);
}

// What is no number stays as it is, for the server to name. A space was an exponent's plus sign.
const readPoints = (text) =>
  text.split(";").map((point) =>
    point.split(",").map((part) => {
      const number = Number(part.replace("e ", "e+") || Number.NaN);
      return Number.isFinite(number) ? number : part;
    }),
  );

const writeLink = () => writeAddress(currentLink);

export async function startLink() {
  await openLink();
  const writeOnceResting = debounced(writeLink, 200);
  changed.on(() => (state.dragging ? writeOnceResting() : writeLink()));
  leaving.on(() => {
    writeLink();
    keepAddress();
  });
  window.addEventListener("popstate", openLink);
}
