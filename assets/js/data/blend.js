// A draft between a slider's previews: curves by a cubic through four, the rest along a line.
//
// A plain mix of two curves whose jumps lie apart shows two half jumps. But with look-ahead a jump
// travels with the cars, so each curve is first slid along the road until its cars stand where the
// blend's do. What stands still, as at a light, is better left in place; the previews try both.

import { clamp } from "../base/page.js";
import { Picture } from "./picture.js";

// The estimated error of a good blend, in parts of the curves' range.
const WORST_ERROR = 0.07;
const MEAN_ERROR = 0.002;
// A blend up to so many times worse still beats a picture that stands still.
const ROUGHEST = 30;
// Halfway between its middle points, a cubic differs from a parabola by this third difference.
const THIRD_DIFFERENCE = [1 / 16, -3 / 16, 3 / 16, -1 / 16];
const FOUR = [0, 1, 2, 3];

/** Lagrange's weights at `place`, for pictures at 0, 1, 2 and 3. */
const weightsAt = (place) =>
  FOUR.map((own) =>
    FOUR.reduce((all, other) => (other === own ? all : (all * (place - other)) / (own - other)), 1),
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
  const entries = Object.keys(one).map((key) => [key, mixed(one[key], other[key], part)]);
  return Object.fromEntries(entries);
}

/** For each car that all sources hold: its cell in the blend, and how far on it is in each. */
function landmarks(sources, weights, name, position) {
  const { first, dx, cells } = sources[0].grid;
  const isRing = sources[0].scenario.road === "ring";
  const fleets = sources.map(
    (source) => new Map(source.travellers(name, position).map(({ id, x }) => [id, x])),
  );
  const marks = [...fleets[0].keys()]
    .map((id) => fleets.map((fleet) => (fleet.get(id) - first) / dx))
    .filter((places) => places.every(Number.isFinite))
    .map((places) => {
      const cell = places.reduce((sum, place, index) => sum + weights[index] * place, 0);
      const laps = isRing ? Math.floor(cell / cells) : 0;
      return { cell: cell - laps * cells, shifts: places.map((place) => place - cell) };
    })
    .sort((one, other) => one.cell - other.cell);
  if (!marks.length) return marks;
  const [before, after] = isRing ? [marks.at(-1), marks[0]] : [marks[0], marks.at(-1)];
  const room = isRing ? cells : 1e3 * cells;
  return [{ ...before, cell: before.cell - room }, ...marks, { ...after, cell: after.cell + room }];
}

/** The sources' curves, each slid so that its cars stand where the weights put them. */
function aligned(sources, weights, name, position) {
  const marks = landmarks(sources, weights, name, position);
  const isRing = sources[0].scenario.road === "ring";
  return sources.map((source, index) => {
    const row = source.curve(name, position);
    if (!marks.length) return row;
    const { length } = row;
    const at = (cell) =>
      row[isRing ? ((cell % length) + length) % length : clamp(cell, 0, length - 1)];
    let next = 1;
    return row.map((_, cell) => {
      while (marks[next].cell <= cell) next++;
      const [from, to] = [marks[next - 1], marks[next]];
      const part = (cell - from.cell) / (to.cell - from.cell);
      const place = cell + (1 - part) * from.shifts[index] + part * to.shifts[index];
      const whole = Math.floor(place);
      return at(whole) + (place - whole) * (at(whole + 1) - at(whole));
    });
  });
}

const inPlace = (sources, _weights, name, position) =>
  sources.map((source) => source.curve(name, position));

/** The estimated error of one way to blend a series, where up to 1 is good. */
function errorOf(way, sources, weights, name) {
  const { series, scenario } = sources[1];
  const range = Math.max(series[name].high - series[name].low, 0.05);
  const byFrame = [0, scenario.frames >> 1, scenario.frames - 1].map((frame) => {
    const errors = weighted(way(sources, weights, name, frame), THIRD_DIFFERENCE).map(Math.abs);
    const mean = errors.reduce((sum, error) => sum + error, 0) / errors.length;
    const worst = errors.reduce((most, error) => Math.max(most, error), 0);
    return Math.max(mean / MEAN_ERROR, worst / WORST_ERROR);
  });
  return Math.max(...byFrame) / range;
}

/** How to blend in the gap after picture `gap`, or null if its neighbours differ too much. */
export function recipeFor(pictures, gap) {
  const first = [gap - 1, gap, gap - 2].find((start) => FOUR.every((n) => pictures[start + n]));
  if (first === undefined) return null;
  const sources = pictures.slice(first, first + FOUR.length);
  const weights = weightsAt(gap + 0.5 - first);
  const ways = {};
  let error = 0;
  for (const name of Object.keys(sources[0].series)) {
    const [slid, plain] = [aligned, inPlace].map((way) => errorOf(way, sources, weights, name));
    error = Math.max(error, Math.min(slid, plain));
    if (!(error <= ROUGHEST)) return null;
    // Sliding blurs a little, which the estimate does not see.
    ways[name] = slid < (plain > 1 ? 1 : 0.8) * plain ? aligned : inPlace;
  }
  return { first, sources, ways, error };
}

export class Blend extends Picture {
  #rows;
  #weights;
  #pair;

  /** `place` counts the previews. */
  constructor({ first, sources, ways }, place) {
    const nearest = Math.round(place);
    const part = Math.abs(place - nearest);
    const near = sources[nearest - first];
    const far = sources[nearest - first + Math.sign(place - nearest)];
    super(near);
    for (const key of ["scenario", "series", "sketches", "roadside"]) {
      this[key] = mixed(near[key], far[key], part);
    }
    if (near.coincidence !== far.coincidence) this.coincidence = "";
    this.#weights = weightsAt(place - first);
    this.#rows = (name, position) => ways[name](sources, this.#weights, name, position);
    this.#pair = { near, far, part };
  }

  curve(name, position) {
    const { near, far } = this.#pair;
    // A cubic overshoots beside a jump, which must not look like a broken bound.
    const low = Math.min(near.series[name].low, far.series[name].low);
    const high = Math.max(near.series[name].high, far.series[name].high);
    const sum = weighted(this.#rows(name, position), this.#weights);
    return sum.map((value) => clamp(value, low, high));
  }

  travellers(name, position) {
    const { near, far, part } = this.#pair;
    const others = new Map(far.travellers(name, position).map((car) => [car.id, car]));
    return near.travellers(name, position).map((car) => mixed(car, others.get(car.id), part));
  }
}
