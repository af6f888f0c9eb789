// Reads the packets that nlcl_app/server/packing.py writes.

const MISSING = 65535;

/** The header of a picture or of a set of previews, with blocks as { rows, columns, values }. */
export function unpack(buffer) {
  const length = new DataView(buffer).getUint32(0, true);
  const text = new TextDecoder().decode(new Uint8Array(buffer, 4, length));
  const header = JSON.parse(text);
  const read = (block) => {
    const [rows, columns] = block.shape;
    const start = 4 + length + block.offset;
    const values =
      block.kind === "floats"
        ? new Float32Array(buffer, start, rows * columns)
        : fromLevels(new Uint8Array(buffer, start, 2 * rows * columns), block);
    return { rows, columns, values };
  };
  const pictures = header.pictures?.filter(Boolean) ?? [header];
  for (const series of pictures.flatMap((picture) => Object.values(picture.series))) {
    series.y = read(series.y);
    for (const name of series.cars ? ["x", "speed", "average"] : []) {
      series.cars[name] = read(series.cars[name]);
    }
  }
  return header;
}

function fromLevels(planes, { low, step }) {
  const count = planes.length / 2;
  const values = new Float32Array(count);
  let slope = 0;
  let level = 0;
  for (let index = 0; index < count; index++) {
    const folded = planes[index] | (planes[count + index] << 8);
    slope = (slope + ((folded >> 1) ^ -(folded & 1))) & 0xffff;
    level = (level + slope) & 0xffff;
    values[index] = level === MISSING ? Number.NaN : low + level * step;
  }
  return values;
}
