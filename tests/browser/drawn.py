"""Holding a plot's numbers against what is on the screen, so that a blank plot fails."""

import io
import re

import numpy as np
from PIL import Image

_PIXELS = 1.5  # Plotly leaves out points that bend a line by less than about a pixel
READ_TRACES = """(plot) => {
  const { xaxis, yaxis } = plot._fullLayout;
  const shows = (mark, paint) => {
    const style = getComputedStyle(mark);
    const isPainted = paint === "stroke"
      ? style.stroke !== "none" && parseFloat(style.strokeWidth) * style.strokeOpacity > 0
      : mark.getBBox().width > 0;
    return isPainted && mark.checkVisibility({ opacityProperty: true, visibilityProperty: true });
  };
  return plot._fullData.filter(({ type }) => type === "scatter").map((trace) => {
    const marks = (kind) => [...plot.querySelectorAll(`.scatterlayer .trace${trace.uid} ${kind}`)];
    const [x, y] = [trace.x, trace.y].map((values) => Array.from(values ?? [], (v) => v ?? NaN));
    const place = (axis, at) => (axis.type === "log" && at <= 0 ? NaN : axis.c2p(at) ?? NaN);
    return {
      name: trace.name, x, y,
      isStroked: trace.mode !== "none" && (trace.mode !== "lines" || trace.line.width > 0),
      places: y.map((value, index) => [place(xaxis, x[index]), place(yaxis, value)]),
      size: [xaxis._length, yaxis._length],
      lines: marks(".js-line").filter((line) => shows(line, "stroke"))
        .map((line) => line.getAttribute("d")),
      dots: marks(".point").filter((dot) => shows(dot)).map((dot) => dot.getAttribute("transform")),
    };
  });
}"""
# A dcc.Graph draws its figure a little after it gets it.
_IS_CAUGHT_UP = """(id) => {
  const plot = document.querySelector(`#${id}.dash-graph .js-plotly-plot`);
  const heights = ({ data }) => JSON.stringify((data ?? []).map(({ y }) => y));
  return !plot || heights(plot) === heights(dash_component_api.getLayout(id).props.figure ?? {});
}"""
_READ_MAP = """(plot) => {
  const { xaxis, yaxis } = plot._fullLayout;
  const { x, y, z, zmin, zmax, colorscale, x0, dx, y0, dy } = plot._fullData[0];
  const centres = (given, first, step, length) =>
    given?.length ? Array.from(given) : Array.from({ length }, (_, k) => first + k * step);
  return {
    z: z.map((row) => Array.from(row, (value) => value ?? NaN)), zmin, zmax, colorscale,
    across: centres(x, x0, dx, z[0].length).map((value) => xaxis.c2p(value)),
    down: centres(y, y0, dy, z.length).map((value) => yaxis.c2p(value)),
  };
}"""
_READ_BANDS = """(plot) => [...plot.querySelectorAll(".shapelayer path")].flatMap((path) => {
  const { xaxis, shapes } = plot._fullLayout;
  const { type, name } = shapes[path.closest("[data-index]").dataset.index];
  const { x, width, height } = path.getBBox();
  const isBand = type === "rect" && name && height > 0 && path.checkVisibility();
  return isBand ? [[x, x + width].map((pixel) => xaxis.p2c(pixel - xaxis._offset))] : [];
})"""


def plotly_of(page, element_id):
    """The element that Plotly draws in, once it has finished: our own, or one in a dcc.Graph."""
    drawn = ".js-plotly-plot:not(.dash-graph--pending)"
    plot = page.locator(f"#{element_id}{drawn}, #{element_id} {drawn}")
    plot.wait_for(state="attached")
    page.wait_for_function(_IS_CAUGHT_UP, arg=element_id)
    return plot


def traces(page, element_id):
    return checked(plotly_of(page, element_id).evaluate(READ_TRACES), element_id)


def bands(page, element_id):
    """Where each band of a road object begins and ends, read from its drawn outline."""
    return plotly_of(page, element_id).evaluate(_READ_BANDS)


def checked(found, element_id):
    """(x, y) by name. Each point within the axes must lie on a visible line or dot."""
    for trace in found:
        places = np.array(trace["places"], float).reshape(-1, 2)
        in_sight = places[((places >= 0) & (places <= trace["size"])).all(axis=1)]
        if trace["isStroked"] and len(in_sight) and not _is_lone_point(trace, places):
            off = _distances(in_sight, trace).max()
            assert off <= _PIXELS, f"{trace['name']} in {element_id} is drawn {off:.1f} px off"
    return {t["name"]: (np.array(t["x"], float), np.array(t["y"], float)) for t in found}


def _is_lone_point(trace, places):
    return not trace["dots"] and np.isfinite(places).all(axis=1).sum() == 1


def _points(text):
    return np.array(re.findall(r"-?[\d.]+(?:e[-+]?\d+)?", text), float).reshape(-1, 2)


def _distances(places, trace):
    """From each place to the nearest stroke or dot."""
    pieces = [_points(piece) for line in trace["lines"] for piece in line.split("M")[1:]]
    pieces += [_points(dot) for dot in trace["dots"]]
    if not pieces:
        return np.array([np.inf])
    starts = np.concatenate(pieces)
    steps = np.concatenate([np.diff(piece, axis=0, append=piece[-1:]) for piece in pieces])
    lengths = np.maximum((steps**2).sum(axis=1), 1e-12)

    def distance(place):
        along = np.clip(((place - starts) * steps).sum(axis=1) / lengths, 0, 1)
        return np.hypot(*(starts + along[:, None] * steps - place).T).min()

    return np.array([distance(place) for place in places])


def photograph(locator):
    """Its pixels on the screen, as (rows, columns, RGB)."""
    return np.array(Image.open(io.BytesIO(locator.screenshot(scale="css"))).convert("RGB"), float)


def heat_map(page, element_id):
    """(z, zmin, zmax). A screenshot must correlate with the colours of z.

    It is no copy of them: lines cover some cells, cells share pixels, and a stale map is faded.
    """
    plot = plotly_of(page, element_id)
    held = plot.evaluate(_READ_MAP)
    z, low, high = np.array(held["z"], float), held["zmin"], held["zmax"]
    pixels = photograph(plot.locator(".nsewdrag"))
    rows, columns = (
        np.clip(np.array(held[name], float).astype(int), 0, size - 1)
        for name, size in zip(("down", "across"), pixels.shape, strict=False)
    )
    stops, colours = zip(*held["colorscale"], strict=True)
    channels = np.array([_rgb(colour) for colour in colours]).T
    wanted = np.stack([np.interp((z - low) / (high - low), stops, one) for one in channels], -1)
    seen, wanted = (one[np.isfinite(z)] for one in (pixels[np.ix_(rows, columns)], wanted))
    seen, wanted = seen - seen.mean(axis=0), wanted - wanted.mean(axis=0)
    likeness = (seen * wanted).sum() / max(np.linalg.norm(seen) * np.linalg.norm(wanted), 1e-9)
    assert likeness > 0.4, f"{element_id} does not show its numbers"
    return z, low, high


def _rgb(colour):
    if colour.startswith("#"):
        return list(bytes.fromhex(colour[1:7]))
    return [float(part) for part in re.findall(r"[\d.]+", colour)[:3]]
