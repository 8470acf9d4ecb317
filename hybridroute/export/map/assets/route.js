// The route on the map: its line coloured by charge, the lines beside it, and what a point holds.

const COLOUR_LEVELS = 50;
// The other carriageway of a road lies within about a cell, and runs alongside for some way.
const CELL_M = 50;
const ALONGSIDE_M = 500;
const MODE_NAMES = {
  electric: "Electric",
  blended: "Engine and battery",
  engine: "Engine",
  ferry: "On the ferry",
  charge: "Engine, charging",
  recuperate: "Recuperating",
  coast: "Coasting",
};

function linePoints(line) {
  return line.lat.map((lat, at) => [lat, line.lon[at]]);
}

/** The state of the trip after a distance. */
function pointAt({ line, segments }, at_m) {
  const from = Math.min(lastAtMost(line.at_m, at_m), line.at_m.length - 2);
  const share = (at_m - line.at_m[from]) / (line.at_m[from + 1] - line.at_m[from] || 1);
  const between = (values) => values[from] + share * (values[from + 1] - values[from]);
  return {
    at_m,
    latLng: [between(line.lat), between(line.lon)],
    height_m: between(line.height_m),
    charge: between(line.charge),
    segment: segments[lastAtMost(line.first_point, from)],
  };
}

/** The distance from the start to the point of the line that is nearest to a place. */
function distanceNearest(line, { lat, lng }) {
  const squeeze = Math.cos((lat * Math.PI) / 180);
  const offset = (at) => L.point((line.lon[at] - lng) * squeeze, line.lat[at] - lat);
  let [least, at_m] = [Infinity, 0];
  for (let at = 1; at < line.at_m.length; at++) {
    const [from, to] = [offset(at - 1), offset(at)];
    const nearest = L.LineUtil.closestPointOnSegment(L.point(0, 0), from, to);
    const distance = Math.hypot(nearest.x, nearest.y);
    if (distance > least) continue;
    const share = from.distanceTo(nearest) / (from.distanceTo(to) || 1);
    [least, at_m] = [distance, line.at_m[at - 1] + share * (line.at_m[at] - line.at_m[at - 1])];
  }
  return at_m;
}

function describePoint({ units, has_battery }, point) {
  const facts = [
    measure(point.at_m, units.distance),
    `${measure(point.height_m, units.length)} high`,
  ];
  if (has_battery) facts.push(`charge ${percent(point.charge)}`);
  return facts.join(" · ");
}

function segmentTooltip(scene, point) {
  const { name, mode, speed_mps, grade, fuel_l, distance_m } = point.segment;
  const { speed, fuel, length } = scene.units;
  const slope =
    Math.abs(grade) < 0.005 ? "level" : `${percent(Math.abs(grade))} ${grade > 0 ? "up" : "down"}`;
  const burnt = `${measure(fuel_l, fuel, fuel.decimals + 1)} over these ${measure(distance_m, length)}`;
  return html(
    "div",
    {},
    html("strong", {}, name || "Unnamed road"),
    html("div", {}, [MODE_NAMES[mode], measure(speed_mps, speed), slope].join(" · ")),
    html("div", { class: "hr-quiet" }, describePoint(scene, point)),
    fuel_l > 0 && html("div", { class: "hr-quiet" }, burnt),
  );
}

/** The stretches beside which a later leg runs, each as its two distances from the start. */
function stretchesBesideLaterLegs(scene) {
  const stops_m = scene.places.slice(1, -1).map((place) => place.at_m);
  if (!stops_m.length) return [];
  const cellsPerDegree = 111_000 / CELL_M;
  const squeeze = Math.cos((scene.line.lat[0] * Math.PI) / 180);
  const samples = Array.from({ length: scene.line.at_m.at(-1) / CELL_M }, (_, at) => {
    const { at_m, latLng } = pointAt(scene, at * CELL_M);
    const [y, x] = [latLng[0], latLng[1] * squeeze].map((it) => Math.round(it * cellsPerDegree));
    return { at_m, x, y, leg: stops_m.filter((stop_m) => stop_m <= at_m).length };
  });
  const lastLeg = new Map(samples.map(({ x, y, leg }) => [`${x},${y}`, leg]));
  const around = [-1, 0, 1];
  const isBeside = ({ x, y, leg }) =>
    around.some((east) => around.some((north) => lastLeg.get(`${x + east},${y + north}`) > leg));
  const stretches = [];
  for (const { at_m } of samples.filter(isBeside)) {
    const last = stretches.at(-1);
    if (last && at_m - last[1] < ALONGSIDE_M) last[1] = at_m;
    else stretches.push([at_m, at_m]);
  }
  return stretches.filter(([from_m, to_m]) => to_m - from_m >= ALONGSIDE_M);
}

/** Stretches of one colour. One that the trip drives again later is `under` that later pass. */
function colourRuns(scene) {
  const { line, has_battery } = scene;
  const points = linePoints(line);
  const pieceKey = (at) => [`${points[at - 1]}`, `${points[at]}`].sort().join();
  const lastPass = new Map(points.slice(1).map((_, at) => [pieceKey(at + 1), at + 1]));
  const beside = stretchesBesideLaterLegs(scene);
  const runs = [];
  for (let at = 1; at < points.length; at++) {
    if (line.at_m[at] === line.at_m[at - 1]) continue;
    const share = chargeShare(scene, (line.charge[at - 1] + line.charge[at]) / 2);
    const level = Math.round(COLOUR_LEVELS * share);
    const colour = has_battery ? chargeColour(level / COLOUR_LEVELS) : FUEL_COLOUR;
    const middle_m = (line.at_m[at - 1] + line.at_m[at]) / 2;
    const under =
      lastPass.get(pieceKey(at)) > at ||
      beside.some(([from_m, to_m]) => from_m <= middle_m && middle_m <= to_m);
    const last = runs.at(-1);
    if (last?.colour === colour && last.under === under) last.points.push(points[at]);
    else runs.push({ colour, under, points: [points[at - 1], points[at]] });
  }
  return runs;
}

function routeLayer(scene, onPoint) {
  const runs = colourRuns(scene);
  const lines = runs.map((run) => run.points);
  const draw = (points, color, weight, more) =>
    L.polyline(points, { color, weight, pane: "hr-route", interactive: false, ...more });
  // The earlier pass is drawn broad, so that it shows on both sides of the later one.
  const passes = [true, false].flatMap((under) => {
    const pass = runs.filter((run) => run.under === under);
    const weight = under ? 13 : 5;
    return [
      draw(
        pass.map((run) => run.points),
        INK,
        weight + 2.5,
      ),
      ...pass.map((run) => draw(run.points, run.colour, weight, { className: "hr-run" })),
    ];
  });
  const target = draw(lines, INK, 22, { opacity: 0, interactive: true, bubblingMouseEvents: false })
    .on("mousemove click", (event) => onPoint(distanceNearest(scene.line, event.latlng)))
    .on("mouseout", () => onPoint(null));
  return L.layerGroup([draw(lines, "#fff", 11, { opacity: 0.85 }), ...passes, target]);
}

/** What is drawn beside the route, each with its entry for the legend. */
function comparisonLayers({ fastest, alternatives, zones }) {
  const entry = (name, kind, colour, layer, note) => {
    const tooltip = html("div", {}, html("strong", {}, name), note && html("div", {}, note));
    layer.bindTooltip(tooltip, { sticky: true, className: "hr-tooltip" });
    return { name, kind, colour, layer };
  };
  const pane = "hr-beside";
  const entries = [];
  if (zones) {
    const style = {
      color: "#0f8a6a",
      weight: 1.5,
      dashArray: "5 4",
      fillOpacity: 0.16,
      className: "hr-zone",
    };
    entries.push(
      entry("Engine-free zone", "hr-area", style.color, L.geoJSON(zones, { pane, style })),
    );
  }
  alternatives.forEach(({ name, note, points }, at) => {
    const color = ALTERNATIVE_COLOURS[at % ALTERNATIVE_COLOURS.length];
    const style = { pane, color, weight: 4, opacity: 0.8, className: "hr-alternative" };
    entries.push(entry(name, "hr-solid", color, L.polyline(points, style), note));
  });
  if (fastest) {
    const style = {
      pane,
      color: "#566575",
      weight: 3.5,
      dashArray: "0.1 6.5",
      className: "hr-fastest",
    };
    entries.push(
      entry(
        "Fastest route",
        "hr-dotted",
        style.color,
        L.polyline(fastest.points, style),
        fastest.note,
      ),
    );
  }
  return entries;
}
