// The network's own roads, painted so that the map needs no tiles.

// By road class: width in pixels at zoom 14, the zoom from which it is shown, fill and edge.
const ROAD_STYLES = [
  [5.0, 0, "#f6c995", "#c99a62"],
  [4.6, 0, "#f9d9a9", "#c9a16c"],
  [4.2, 0, "#fdebc0", "#bfa674"],
  [3.6, 0, "#ffffff", "#aca799"],
  [3.0, 0, "#ffffff", "#b5b0a3"],
  [2.0, 10, "#ffffff", "#cbc7bc"],
  [1.9, 10.5, "#ffffff", "#d1ccc2"],
  [1.5, 12, "#ffffff", "#d1ccc2"],
  [1.0, 13.5, "#ffffff", "#d8d4ca"],
  [1.0, 13, "#f3efe4", "#d3cdbd"],
  [1.6, 0, "#7fa9cc", "transparent"],
];
const [RESIDENTIAL, LIVING_STREET, FERRY] = [6, 7, 10];
const REACH_COLOURS = [null, "#5aa9dd", "#0b5a49"]; // out of reach, one way, there and back
const BUILT_UP_M = 150;

function paintRoads(context, groups, zoom, box, metresPerPixel) {
  const stroke = (path, colour, lineWidth, dashes = []) => {
    Object.assign(context, { strokeStyle: colour, lineWidth, lineJoin: "round" });
    context.lineCap = dashes.length ? "butt" : "round";
    context.setLineDash(dashes);
    context.stroke(path);
  };
  const roads = groups.map((group) => {
    const [width, fromZoom, fill, edge] = ROAD_STYLES[group.road_class];
    const path = traceLines(group, 2 ** zoom, box);
    const scaled = Math.max(width * 1.45 ** (zoom - 14), 0.6);
    return { ...group, path, fill, edge, width: scaled, shown: zoom >= fromZoom };
  });

  // Where streets are dense, a broad wash under them reads as a town.
  const builtUp = new Path2D();
  for (const road of roads) {
    if ([RESIDENTIAL, LIVING_STREET].includes(road.road_class)) builtUp.addPath(road.path);
  }
  stroke(builtUp, "rgba(229, 222, 212, 0.85)", BUILT_UP_M / metresPerPixel);

  const shown = roads.filter((road) => road.shown);
  const isDashed = (road) => road.tunnel || road.road_class === FERRY;
  for (const road of shown.filter(isDashed)) {
    stroke(road.path, road.tunnel ? road.edge : road.fill, Math.max(0.7 * road.width, 1), [4, 3]);
  }
  const open = shown.filter((road) => !isDashed(road));
  for (const road of open.filter((road) => road.width > 0.9)) {
    stroke(road.path, road.edge, road.width + 1.2);
  }
  for (const road of open) stroke(road.path, road.fill, road.width);
  for (const level of [1, 2]) {
    for (const road of roads.filter((road) => road.reach === level)) {
      stroke(road.path, REACH_COLOURS[level], road.width + 0.3);
    }
  }
}

/** A function that paints roads into a box of a map's pixels. */
function roadPainter(map, encoded) {
  // The most important roads go on top.
  const groups = encoded.map(projectLines).sort((a, b) => b.road_class - a.road_class);
  return (context, box) => {
    const metresPerPixel = map.distance(map.unproject(box.min), map.unproject(box.min.add([1, 0])));
    paintRoads(context, groups, map.getZoom(), box, metresPerPixel);
  };
}
