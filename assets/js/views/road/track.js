// The shape of a road on its canvas: a strip under the plot's axis, or a ring.
//
// at(x, out) is the point `out` pixels to the drivers' left of the road's middle, with the
// direction of travel there. placeAt is its inverse. trace adds a stretch of road to a path.

import { look } from "../../drawing/look.js";
import { margins } from "../../drawing/plot.js";

function strip({ width, height }, [from, to], hasSigns) {
  const { l: left, r: right } = margins();
  const pixels = width - left - right;
  const breadth = hasSigns ? Math.max(height - 2.1 * look.fontSize - 2, 4) : height - 4;
  const middle = height - 2 - breadth / 2;
  const at = (x, out = 0) => ({
    left: left + ((x - from) / (to - from)) * pixels,
    top: middle - out,
    angle: 0,
  });
  return {
    from,
    to,
    pixels,
    breadth,
    at,
    placeAt: (across) => from + ((across - left) / pixels) * (to - from),
    trace(pen, start, end, out = 0) {
      pen.moveTo(at(Math.max(start, from)).left, middle - out);
      pen.lineTo(at(Math.min(end, to)).left, middle - out);
    },
  };
}

/** The ends of the window meet at the top, and cars go round clockwise. */
function ring({ width, height }, [from, to], hasSigns) {
  const breadth = 0.125 * height;
  const radius = (Math.min(width, height) - breadth) / 2 - (hasSigns ? 1.9 * look.fontSize : 2);
  const { l, r } = margins();
  const centre = {
    left: Math.min((width + l - r) / 2, width - Math.min(width, height) / 2),
    top: height / 2,
  };
  const angleAt = (x) => (2 * Math.PI * (x - from)) / (to - from);
  return {
    from,
    to,
    pixels: 2 * Math.PI * radius,
    breadth,
    centre,
    radius,
    at: (x, out = 0) => ({
      left: centre.left + (radius + out) * Math.sin(angleAt(x)),
      top: centre.top - (radius + out) * Math.cos(angleAt(x)),
      angle: angleAt(x),
    }),
    placeAt(across, down) {
      const turns = Math.atan2(across - centre.left, centre.top - down) / (2 * Math.PI);
      return from + ((turns + 1) % 1) * (to - from);
    },
    trace(pen, start, end, out = 0) {
      const [first, last] = [start, end].map((x) => angleAt(x) - Math.PI / 2);
      pen.arc(centre.left, centre.top, Math.max(radius + out, 0), first, last);
    },
  };
}

export function trackFor({ road, x_min: start, x_max: end }, size, range, hasSigns) {
  return road === "ring" ? ring(size, [start, end], hasSigns) : strip(size, range, hasSigns);
}

export function paintStretch(pen, track, [start, end], colour, breadth, out = 0) {
  if (end < track.from || start > track.to) return;
  pen.beginPath();
  track.trace(pen, start, end, out);
  Object.assign(pen, { strokeStyle: colour, lineWidth: breadth });
  pen.stroke();
}

/** Paint with the origin at a point of the road, and the first axis along the traffic. */
export function paintAt(pen, { left, top, angle }, paint) {
  pen.save();
  pen.translate(left, top);
  pen.rotate(angle);
  pen.beginPath();
  paint();
  pen.restore();
}

export function paintArrowhead(pen, point, length, breadth, colour) {
  paintAt(pen, point, () => {
    pen.moveTo(-0.5, -breadth / 2);
    pen.lineTo(length, 0);
    pen.lineTo(-0.5, breadth / 2);
    pen.fillStyle = colour;
    pen.fill();
  });
}
