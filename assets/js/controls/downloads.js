// The Download menu. The server writes every file, from full-precision results.

import { report, reportFailure } from "../base/messages.js";
import { all, byId, config, element, setText } from "../base/page.js";
import { ask } from "../data/api.js";
import { player } from "../data/player.js";
import { changed, nonDefault, state, structured } from "../data/state.js";

const TABLES = ["csv", "dat", "tex"];
const makers = {};

/** For a view that a link cannot describe. `make({ subject, format, … })` gives the file. */
export function downloadWith(view, make) {
  makers[view] = make;
}

const holds = (key) => Object.keys(structured(key)).length > 0;

/** The server reads the screen's keys just as `nlcl run --view` reads a link's. */
function fromScreen({ subject, format, real, with_warnings }) {
  const screen = { ...nonDefault("screen"), t: player.time ?? "" };
  const wish = { scenario: nonDefault("scenario"), screen, subject, format, real_units: real };
  return ask("download", { ...wish, with_warnings }, "blob");
}

async function download({ subject: named, format }) {
  const { view, width } = state.screen;
  const subject = named === "view" ? view : named;
  const make = makers[subject];
  const real =
    !make && TABLES.includes(format) && holds("units") && byId("download-real-units").checked;
  report("download", { text: `Preparing the ${format.toUpperCase()} file…`, level: "note" });
  try {
    const link = element("a");
    const with_warnings = byId("download-warnings").checked;
    const file = await (make ?? fromScreen)({ subject, format, width, real, with_warnings });
    link.href = URL.createObjectURL(file);
    link.download = `nlcl-${subject}${real ? "-real-units" : ""}.${format}`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
    report("download");
  } catch (error) {
    reportFailure("download", error);
  }
}

function showRows() {
  setText(byId("download-model"), config.styles[state.scenario.model]?.label ?? "");
  byId("downloads-with-objects").hidden = !["lights", "zones", "ramps"].some(holds);
  byId("downloads-with-counter").hidden = !state.screen.counter;
  byId("downloads-with-units").hidden = !holds("units");
}

export function startDownloads() {
  for (const button of all("[data-format]")) {
    button.addEventListener("click", () => download(button.dataset));
  }
  changed.on((keys) => {
    if (keys.has("scenario") || keys.has("view")) report("download");
    if (!state.dragging) showRows();
  });
}
