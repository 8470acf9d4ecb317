// Lines as the server packs them, and as paths for a canvas.

/** The whole numbers in a string of the encoded polyline format. */
function decodeIntegers(text) {
  const values = [];
  let [value, shift] = [0, 0];
  for (let at = 0; at < text.length; at++) {
    const chunk = text.charCodeAt(at) - 63;
    value |= (chunk & 31) << shift;
    shift += 5;
    if (chunk < 32) {
      values.push(value & 1 ? ~(value >> 1) : value >> 1);
      [value, shift] = [0, 0];
    }
  }
  return values;
}

/** A group of lines, with its points as pixels of the map at zoom 0. */
function projectLines(group) {
  const steps = decodeIntegers(group.steps);
  const xy = new Float64Array(steps.length);
  let [lat, lon] = [0, 0];
  for (let at = 0; at < steps.length; at += 2) {
    lat += steps[at];
    lon += steps[at + 1];
    const point = L.CRS.EPSG3857.latLngToPoint(L.latLng(lat / 1e5, lon / 1e5), 0);
    [xy[at], xy[at + 1]] = [point.x, point.y];
  }
  return { ...group, xy, sizes: decodeIntegers(group.sizes) };
}

/** The lines of a group that touch a box of pixels, from the box's corner. */
function traceLines({ xy, sizes }, scale, box) {
  const path = new Path2D();
  const { x: width, y: height } = box.getSize();
  let at = 0;
  for (const size of sizes) {
    let [lastX, lastY, lastSides, drawing] = [0, 0, 0, false];
    for (let point = 0; point < size; point++, at += 2) {
      const [x, y] = [xy[at] * scale - box.min.x, xy[at + 1] * scale - box.min.y];
      const sides = (x < 0) | ((x > width) << 1) | ((y < 0) << 2) | ((y > height) << 3);
      const visible = point > 0 && !(sides & lastSides);
      if (visible && !drawing) path.moveTo(lastX, lastY);
      if (visible) path.lineTo(x, y);
      [lastX, lastY, lastSides, drawing] = [x, y, sides, visible];
    }
  }
  return path;
}

/** The rings of a group, cut to a box of pixels, from the box's corner. */
function traceRings({ xy, sizes }, scale, box) {
  const path = new Path2D();
  let at = 0;
  for (const length of sizes) {
    const ring = Array.from({ length }, () => L.point(xy[at++] * scale, xy[at++] * scale));
    L.PolyUtil.clipPolygon(ring, box).forEach(({ x, y }, point) =>
      path[point ? "lineTo" : "moveTo"](x - box.min.x, y - box.min.y),
    );
  }
  return path;
}
