// Getting a figure onto the screen, fast.
//
// Plotly.react takes about 15 ms a plot, too slow for four plots at every frame. So when only the
// points have moved, the paths that Plotly drew are moved in place, and Plotly catches up when a
// pointer comes to hover or zoom. This leans on the inner structure of the vendored bundle, which
// tests/browser/test_compare.py checks against Plotly's own drawing.

const OPTIONS = {
  displayModeBar: false,
  showSendToCloud: false,
  showTips: false,
  doubleClick: false,
};
const drawn = new WeakMap(); // for each plot: { outline, traces, layout, isBehind }

function react(target, figure) {
  // Plotly sees no change in an array that it already holds, so it gets copies.
  const fresh = (trace) => (trace.y ? { ...trace, x: trace.x.slice(), y: trace.y.slice() } : trace);
  figure.isBehind = false;
  window.nlcl.Plotly.react(target, figure.traces.map(fresh), figure.layout, OPTIONS);
}

function catchUp({ currentTarget: target }) {
  const figure = drawn.get(target);
  if (figure.isBehind) react(target, figure);
}

/** Each point's place in pixels, or null in a gap. */
function places({ x, y }, { xaxis, yaxis }) {
  return Array.from(y, (value, index) =>
    Number.isFinite(value) ? `${xaxis.c2p(x[index])},${yaxis.c2p(value)}` : null,
  );
}

const pathThrough = (points) =>
  points.map((point, index) => (point ? (points[index - 1] ? "L" : "M") + point : "")).join("");

/** False if this takes more than moving what is there. */
function movePoints(target, traces) {
  const groups = target.querySelectorAll(".scatterlayer .trace");
  const axes = target._fullLayout;
  if (groups.length !== traces.length) return false;
  return traces.every((trace, index) => {
    const [line, ...furtherPieces] = groups[index].querySelectorAll(".js-line");
    const dots = groups[index].querySelectorAll(".point");
    const points = places(trace, axes);
    const hasDots = trace.mode.includes("markers");
    if (!line || (hasDots && (dots.length !== points.length || points.includes(null))))
      return false;
    const path = pathThrough(points);
    line.setAttribute("d", path);
    for (const piece of furtherPieces) piece.setAttribute("d", "");
    for (const [dot, mark] of dots.entries())
      mark.setAttribute("transform", `translate(${points[dot]})`);
    const floor = `V${axes.yaxis.c2p(0)}H${axes.xaxis.c2p(trace.x[0])}Z`;
    const area = trace.fill === "tozeroy" ? path + floor : path;
    if (trace.fill) groups[index].querySelector(".js-fill")?.setAttribute("d", area);
    for (const held of [target.data, target._fullData])
      Object.assign(held[index], { x: trace.x, y: trace.y });
    return true;
  });
}

export function render(target, traces, layout) {
  const before = drawn.get(target);
  if (!before) target.addEventListener("pointermove", catchUp, { capture: true });
  // An axis that fits itself to the data needs Plotly whenever the data change.
  const isFramed = layout.xaxis.range && layout.yaxis.range;
  const outline = JSON.stringify([layout, traces.map(({ x, y, z, ...others }) => others)]);
  const figure = { outline, traces, layout, isBehind: true };
  drawn.set(target, figure);
  if (!(isFramed && before?.outline === outline && movePoints(target, traces)))
    react(target, figure);
}
