// A strip of road under each panel, and what the picked driver sees.

import { blankCanvas, byId, clamp, format, MODELS, setChildren, setText } from "../base/page.js";
import { player } from "../data/player.js";
import { isOn, state, update } from "../data/state.js";
import { keyEntry, lineOf, look, PACE, ramp, shade, swatch } from "../drawing/look.js";
import { lineTrace, margins, NO_HOVER, sizeOf } from "../drawing/plot.js";

const SEEN = { velocity: "speed w", general: "w", density: "density w" };
const SIGHT = "rgba(230, 175, 0, 0.26)";

const pickedId = () => (state.screen.car === "" ? null : Number(state.screen.car));
const carsOf = (picture, model) => picture.cars(model, player.positionIn(picture.scenario));

/** The kernel, drawn from the picked car onwards, as a trace for its model's panel. */
export function sightTrace(picture, model, [bottom, top]) {
  const car = pickedId() !== null && carsOf(picture, model).find(({ id }) => id === pickedId());
  if (!car || !isOn("cars")) return [];
  const { to, y: weights } = picture.sketches.kernel;
  const { eta, road, x_min: start, x_max: end } = picture.scenario;
  const scale = (0.9 * (top - bottom)) / Math.max(...weights);
  const ahead = weights.map((_, index) => car.x + (eta * to * index) / (weights.length - 1));
  const laps = road === "ring" ? Math.min(Math.ceil((ahead.at(-1) - start) / (end - start)), 8) : 1;
  const [x, y] = [[], []];
  for (let lap = 0; lap < laps; lap++) {
    x.push(...[car.x, ...ahead, ahead.at(-1)].map((place) => place - lap * (end - start)), null);
    y.push(bottom, ...weights.map((weight) => bottom + scale * weight), bottom, null);
  }
  const filled = { fill: "toself", fillcolor: SIGHT };
  return [lineTrace("view", { x, y }, { width: 0 }, { ...filled, ...NO_HOVER })];
}

function drawRoad(picture, model, [from, to], fastest) {
  const canvas = byId(`cars-${model}`);
  const { width, height } = sizeOf(canvas);
  const { l: left, r: right } = margins();
  const length = width - left - right;
  const pen = blankCanvas(canvas, { width, height });
  if (isOn("overlay")) {
    pen.fillStyle = lineOf(model).color;
    pen.fillRect(left - 12, 2, 8, height - 4);
  }
  pen.fillStyle = look.asphalt;
  pen.fillRect(left, 2, length, height - 4);
  // At density 1 the cars touch.
  const size = clamp((picture.series[model].cars.mass / (to - from)) * length - 1, 2, 1.1 * height);
  const cars = carsOf(picture, model).filter(({ x }) => from <= x && x <= to);
  for (const car of cars) {
    car.pixel = left + ((car.x - from) / (to - from)) * length;
    const isPicked = car.id === pickedId();
    const tall = isPicked ? height - 2 : 0.42 * height;
    pen.beginPath();
    pen.roundRect(car.pixel - size / 2, (height - tall) / 2, size, tall, 2);
    pen.fillStyle = shade(PACE, car.speed / fastest);
    pen.fill();
    pen.strokeStyle = isPicked ? look.ink : "rgba(255, 255, 255, 0.35)";
    pen.lineWidth = isPicked ? 1.5 : 0.5;
    pen.stroke();
  }
  canvas.cars = cars;
  const picked = cars.find(({ id }) => id === pickedId());
  const reading =
    picked && `sees ${SEEN[model]} = ${format(picked.w)}, drives at ${format(picked.speed)}`;
  setText(byId(`driver-${model}`), pickedId() === null ? "" : (reading ?? "out of the window"));
}

export function drawCars(picture, xRange, onlyTimeMoved) {
  if (!isOn("cars") || !picture.series.general.cars) return;
  const fastest = Math.max(1, ...MODELS.map((model) => picture.series[model].cars.fastest));
  for (const model of MODELS) drawRoad(picture, model, xRange, fastest);
  if (onlyTimeMoved) return;
  const hint =
    pickedId() === null
      ? keyEntry("Pick a car to see what it sees.")
      : keyEntry(swatch({ color: SIGHT, width: 12 }), "the driver's view γ, not to scale");
  setChildren(byId("car-key"), [hint, ramp(PACE, "speed 0", format(fastest))]);
}

export function startCars() {
  for (const model of MODELS) {
    const canvas = byId(`cars-${model}`);
    const pick = (car) => update({ screen: { car: car?.id ?? "" } });
    byId(`road-${model}`).addEventListener("click", ({ detail, clientX }) => {
      const cars = canvas.cars ?? [];
      if (!detail) return pick(pickedId() === null ? cars[cars.length >> 1] : null); // by keyboard
      const distance = ({ pixel }) =>
        Math.abs(canvas.getBoundingClientRect().left + pixel - clientX);
      const [nearest] = cars.toSorted((one, other) => distance(one) - distance(other));
      pick(nearest?.id === pickedId() ? null : nearest);
    });
    byId(`road-${model}`).addEventListener("keydown", (event) => {
      const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      if (!step || !canvas.cars?.length) return;
      event.preventDefault();
      const index = canvas.cars.findIndex(({ id }) => id === pickedId());
      pick(canvas.cars[clamp(index + step, 0, canvas.cars.length - 1)]);
    });
  }
}
