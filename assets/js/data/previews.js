// Drafts across a slider's whole range, fetched at once, so that a drag needs no round trips.
//
// A slider is { key, low, high, count, power, value(), without(scenario) }. Its `count` drafts lie
// evenly in the `power`-th root of the value. `without` takes its value out of a wish's scenario.

import { clamp, signal } from "../base/page.js";
import { rounded } from "../base/units.js";
import { ask } from "./api.js";
import { Blend, recipeFor } from "./blend.js";
import { Picture } from "./picture.js";
import { unpack } from "./unpack.js";

const PARTS = 3; // of the range; one in which a blend is rough gets as many previews of its own
const ROUGH = 4; // times the error of a good blend
const PATIENCE_MS = 2000;
const SETS_KEPT = 12;
const known = new Map();

export const previewsArrived = signal();

class Previews {
  #askedAt = performance.now();
  #isPending = true;
  #pictures = [];
  #recipes = new Map();
  #finer = new Map();
  #slider;
  #request;

  constructor(slider, request) {
    [this.#slider, this.#request] = [slider, request];
    this.#fetch();
  }

  /** Whether to wait for it, sooner than ask for single drafts. */
  get isComing() {
    const isOwnComing = this.#isPending && performance.now() - this.#askedAt < PATIENCE_MS;
    return isOwnComing || [...this.#finer.values()].some((finer) => finer.isComing);
  }

  #roots(...values) {
    const { low, high, power } = this.#slider;
    return [low, high, ...values].map((value) => value ** (1 / power));
  }

  /** The value at a fraction of the range. */
  #valueAt(fraction) {
    const [from, to] = this.#roots();
    return rounded((from + (to - from) * fraction) ** this.#slider.power);
  }

  #fractionAt(value) {
    const [from, to, root] = this.#roots(value);
    return clamp((root - from) / (to - from), 0, 1);
  }

  async #fetch() {
    const { count } = this.#slider;
    const values = Array.from({ length: count }, (_, index) => this.#valueAt(index / (count - 1)));
    try {
      const { pictures } = unpack(
        await ask("previews", { ...this.#request, values }, "arrayBuffer"),
      );
      this.#pictures = pictures.map((header) => header && new Picture(header));
    } catch {
      // Drafts then come one by one, and their request reports what is wrong.
    }
    this.#isPending = false;
    previewsArrived.emit();
  }

  /** Null where only the server can tell. */
  draftAt(value) {
    let best = this.#blendAt(value);
    if (!(best?.recipe.error <= ROUGH) && this.#pictures.some(Boolean)) {
      const finer = this.#finerAround(value).#blendAt(value);
      if (!best || finer?.recipe.error < best.recipe.error) best = finer;
    }
    return best && new Blend(best.recipe, best.place);
  }

  #blendAt(value) {
    if (this.#isPending) return null;
    const last = this.#slider.count - 1;
    const place = this.#fractionAt(value) * last;
    const gap = Math.min(Math.floor(place), last - 1);
    if (!this.#recipes.has(gap)) this.#recipes.set(gap, recipeFor(this.#pictures, gap));
    const recipe = this.#recipes.get(gap);
    return recipe && { recipe, place };
  }

  #finerAround(value) {
    const part = Math.min(Math.floor(this.#fractionAt(value) * PARTS), PARTS - 1);
    if (!this.#finer.has(part)) {
      const [low, high] = [part, part + 1].map((end) => this.#valueAt(end / PARTS));
      this.#finer.set(part, new Previews({ ...this.#slider, low, high }, this.#request));
    }
    return this.#finer.get(part);
  }
}

/** The previews for a wish, fetched if this is the first call. */
export function previewsFor(slider, { scenario, counter, ...wish }, extent) {
  const request = {
    ...wish,
    ...extent,
    scenario: slider.without(scenario),
    vary: slider.key,
    cars: true, // a blend needs them, shown or not
  };
  const name = JSON.stringify([request, slider.low, slider.high]);
  const previews = known.get(name) ?? new Previews(slider, request);
  known.delete(name);
  known.set(name, previews);
  if (known.size > SETS_KEPT) known.delete(known.keys().next().value);
  return previews;
}
