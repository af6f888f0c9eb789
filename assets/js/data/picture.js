// The frames of some models for one scenario: all of them, or only the first and the one shown.

import { ask } from "./api.js";
import { unpack } from "./unpack.js";

const MEMORY_BYTES = 150e6;
const MEMORY_ENTRIES = 300;
const memory = new Map();

export class Picture {
  constructor(header) {
    Object.assign(this, header);
    this.complete = header.frame === null;
    this.bytes = Object.values(header.series).reduce((sum, { y }) => sum + y.values.byteLength, 0);
  }

  /** The two stored rows around a position in frames, and the weight of the second. */
  #rows(name, position) {
    const { last, y } = this.series[name];
    if (!this.complete) return position === 0 || !last || !this.frame ? [0, 0, 0] : [1, 1, 0];
    const at = Math.min(position * this.pace, y.rows - 1); // a draft may hold fewer frames
    return [Math.floor(at), Math.ceil(at), at % 1];
  }

  curve(name, position) {
    const { columns, values } = this.series[name].y;
    const [before, after, weight] = this.#rows(name, position);
    const row = (index) => values.subarray(index * columns, (index + 1) * columns);
    if (!weight) return row(before);
    const [blend, next] = [row(before).slice(), row(after)];
    for (let cell = 0; cell < columns; cell++) blend[cell] += weight * (next[cell] - blend[cell]);
    return blend;
  }

  /** The cars in the window. Car 0 is the last one in it at t = 0. */
  cars(name, position) {
    const { x_min: start, x_max: end, road } = this.scenario;
    const cars = this.travellers(name, position);
    for (const car of road === "ring" ? cars : []) {
      car.x -= Math.floor((car.x - start) / (end - start)) * (end - start);
    }
    return cars;
  }

  /** As cars, but on a ring their positions grow lap after lap. */
  travellers(name, position) {
    const { cars } = this.series[name];
    if (!cars) return [];
    const [before, after, weight] = this.#rows(name, position);
    const found = [];
    for (let car = 0; car < cars.x.rows; car++) {
      const read = ({ columns, values }) =>
        (1 - weight) * values[car * columns + before] + weight * values[car * columns + after];
      const x = read(cars.x);
      if (Number.isNaN(x)) continue;
      found.push({ id: car - cars.behind, x, speed: read(cars.speed), w: read(cars.average) });
    }
    return found;
  }

  /** Take over a partial picture's rows, which are the more exact. */
  absorb(partial) {
    for (const [name, { y, last }] of Object.entries(this.series)) {
      for (const frame of [0, Math.min(partial.frame, last)]) {
        y.values.set(partial.curve(name, frame), frame * y.columns);
      }
    }
  }
}

export function recall(wish) {
  const key = JSON.stringify(wish);
  const picture = memory.get(key);
  if (picture) remember(key, picture);
  return picture;
}

function remember(key, picture) {
  memory.delete(key);
  memory.set(key, picture);
  let bytes = [...memory.values()].reduce((sum, kept) => sum + kept.bytes, 0);
  for (const [oldest, kept] of memory) {
    if (oldest === key || (bytes <= MEMORY_BYTES && memory.size <= MEMORY_ENTRIES)) break;
    memory.delete(oldest);
    bytes -= kept.bytes;
  }
}

/** `extent` is { all: true } or { t }, and may ask for a draft. */
export async function fetchPicture(wish, extent, signal) {
  const packet = await ask("frames", { ...wish, ...extent }, "arrayBuffer", signal);
  const picture = new Picture(unpack(packet));
  if (picture.draft) return picture;
  const known = recall(wish);
  if (known?.complete) return known;
  if (known && picture.complete) picture.absorb(known);
  remember(JSON.stringify(wish), picture);
  return picture;
}
