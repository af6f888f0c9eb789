// Colours and line weights, for the theme and the mode of the moment.

import { all, clamp, config, element, signal } from "../base/page.js";
import { isOn } from "../data/state.js";

const darkMode = matchMedia("(prefers-color-scheme: dark)");

export const look = { changed: signal() };

export function refreshLook() {
  const style = getComputedStyle(document.body);
  for (const name of ["ink", "soft", "grid", "faint", "wash", "card", "asphalt", "bad"]) {
    look[name] = style.getPropertyValue(`--${name}`).trim();
  }
  look.isDark = darkMode.matches;
  look.font = style.fontFamily;
  look.fontSize = Number.parseFloat(style.fontSize) * (isOn("present") ? 0.96 : 0.86);
  look.width = (isOn("present") ? 0.22 : 0.165) * Number.parseFloat(style.fontSize);
  for (const place of all("[data-line]")) place.replaceWith(modelSwatch(place.dataset.line));
  look.changed.emit();
}

darkMode.addEventListener("change", refreshLook);

/** A Plotly line for a model or a method. */
export function lineOf(name, width = look.width) {
  const { colour, dark_colour: dark, dashes } = config.styles[name];
  const dash = dashes.map((length) => `${(length * width).toFixed(1)}px`).join(",") || "solid";
  return { color: darkMode.matches ? dark : colour, width, dash };
}

export function swatch({ color, width, dash = "solid" }) {
  const namespace = "http://www.w3.org/2000/svg";
  const line = document.createElementNS(namespace, "line");
  const dashes = dash === "solid" ? "none" : dash;
  const drawn = { x2: "100%", y1: "50%", y2: "50%", stroke: color, "stroke-width": width };
  for (const [name, value] of Object.entries(drawn)) line.setAttribute(name, value);
  line.style.strokeDasharray = dashes;
  const picture = document.createElementNS(namespace, "svg");
  picture.setAttribute("aria-hidden", "true");
  picture.append(line);
  return element("span", "swatch", picture);
}

export function modelSwatch(name) {
  const made = swatch(lineOf(name));
  made.dataset.line = name;
  return made;
}

export const keyEntry = (...parts) => element("span", "", ...parts);

export function ramp(colours, low, high) {
  const bar = element("span", "ramp");
  bar.style.background = `linear-gradient(to right, ${colours.join()})`;
  return keyEntry(low, bar, high);
}

/** A list of colours as Plotly takes it. */
export const colourScale = (colours) =>
  colours.map((colour, index) => [index / (colours.length - 1), colour]);

export function shade(colours, fraction) {
  const place = clamp(fraction || 0, 0, 1) * (colours.length - 1);
  // Not parseInt, which Dash's polyfill replaces by a slow one. This runs for every car and frame.
  const channel = (index, start) => Number(`0x${colours[index].slice(start, start + 2)}`);
  const mixed = [1, 3, 5].map((start) => {
    const [from, to] = [channel(Math.floor(place), start), channel(Math.ceil(place), start)];
    return Math.round(from + (to - from) * (place % 1));
  });
  return `rgb(${mixed.join()})`;
}

/** The colour of one of several ordered curves, clear of the background in either theme. */
export const orderedColour = (fraction) =>
  shade(config.orderedColours, darkMode.matches ? 0.3 + 0.7 * fraction : 0.94 * fraction);
