// The tabs, and the one place that decides when the open view is drawn.

import { report } from "../base/messages.js";
import { all, byId, config } from "../base/page.js";
import { startRoadPanel } from "../controls/road-panel.js";
import { feed } from "../data/feed.js";
import { player } from "../data/player.js";
import { changed, defaults, isOn, state, update } from "../data/state.js";
import { look } from "../drawing/look.js";
import { resized } from "../drawing/plot.js";
import { startCompare } from "./compare.js";
import { startMeasured } from "./measured/index.js";
import { startModels } from "./models.js";
import { startPythonStudy } from "./python-study.js";
import { startCards } from "./road/cards.js";
import { changesRoad } from "./road/objects.js";
import { startPopup } from "./road/popup.js";
import { startSigns } from "./road/signs.js";
import { startSpaceTime } from "./spacetime.js";
import { startSweep } from "./sweep.js";
import { startWindowWatch } from "./window.js";

const TABS = ".toolbar [role=tab]";
const painters = Object.create(null); // of the views that scripts draw
let isQueued = false;
let onlyTimeMoved = true;

/** Draws once, however many things changed in this turn of the event loop. */
function repaint(timeOnly = false) {
  onlyTimeMoved &&= timeOnly;
  if (isQueued) return;
  isQueued = true;
  queueMicrotask(() => {
    const options = { onlyTimeMoved };
    [isQueued, onlyTimeMoved] = [false, true];
    painters[state.screen.view]?.(options);
  });
}

/** A link may name a view or a quantity that does not exist. */
function mendChoices() {
  const known = {
    view: Object.keys(config.views),
    show: Object.keys(config.quantities),
  };
  const wrong = Object.entries(known).filter(([key, names]) => !names.includes(state.screen[key]));
  const complaints = wrong.map(([key, names]) => ({
    text: `${key}: “${state.screen[key].slice(0, 40)}” is not known. Use one of: ${names.join(", ")}.`,
    level: "warning",
  }));
  update({ screen: Object.fromEntries(wrong.map(([key]) => [key, defaults.screen[key]])) });
  report("link", ...complaints);
}

function showView() {
  const { view } = state.screen;
  for (const tab of all(TABS)) {
    const isOpen = tab.dataset.view === view;
    tab.setAttribute("aria-selected", isOpen);
    tab.tabIndex = isOpen ? 0 : -1;
    byId(`view-${tab.dataset.view}`).hidden = !isOpen;
  }
  for (const part of all("[data-views]"))
    part.hidden = !part.dataset.views.split(" ").includes(view);
  byId("lab").classList.toggle("overlaid", isOn("overlay"));
  byId("lab").classList.toggle("with-cars", isOn("cars"));
  byId("lab").dataset.view = view;
}

function startTabs() {
  const tabs = all(TABS);
  tabs.forEach((tab, index) => {
    tab.addEventListener("click", () => update({ screen: { view: tab.dataset.view } }));
    tab.addEventListener("keydown", (event) => {
      const to = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: -1 }[event.key];
      if (to === undefined) return;
      event.preventDefault();
      tabs.at(to % tabs.length).focus();
      tabs.at(to % tabs.length).click();
    });
  });
}

export function startViews() {
  changed.on((keys) => {
    if (keys.has("everything")) mendChoices();
    else report("link");
    const shapesView = ["view", "overlay", "cars", "car", "zoom", "hide"].some((key) =>
      keys.has(key),
    );
    if (shapesView) showView();
    if (shapesView || changesRoad(keys)) repaint();
  });
  const redraw = () => repaint();
  Object.assign(painters, {
    compare: startCompare(redraw),
    spacetime: startSpaceTime(),
    sweep: startSweep(redraw),
    measured: startMeasured(redraw),
  });
  for (const [view, { drawnBy }] of Object.entries(config.views)) {
    if (drawnBy === "study") startPythonStudy(view);
  }
  startTabs();
  startModels();
  startWindowWatch();
  startRoadPanel();
  startCards();
  startSigns();
  startPopup();
  feed.arrived.on(({ scenario }) => {
    // Writing even the same value would restyle the page at every picture.
    if (byId("lab").dataset.road !== scenario.road) byId("lab").dataset.road = scenario.road;
  });
  for (const event of [feed.arrived, look.changed, resized]) event.on(redraw);
  player.moved.on(() => repaint(true));
}
