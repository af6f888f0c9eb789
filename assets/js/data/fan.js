// Drafts across a slider's whole range, fetched at once, so that a drag needs no round trips.
//
// A slider is { key, low, high, power, value(), without(scenario) }. Its drafts lie evenly in the
// `power`-th root of the value, and `without` takes its own value out of a wish's scenario.

import { signal } from "../base/page.js";
import { ask } from "./api.js";
import { Blend, placesAround } from "./blend.js";
import { Picture } from "./picture.js";
import { unpack } from "./unpack.js";

const FEW = 9;
const MANY = 33; // for a parameter that moves jumps, and is asked for once the few fall short
const FANS_KEPT = 12;
const fans = new Map();

export const fanArrived = signal();

class Fan {
  isComing = true;
  #pictures = [];
  #around = [];
  #finer = null;
  #slider;
  #request;
  #count;

  constructor(slider, request, count) {
    [this.#slider, this.#request, this.#count] = [slider, request, count];
    this.#fetch();
  }

  #roots(...values) {
    const { low, high, power } = this.#slider;
    return [low, high, ...values].map((value) => value ** (1 / power));
  }

  async #fetch() {
    const [from, to] = this.#roots();
    const values = Array.from({ length: this.#count }, (_, index) => {
      const root = from + ((to - from) * index) / (this.#count - 1);
      return Number((root ** this.#slider.power).toPrecision(12));
    });
    try {
      const { pictures } = unpack(await ask("fan", { ...this.#request, values }, "arrayBuffer"));
      this.#pictures = pictures.map((header) => header && new Picture(header));
      this.#around = values.slice(1).map((_, gap) => placesAround(this.#pictures, gap));
    } catch {
      // Drafts then come one by one, and their request reports what is wrong.
    }
    this.isComing = false;
    fanArrived.emit();
  }

  /** Null where only the server can tell. */
  draftAt(value) {
    const [from, to, root] = this.#roots(value);
    const place = ((root - from) / (to - from)) * (this.#count - 1);
    const places = this.#around[Math.min(Math.floor(place), this.#count - 2)];
    if (places) return new Blend(this.#pictures, places, place);
    if (this.#count === MANY || !this.#pictures.some(Boolean)) return null;
    this.#finer ??= new Fan(this.#slider, this.#request, MANY);
    return this.#finer.draftAt(value);
  }
}

/** The fan for a wish, fetched if this is the first call. */
export function fanFor(slider, { scenario, counter, ...wish }, extent) {
  const request = { ...wish, ...extent, scenario: slider.without(scenario), vary: slider.key };
  const name = JSON.stringify([request, slider.low, slider.high]);
  const fan = fans.get(name) ?? new Fan(slider, request, FEW);
  fans.delete(name);
  fans.set(name, fan);
  if (fans.size > FANS_KEPT) fans.delete(fans.keys().next().value);
  return fan;
}
