// Time belongs to the browser: playing and scrubbing send no request.

import { byId, clamp, config, setText, signal } from "../base/page.js";
import { unitsOf } from "../base/units.js";
import { stateUnits } from "./quantities.js";
import { changed, isOn, state, update } from "./state.js";

const RUN_SECONDS = 4;
const SMOOTH_FROM_FRAMES = 50; // with fewer, a blend of two frames would show a false shape

let timeline = config.defaults.scenario;
let canPlay = false;
let lastTick = 0;
let ticking = 0;

export const player = {
  playing: false,
  time: null, // null is the end, wherever that is
  moved: signal(),

  /** The place to draw, in frames. It is whole unless playing. */
  positionIn({ t_end: end, frames }) {
    const position = clamp((this.time ?? end) / end, 0, 1) * (frames - 1);
    return this.playing && frames >= SMOOTH_FROM_FRAMES ? position : Math.round(position);
  },

  frameIn(scenario) {
    return Math.round(this.positionIn(scenario));
  },

  get shownTime() {
    return (this.positionIn(timeline) / (timeline.frames - 1)) * timeline.t_end;
  },

  follow(picture) {
    timeline = picture.scenario;
    canPlay = picture.complete;
    showTime();
  },

  toggle() {
    if (this.playing) return this.pause();
    if (this.frameIn(timeline) === timeline.frames - 1) this.time = 0;
    setPlaying(true);
    lastTick = performance.now();
    ticking = requestAnimationFrame(tick);
  },

  pause() {
    if (this.playing) this.goToFrame(this.frameIn(timeline));
  },

  goToFrame(wanted) {
    const last = timeline.frames - 1;
    const frame = clamp(wanted, 0, last);
    setPlaying(false);
    this.time = frame === last ? null : Number(((frame / last) * timeline.t_end).toPrecision(12));
    update({ screen: { t: this.time ?? "" } });
    move();
  },

  /** Unlike goToFrame, this holds for a scenario whose picture is still to come. */
  goToTime(time) {
    setPlaying(false);
    this.time = Math.max(time, 0);
    update({ screen: { t: this.time } });
    move();
  },

  step(frames) {
    this.goToFrame(this.frameIn(timeline) + frames);
  },

  /** The time as a link holds it, even while playing. */
  get linkTime() {
    return this.time === null ? "" : String(Number(this.shownTime.toPrecision(12)));
  },
};

function setPlaying(playing) {
  cancelAnimationFrame(ticking);
  player.playing = playing;
  setText(byId("play"), playing ? "Pause" : "Play");
  byId("play").classList.toggle("playing", playing);
}

function tick(now) {
  const seconds = clamp((now - lastTick) / 1000, 0, 0.2);
  lastTick = now;
  ticking = requestAnimationFrame(tick);
  if (!canPlay) return;
  const end = timeline.t_end;
  const speed = clamp(Number(state.screen.speed) || 1, 0.05, 20);
  const time = (player.time ?? end) + (seconds * speed * end) / RUN_SECONDS;
  if (time >= end && !isOn("loop")) return player.goToFrame(timeline.frames - 1);
  player.time = time < end ? time : 0;
  move();
}

function move() {
  showTime();
  player.moved.emit();
}

function showTime() {
  const slider = byId("time");
  const { real, factor, symbol } = unitsOf(timeline);
  const interval = (factor("time") * timeline.t_end) / (timeline.frames - 1);
  const decimals = clamp(Math.ceil(-Math.log10(interval)), real ? 1 : 3, 12);
  const time = (factor("time") * player.shownTime).toFixed(decimals);
  const text = `t = ${time} ${symbol("time")}`.trim();
  slider.max = timeline.frames - 1;
  slider.value = player.frameIn(timeline);
  slider.setAttribute("aria-valuetext", text);
  setText(byId("clock"), text);
}

export function startPlayer() {
  byId("play").addEventListener("click", () => player.toggle());
  byId("time").addEventListener("input", ({ target }) => player.goToFrame(Number(target.value)));
  changed.on((keys) => {
    if (keys.has("everything")) {
      const time = stateUnits().number(state.screen.t);
      setPlaying(false);
      player.time = Number.isFinite(time) ? time : null;
      move();
    } else if (keys.has("view") && config.views[state.screen.view].drawnBy === "study") {
      player.pause();
    }
  });
}
