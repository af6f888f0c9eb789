// A road under each panel with its cars, and what the picked driver sees.

import { blankCanvas, byId, clamp, config, MODELS, setChildren, setText } from "../base/page.js";
import { unitsOf } from "../base/units.js";
import { player } from "../data/player.js";
import { isOn, state, update } from "../data/state.js";
import { keyEntry, lineOf, look, ramp, shade, swatch } from "../drawing/look.js";
import { lineTrace, NO_HOVER, sizeOf } from "../drawing/plot.js";
import { leadModel, shownModels } from "./models.js";
import { paintMarks } from "./road/marks.js";
import { showSigns } from "./road/signs.js";
import { paintSurface } from "./road/surface.js";
import { paintAt, trackFor } from "./road/track.js";

// What each model's drivers average, and so the unit of w.
const SEEN = { velocity: "speed", density: "density" };
const SIGHT = "rgba(230, 175, 0, 0.26)";

const pickedId = () => (state.screen.car === "" ? null : Number(state.screen.car));
const carsOf = (picture, model) => picture.cars(model, player.positionIn(picture.scenario));

/** The kernel, drawn where the picked car looks, as a trace for its model's panel. */
export function sightTrace(picture, model, [bottom, top]) {
  const car = pickedId() !== null && carsOf(picture, model).find(({ id }) => id === pickedId());
  if (!car || !isOn("cars")) return [];
  const { to, y: weights } = picture.sketches.kernel;
  const { eta, look_behind: behind, road, x_min: start, x_max: end } = picture.scenario;
  const scale = (0.9 * (top - bottom)) / Math.max(...weights);
  const first = car.x - behind;
  const ahead = weights.map((_, index) => first + (eta * to * index) / (weights.length - 1));
  const laps = road === "ring" ? Math.min(Math.ceil((ahead.at(-1) - start) / (end - start)), 8) : 1;
  const [x, y] = [[], []];
  for (let lap = road === "ring" && first < start ? -1 : 0; lap < laps; lap++) {
    x.push(...[first, ...ahead, ahead.at(-1)].map((place) => place - lap * (end - start)), null);
    y.push(bottom, ...weights.map((weight) => bottom + scale * weight), bottom, null);
  }
  const filled = { fill: "toself", fillcolor: SIGHT };
  return [lineTrace("view", { x, y }, { width: 0 }, { ...filled, ...NO_HOVER })];
}

function paintCar(pen, track, car, length, fastest) {
  const isPicked = car.id === pickedId();
  const breadth = (isPicked ? 1.08 : 0.48) * track.breadth;
  paintAt(pen, car.point, () => {
    pen.roundRect(-length / 2, -breadth / 2, length, breadth, 2);
    pen.fillStyle = shade(config.colourScales.speed, car.speed / fastest);
    pen.fill();
    pen.strokeStyle = isPicked ? look.ink : "rgba(255, 255, 255, 0.6)";
    pen.lineWidth = isPicked ? 1.5 : 0.5;
    pen.stroke();
  });
}

function driverText(car, model, scenario) {
  if (pickedId() === null) return "";
  if (!car) return "out of the window";
  const units = unitsOf(scenario);
  const seen = `${SEEN[model] ?? ""} w = ${units.text(SEEN[model], car.w)}`.trim();
  const lagging = scenario.memory === "delay" ? "saw" : "remembers";
  const speed = units.text("speed", car.speed);
  return `${scenario.reaction_time ? lagging : "sees"} ${seen}, drives at ${speed}`;
}

function drawRoad(picture, model, { range, fastest, objects, onlyTimeMoved }) {
  const canvas = byId(`cars-${model}`);
  const size = sizeOf(canvas);
  if (size.width < 60) return;
  const units = unitsOf(picture.scenario);
  const signed = canvas.closest(".signed") ? objects : [];
  const track = trackFor(picture.scenario, size, range, signed.length > 0);
  const { from, to, pixels, breadth } = track;
  const pen = blankCanvas(canvas, size);
  paintSurface(pen, track, lineOf(model).color, units);
  const t = player.shownTime;
  paintMarks(pen, track, objects, t);
  showSigns(model, signed, { track, t, isLead: model === leadModel(), onlyTimeMoved });
  // At density 1 the cars touch.
  const room = (picture.series[model].cars.mass / (to - from)) * pixels;
  const cars = carsOf(picture, model).filter(({ x }) => from <= x && x <= to);
  cars.sort((one, other) => one.x - other.x); // those from a ramp come last in the picture
  for (const car of cars) {
    car.point = track.at(car.x);
    paintCar(pen, track, car, clamp(room - 1, 2, 1.2 * breadth), fastest);
  }
  Object.assign(canvas, { cars, track });
  const picked = cars.find(({ id }) => id === pickedId());
  setText(byId(`driver-${model}`), driverText(picked, model, picture.scenario));
}

/** All roads show the same pick, so the keyboard stops at one of them. */
function describeRoads({ road }, objects) {
  const shape =
    road === "ring"
      ? "A ring road, on which cars go round clockwise"
      : "A road on which cars drive to the right";
  for (const model of MODELS) {
    const described = {
      role: "button",
      tabindex: "0",
      "aria-label": `${shape}. Pick one, by click or arrow keys, to see what it sees. Press + to add a light, a limit or a ramp.`,
      "aria-describedby": `driver-${model}`,
    };
    const target = byId(`road-${model}`);
    // Overlaid strips lie too close for each to have signs.
    const hasRoom = model === leadModel() || road === "ring" || !isOn("overlay");
    target.parentElement.classList.toggle("signed", hasRoom && objects.length > 0);
    for (const [name, value] of Object.entries(described)) {
      if (model !== leadModel()) target.removeAttribute(name);
      else if (target.getAttribute(name) !== value) target.setAttribute(name, value);
    }
  }
}

export function drawCars(picture, range, objects, onlyTimeMoved) {
  if (!isOn("cars") || !picture.series.general.cars) return;
  const fastest = Math.max(1, ...MODELS.map((model) => picture.series[model].cars.fastest));
  if (!onlyTimeMoved) describeRoads(picture.scenario, objects);
  for (const model of shownModels())
    drawRoad(picture, model, { range, fastest, objects, onlyTimeMoved });
  if (onlyTimeMoved) return;
  const hint =
    pickedId() === null
      ? keyEntry(
          `Pick a car to see what it sees.${objects.length ? "" : " Double-click the road to add a light."}`,
        )
      : keyEntry(swatch({ color: SIGHT, width: 12 }), "the driver's view γ, not to scale");
  const top = unitsOf(picture.scenario).text("speed", fastest);
  setChildren(byId("car-key"), [hint, ramp(config.colourScales.speed, "speed 0", top)]);
}

export function startCars() {
  const pick = (car) => update({ screen: { car: car?.id ?? "" } });
  for (const model of MODELS) {
    const canvas = byId(`cars-${model}`);
    byId(`road-${model}`).addEventListener("click", ({ clientX, clientY }) => {
      const { left, top } = canvas.getBoundingClientRect();
      const distance = ({ point }) =>
        Math.hypot(left + point.left - clientX, top + point.top - clientY);
      const [nearest] = (canvas.cars ?? []).toSorted((a, b) => distance(a) - distance(b));
      pick(nearest?.id === pickedId() ? null : nearest);
    });
    byId(`road-${model}`).addEventListener("keydown", (event) => {
      const { cars = [] } = canvas;
      const step = { ArrowLeft: -1, ArrowRight: 1, Enter: 0, " ": 0 }[event.key];
      if (step === undefined || !cars.length) return;
      event.preventDefault();
      if (!step) return pick(pickedId() === null ? cars[cars.length >> 1] : null);
      const index = cars.findIndex(({ id }) => id === pickedId());
      pick(cars[clamp(index + step, 0, cars.length - 1)]);
    });
  }
}
