// Opening and closing menus and dialogs, and the Examples menu.

import { failureText, report } from "../base/messages.js";
import { all, byId, config } from "../base/page.js";
import { ask, fileBytes } from "../data/api.js";
import { changed, open } from "../data/state.js";

async function openScenario({ target }) {
  const [file] = target.files;
  if (!file) return;
  try {
    open({ scenario: await ask("scenario-file", await fileBytes(file), "json") });
  } catch (error) {
    report("file", { text: `${file.name} was not opened. ${failureText(error)}`, level: "error" });
  }
  target.value = "";
}

export function startMenus() {
  const closeMenus = (keep) => {
    for (const menu of all(".menu[open]")) if (!keep(menu)) menu.open = false;
  };
  document.addEventListener("click", ({ target }) => {
    const menu = target.closest(".menu");
    const chosen = target.closest(".menu-items button");
    closeMenus((other) => other === menu && !chosen);
    if (chosen && !document.querySelector("dialog[open]")) menu.querySelector("summary").focus();
    const dialog = target.closest("[data-closes]")?.dataset.closes;
    if (dialog) byId(dialog).close();
  });
  document.addEventListener("focusin", ({ target }) => closeMenus((menu) => menu.contains(target)));
  document.addEventListener("keydown", (event) => {
    const menu = document.querySelector(".menu[open]");
    if (event.key !== "Escape" || !menu) return;
    menu.open = false;
    menu.querySelector("summary").focus();
  });
  for (const entry of all("[data-example]")) {
    entry.addEventListener("click", () => open(config.examples[entry.dataset.example]));
  }
  byId("about").addEventListener("click", () => byId("about-dialog").showModal());
  byId("open-scenario").addEventListener("click", () => byId("scenario-file").click());
  byId("scenario-file").addEventListener("change", openScenario);
  changed.on(() => report("file"));
}
