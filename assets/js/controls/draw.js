// Drawing the initial density with a mouse, a finger or the arrow keys.

import { blankCanvas, byId, clamp, format } from "../base/page.js";
import { unitsOf } from "../base/units.js";
import { feed } from "../data/feed.js";
import { leaving, update } from "../data/state.js";
import { lineOf, look } from "../drawing/look.js";

const PAD = { left: 36, right: 28, top: 10, bottom: 24 };
const KEY_STEP = 0.05;

let sketch; // { from, to, y }: densities at evenly spaced positions
let top = 1;
let pen = { index: 0, q: 0 };

const positionOf = (index) =>
  sketch.from + ((sketch.to - sketch.from) * index) / (sketch.y.length - 1);

function geometry() {
  const box = byId("draw-canvas").getBoundingClientRect();
  const across = box.width - PAD.left - PAD.right;
  return { box, across, down: box.height - PAD.top - PAD.bottom, last: sketch.y.length - 1 };
}

function paint() {
  const canvas = byId("draw-canvas");
  const { box, across, down, last } = geometry();
  const at = (index, q) => [PAD.left + (index / last) * across, PAD.top + (1 - q / top) * down];
  const { factor, text } = unitsOf(feed.picture.scenario);
  const ink = blankCanvas(canvas, box);
  ink.font = `12px ${look.font}`;
  for (const part of [0, 0.25, 0.5, 0.75, 1]) {
    const [x, y] = at(part * last, part * top);
    ink.fillStyle = look.grid;
    ink.fillRect(PAD.left, y, across, 1);
    ink.fillRect(x, PAD.top, 1, down);
    ink.fillStyle = look.soft;
    ink.textAlign = "right";
    ink.fillText(format(part * top * factor("density")), PAD.left - 6, y + 4);
    ink.textAlign = "center";
    ink.fillText(text("length", positionOf(part * last)), x, box.height - 6);
  }
  ink.beginPath();
  for (const [index, q] of sketch.y.entries()) ink.lineTo(...at(index, q));
  const { color } = lineOf("general");
  Object.assign(ink, { strokeStyle: color, fillStyle: color, lineWidth: 2.5, lineJoin: "round" });
  ink.stroke();
  ink.beginPath();
  ink.arc(...at(pen.index, pen.q), 5, 0, 2 * Math.PI);
  ink.fill();
  canvas.setAttribute("aria-valuenow", pen.q);
  canvas.setAttribute(
    "aria-valuetext",
    `${text("density", pen.q)} at x = ${text("length", positionOf(pen.index))}`,
  );
}

/** A quick stroke skips positions, so the pen draws a line from where it was. */
function strokeTo(next) {
  const steps = Math.abs(next.index - pen.index);
  for (let step = 0; step <= steps; step++) {
    const part = steps ? step / steps : 1;
    const q = pen.q + part * (next.q - pen.q);
    sketch.y[Math.round(pen.index + part * (next.index - pen.index))] = Number(q.toFixed(3));
  }
  pen = next;
  paint();
}

function pointAt({ clientX, clientY }) {
  const { box, across, down, last } = geometry();
  return {
    index: Math.round(clamp((clientX - box.left - PAD.left) / across, 0, 1) * last),
    q: clamp(1 - (clientY - box.top - PAD.top) / down, 0, 1) * top,
  };
}

function steer(event) {
  const along = { ArrowLeft: -2, ArrowRight: 2 }[event.key] ?? 0;
  const rise = { ArrowDown: -KEY_STEP, ArrowUp: KEY_STEP }[event.key] ?? 0;
  if (!along && !rise) return;
  event.preventDefault();
  const index = clamp(pen.index + along, 0, sketch.y.length - 1);
  strokeTo({ index, q: clamp(pen.q + rise * top, 0, top) });
}

function begin() {
  if (!feed.picture) return;
  sketch = structuredClone(feed.picture.sketches.initial);
  top = Math.max(1, ...sketch.y);
  pen = { index: 0, q: sketch.y[0] };
  byId("draw-canvas").setAttribute("aria-valuemax", top);
  byId("draw-dialog").showModal();
  paint();
}

function use() {
  // Points inside a level stretch add nothing but length to the link.
  const points = sketch.y
    .map((q, index) => [Number(positionOf(index).toPrecision(12)), q])
    .filter(([, q], index) => q !== sketch.y[index - 1] || q !== sketch.y[index + 1]);
  leaving.emit();
  update({ scenario: { initial: points } });
  byId("draw-dialog").close();
}

export function startDrawing() {
  const canvas = byId("draw-canvas");
  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    pen = pointAt(event);
    strokeTo(pen);
  });
  canvas.addEventListener("pointermove", (event) => {
    if (canvas.hasPointerCapture(event.pointerId)) strokeTo(pointAt(event));
  });
  canvas.addEventListener("keydown", steer);
  byId("draw").addEventListener("click", begin);
  byId("draw-use").addEventListener("click", use);
  byId("draw-clear").addEventListener("click", () => {
    sketch.y.fill(0);
    pen.q = 0;
    paint();
  });
}
