// Drafts across a slider's whole range, fetched at once, so that a drag needs no round trips.
//
// A slider is { key, low, high, count, power, value(), without(scenario) }. Its `count` drafts lie
// evenly in the `power`-th root of the value. `without` takes its value out of a wish's scenario.

import { clamp, signal } from "../base/page.js";
import { ask } from "./api.js";
import { Blend, recipeFor } from "./blend.js";
import { Picture } from "./picture.js";
import { unpack } from "./unpack.js";

const MANY = 21; // asked for once a blend of a slider's own count is rough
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
  #finer = null;
  #slider;
  #request;
  #count;

  constructor(slider, request, count) {
    [this.#slider, this.#request, this.#count] = [slider, request, count];
    this.#fetch();
  }

  /** Whether to wait for it, sooner than ask for single drafts. */
  get isComing() {
    return this.#isPending && performance.now() - this.#askedAt < PATIENCE_MS;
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
    const best = this.#bestAt(value);
    return best && new Blend(best.recipe, best.place);
  }

  /** These previews' recipe, or that of the finer ones if it is better. */
  #bestAt(value) {
    if (this.#isPending) return null;
    const [from, to, root] = this.#roots(value);
    const last = this.#count - 1;
    const place = clamp((root - from) / (to - from), 0, 1) * last;
    const gap = Math.min(Math.floor(place), last - 1);
    if (!this.#recipes.has(gap)) this.#recipes.set(gap, recipeFor(this.#pictures, gap));
    const recipe = this.#recipes.get(gap);
    const own = recipe && { recipe, place };
    if (recipe?.error <= ROUGH || this.#count === MANY || !this.#pictures.some(Boolean)) return own;
    this.#finer ??= new Previews(this.#slider, this.#request, MANY);
    const finer = this.#finer.#bestAt(value);
    return own && !(finer?.recipe.error < recipe.error) ? own : finer;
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
  const previews = known.get(name) ?? new Previews(slider, request, slider.count);
  known.delete(name);
  known.set(name, previews);
  if (known.size > SETS_KEPT) known.delete(known.keys().next().value);
  return previews;
}
