// Arrowheads along the route, evenly spaced on the screen at any zoom.

const ARROW_SPACING = 110; // pixels, as are the next two
const ARROW_CLEARANCE = 26; // from a pin or another arrow
const ARROW_STEP = 5;
// Ahead and to the side, in pixels.
const ARROW_SHAPE = [
  [8, 0],
  [-6, 6],
  [-3, 0],
  [-6, -6],
];

/** Points at even steps along those pieces of a line of pixels that lie in a box. */
function evenSteps(pixels, box) {
  const steps = [];
  let ahead = 0;
  for (let at = 1; at < pixels.length; at++) {
    const piece = L.LineUtil.clipSegment(pixels[at - 1], pixels[at], box, false, false);
    if (!piece) continue;
    const [from, to] = piece;
    const length = from.distanceTo(to);
    for (; ahead < length; ahead += ARROW_STEP) {
      steps.push(from.add(to.subtract(from).multiplyBy(ahead / length)));
    }
    ahead -= length;
  }
  return steps;
}

/** The corners of each arrowhead. One that would sit in a bend or on a pin moves further on. */
function arrowheads(steps, pins) {
  const [heads, taken] = [[], [...pins]];
  const between = ARROW_SPACING / ARROW_STEP;
  for (let at = between / 2; at < steps.length - 1; at++) {
    const [centre, chord] = [steps[at], steps[at + 1].subtract(steps[at - 1])];
    const straightness = Math.hypot(chord.x, chord.y) / (2 * ARROW_STEP);
    const isCrowded = taken.some((other) => other.distanceTo(centre) < ARROW_CLEARANCE);
    if (isCrowded || Math.abs(straightness - 1) > 0.05) continue;
    const { x, y } = chord.divideBy(2 * ARROW_STEP);
    const corner = ([ahead, aside]) => centre.add([ahead * x - aside * y, ahead * y + aside * x]);
    heads.push(ARROW_SHAPE.map(corner));
    taken.push(centre);
    at += between;
  }
  return heads;
}

/** Keeps arrows placed on a map. Returns a function that takes a new `route` and its `pins`. */
function arrowPlacer(map) {
  const layer = L.layerGroup().addTo(map);
  const style = { color: INK, weight: 1.2, fillColor: "#fff", fillOpacity: 1, smoothFactor: 0 };
  const options = { ...style, pane: "hr-arrows", className: "hr-arrow", interactive: false };
  let known = { route: [], pins: [] };

  function place() {
    layer.clearLayers();
    const pixels = (places) => places.map((place) => map.project(place));
    const steps = evenSteps(pixels(known.route), map.getPixelBounds());
    for (const head of arrowheads(steps, pixels(known.pins))) {
      const corners = head.map((corner) => map.unproject(corner));
      layer.addLayer(L.polygon(corners, options));
    }
  }

  map.on("moveend", place);
  return (shown) => {
    known = shown;
    place();
  };
}
