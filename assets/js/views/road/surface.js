// The asphalt, and the way that traffic runs on it.

import { look } from "../../drawing/look.js";
import { paintArrowhead, paintAt, paintStretch } from "./track.js";

function paintRingMarks(pen, track, colour, units) {
  const { from, to, breadth, centre, radius } = track;
  const em = look.fontSize;
  const inside = -breadth / 2 - 0.55 * em;
  const [tail, head] = [0.06, 0.3].map((part) => from + part * (to - from));
  paintStretch(pen, track, [tail, head], colour, 0.16 * em, inside);
  paintArrowhead(pen, track.at(head, inside), 0.7 * em, 0.7 * em, colour);
  paintAt(pen, track.at(from), () => {
    pen.fillStyle = look.faint;
    pen.fillRect(-1, -breadth / 2, 2, breadth + 0.5 * em);
  });
  Object.assign(pen, { fillStyle: look.soft, textAlign: "right" });
  const seam = `top: x = ${units.text("length", from)}`;
  const edge = centre.left - 0.75 * radius - breadth;
  if (pen.measureText(seam).width < edge) pen.fillText(seam, edge, 0.8 * em);
  pen.textAlign = "center";
  pen.fillText("ring", centre.left, centre.top);
}

function paintStripMarks(pen, track, colour) {
  const em = look.fontSize;
  const { left, top } = track.at(track.from);
  paintArrowhead(pen, track.at(track.to), 0.8 * em, track.breadth, look.asphalt);
  Object.assign(pen, { fillStyle: colour, textAlign: "right" });
  pen.fillText("cars", left - 1.6 * em, top);
  pen.fillRect(left - 1.35 * em, top - 0.08 * em, 0.6 * em, 0.16 * em);
  paintArrowhead(pen, { left: left - 0.8 * em, top, angle: 0 }, 0.55 * em, 0.65 * em, colour);
}

/** `colour` is that of the road's model. */
export function paintSurface(pen, track, colour, units) {
  paintStretch(pen, track, [track.from, track.to], look.asphalt, track.breadth);
  Object.assign(pen, { font: `${look.fontSize}px ${look.font}`, textBaseline: "middle" });
  (track.centre ? paintRingMarks : paintStripMarks)(pen, track, colour, units);
}
