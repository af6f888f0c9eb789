// The Download menu. The server writes every file, from full-precision results.

import { report, reportFailure } from "../base/messages.js";
import { all, byId, config, element, setText } from "../base/page.js";
import { ask } from "../data/api.js";
import { player } from "../data/player.js";
import { changed, isOn, nonDefault, state } from "../data/state.js";
import { pinnedScenario } from "../views/pin.js";
import { studyValues } from "../views/study.js";
import { currentZoom } from "../views/zoom.js";

async function download({ subject: named, format }) {
  const { view, show, sweep } = state.screen;
  const subject = named === "view" ? view : named;
  report("download", { text: `Preparing the ${format.toUpperCase()} file…`, level: "note" });
  try {
    const wish = {
      scenario: nonDefault("scenario"),
      subject,
      format,
      t: player.time,
      show,
      overlay: isOn("overlay"),
      local: isOn("local"),
      both: isOn("both"),
      pinned: pinnedScenario(),
      zoom: (view === "compare" && currentZoom()) || [],
      parameter: sweep,
      values: subject.startsWith(view) ? studyValues(view) : [],
    };
    const link = element("a");
    link.href = URL.createObjectURL(await ask("download", wish, "blob"));
    link.download = `nlcl-${subject}.${format}`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
    report("download");
  } catch (error) {
    reportFailure("download", error);
  }
}

export function startDownloads() {
  for (const button of all("[data-format]")) {
    button.addEventListener("click", () => download(button.dataset));
  }
  changed.on((keys) => {
    if (keys.has("scenario") || keys.has("view")) report("download");
    setText(byId("download-model"), config.styles[state.scenario.model]?.label ?? "");
  });
}
