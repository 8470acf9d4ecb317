// The land under the roads: tinted by height, lit from the north-west, with faint form lines.

const LAND_TINTS = [
  [221, 234, 208],
  [230, 235, 210],
  [236, 231, 214],
  [244, 241, 236],
];
const LEAST_SPAN_M = 900; // so that a plain stays one colour
const FORM_LINES = 22;
const FADE_LEVELS = 8;

function runningSums(encoded) {
  let sum = 0;
  return decodeIntegers(encoded).map((step) => (sum += step));
}

function shadedImage({ columns, rows, heights, nearness, lowest_m, span_m, cell_m }) {
  const image = new ImageData(columns, rows);
  heights.forEach((height_m, at) => {
    const rise = (step) => (heights[at + step] ?? height_m) - (heights[at - step] ?? height_m);
    const light = Math.tanh((1.1 * (rise(1) + rise(columns))) / cell_m);
    const tint = blend(LAND_TINTS, (height_m - lowest_m) / span_m);
    const opacity = 255 * nearness[at] ** 2 * (3 - 2 * nearness[at]);
    image.data.set(
      [...tint.map((value) => value + light * (light < 0 ? 28 : 10)), opacity],
      4 * at,
    );
  });
  const canvas = html("canvas", { width: columns, height: rows });
  canvas.getContext("2d").putImageData(image, 0, 0);
  return canvas;
}

/** Lines of equal height by marching squares, in cells: one path for each level of fading. */
function formLines({ columns, rows, heights, nearness, span_m }) {
  const step_m = span_m / FORM_LINES;
  const paths = Array.from({ length: FADE_LEVELS + 1 }, () => new Path2D());
  for (let row = 0; row < rows - 1; row++) {
    for (let column = 0; column < columns - 1; column++) {
      const corners = [
        [0, 0],
        [1, 0],
        [1, 1],
        [0, 1],
      ].map(([right, down]) => ({
        x: column + right + 0.5,
        y: row + down + 0.5,
        level: heights[(row + down) * columns + column + right] / step_m,
      }));
      const path = paths[Math.round(FADE_LEVELS * nearness[row * columns + column] ** 3)];
      const levels = corners.map((corner) => corner.level);
      for (let level = Math.ceil(Math.min(...levels)); level < Math.max(...levels); level++) {
        traceLevel(path, corners, level);
      }
    }
  }
  return paths;
}

/** Joins, in pairs, the points where a level crosses the sides of a cell. */
function traceLevel(path, corners, level) {
  let crossings = 0;
  corners.forEach((from, side) => {
    const to = corners[(side + 1) % 4];
    if (from.level > level === to.level > level) return;
    const share = (level - from.level) / (to.level - from.level);
    const point = [from.x + share * (to.x - from.x), from.y + share * (to.y - from.y)];
    if (crossings++ % 2) path.lineTo(...point);
    else path.moveTo(...point);
  });
}

/** A function that paints a relief into a box of a map's pixels. */
function reliefPainter(map, { bounds, columns, height_steps_m, nearness_steps_percent }) {
  const area = L.latLngBounds(bounds);
  const heights = runningSums(height_steps_m);
  const lowest_m = heights.reduce((a, b) => Math.min(a, b));
  const grid = {
    columns,
    rows: heights.length / columns,
    heights,
    nearness: runningSums(nearness_steps_percent).map((value) => value / 100),
    lowest_m,
    span_m: heights.reduce((a, b) => Math.max(a, b - lowest_m), LEAST_SPAN_M),
    cell_m: map.distance(area.getNorthWest(), area.getNorthEast()) / columns,
  };
  const [image, lines] = [shadedImage(grid), formLines(grid)];

  return (context, box) => {
    const corner = map.project(area.getNorthWest()).subtract(box.min);
    const size = map.project(area.getSouthEast()).subtract(box.min).subtract(corner);
    const cellPixels = size.x / columns;
    context.save();
    context.transform(cellPixels, 0, 0, size.y / grid.rows, corner.x, corner.y);
    context.drawImage(image, 0, 0);
    // Close up, the lines would show the cells, and claim more than is known.
    const strength = 0.3 * Math.min(Math.max(2 - cellPixels / 16, 0), 1);
    context.lineWidth = 0.7 / cellPixels;
    lines.forEach((path, level) => {
      context.strokeStyle = `rgba(128, 124, 92, ${(strength * level) / FADE_LEVELS})`;
      if (strength * level > 0) context.stroke(path);
    });
    context.restore();
  };
}
