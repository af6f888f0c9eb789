// Small helpers for the page and for numbers. Text always goes in as text.

export const { config } = window.nlcl;
export const MODELS = ["velocity", "general", "density"];

export const byId = (id) => document.getElementById(id);
export const all = (selector) => [...document.querySelectorAll(selector)];

/** Whether an event's target is one of a user's Dash components, which keep their own keys. */
export const isUsers = (target) =>
  target !== document.body && (!target.closest("#lab") || Boolean(target.closest(".view.users")));

export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

export function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

/** As replaceChildren, but what has not changed stays, and needs no new layout or paint. */
export function setChildren(target, children) {
  if (target.children.length !== children.length) return target.replaceChildren(...children);
  children.forEach((child, index) => {
    if (!child.isEqualNode(target.children[index])) target.children[index].replaceWith(child);
  });
}

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

export function format(value, digits = 3) {
  if (!Number.isFinite(value)) return "–";
  const size = Math.abs(value);
  const text =
    size !== 0 && (size < 1e-4 || size >= 1e5)
      ? value.toExponential(digits - 1)
      : String(Number(value.toPrecision(digits)));
  return text.replaceAll("-", "−");
}

/** An empty road is left with traces such as 1e−170, which read better as 0. */
export const withoutTraces = (value) => (Math.abs(value) < 1e-9 ? 0 : value);

export function duration(seconds) {
  if (!Number.isFinite(seconds)) return "–";
  return seconds < 1 ? `${format(seconds * 1000, 2)} ms` : `${format(seconds, 2)} s`;
}

export function debounced(action, milliseconds) {
  let timer;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(action, milliseconds);
  };
}

/** A list of listeners: signal.on(listener), signal.emit(...values). */
export function signal() {
  const listeners = [];
  return {
    on: (listener) => listeners.push(listener),
    emit: (...values) => {
      for (const listener of listeners) listener(...values);
    },
  };
}

/** A canvas's context, cleared, sharp on any screen, and measured in CSS pixels. */
export function blankCanvas(canvas, { width, height }) {
  const ratio = window.devicePixelRatio;
  const [across, down] = [Math.round(width * ratio), Math.round(height * ratio)];
  if (canvas.width !== across || canvas.height !== down) {
    [canvas.width, canvas.height] = [across, down];
  }
  const pen = canvas.getContext("2d");
  pen.setTransform(ratio, 0, 0, ratio, 0, 0);
  pen.clearRect(0, 0, width, height);
  return pen;
}
