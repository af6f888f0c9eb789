// A draft between the pictures of a fan: curves by a cubic through four, the rest along a line.

import { clamp } from "../base/page.js";
import { Picture } from "./picture.js";

// How far a blend may be from the true draft, as parts of the curves' range.
const WORST_ERROR = 0.04;
const MEAN_ERROR = 0.002;

/** Lagrange's weights at `place`, for pictures at whole-numbered places. */
const weightsAt = (place, places) =>
  places.map((own) =>
    places.reduce(
      (all, other) => (other === own ? all : (all * (place - other)) / (own - other)),
      1,
    ),
  );

function weighted(rows, weights) {
  const sum = new Float32Array(rows[0].length);
  rows.forEach((row, index) => {
    const weight = weights[index];
    for (let cell = 0; cell < sum.length; cell++) sum[cell] += weight * row[cell];
  });
  return sum;
}

/** Numbers are mixed wherever both have one. Anything else is the first's. */
function mixed(one, other, part) {
  if (typeof one === "number") return typeof other === "number" ? one + part * (other - one) : one;
  if (Array.isArray(one)) {
    if (one.length !== other?.length) return one;
    return one.map((item, index) => mixed(item, other[index], part));
  }
  if (one?.constructor !== Object || !other) return one;
  return Object.fromEntries(
    Object.keys(one).map((key) => [key, mixed(one[key], other[key], part)]),
  );
}

/** The four pictures for the gap after picture `gap`, or null if they differ too much to blend. */
export function placesAround(pictures, gap) {
  const isWhole = (start) => [0, 1, 2, 3].every((step) => pictures[start + step]);
  const first = [gap - 1, gap, gap - 2].find(isWhole);
  if (first === undefined) return null;
  const places = [0, 1, 2, 3].map((step) => first + step);
  const { series, scenario } = pictures[gap];
  const isSmooth = (name, frame) => {
    const rows = places.map((place) => pictures[place].curve(name, frame));
    // A parabola would differ from the cubic by this third difference, halfway across the gap.
    const errors = weighted(rows, [1 / 16, -3 / 16, 3 / 16, -1 / 16]).map(Math.abs);
    const range = Math.max(series[name].high - series[name].low, 0.05);
    const mean = errors.reduce((sum, error) => sum + error, 0) / errors.length;
    return mean <= MEAN_ERROR * range && errors.every((error) => error <= WORST_ERROR * range);
  };
  const frames = [0, scenario.frames >> 1, scenario.frames - 1];
  const blends = Object.keys(series).every((name) => frames.every((at) => isSmooth(name, at)));
  return blends ? places : null;
}

export class Blend extends Picture {
  #sources;
  #weights;
  #pair;

  /** `place` counts the pictures, and `places` are those around it. */
  constructor(pictures, places, place) {
    const nearest = Math.round(place);
    const part = Math.abs(place - nearest);
    const [near, far] = [pictures[nearest], pictures[nearest + Math.sign(place - nearest)]];
    super(near);
    for (const key of ["scenario", "series", "sketches", "roadside"]) {
      this[key] = mixed(near[key], far[key], part);
    }
    if (near.coincidence !== far.coincidence) this.coincidence = "";
    this.#sources = places.map((index) => pictures[index]);
    this.#weights = weightsAt(place, places);
    this.#pair = { near, far, part };
  }

  curve(name, position) {
    const rows = this.#sources.map((source) => source.curve(name, position));
    const { near, far } = this.#pair;
    // A cubic overshoots beside a jump, which must not look like a broken bound.
    const low = Math.min(near.series[name].low, far.series[name].low);
    const high = Math.max(near.series[name].high, far.series[name].high);
    return weighted(rows, this.#weights).map((value) => clamp(value, low, high));
  }

  travellers(name, position) {
    const { near, far, part } = this.#pair;
    const others = new Map(far.travellers(name, position).map((car) => [car.id, car]));
    return near.travellers(name, position).map((car) => mixed(car, others.get(car.id), part));
  }
}
