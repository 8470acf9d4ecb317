// Names of towns and streets: as many as fit, the most important first, and off the route.

// By rank, from city to hamlet: the class, the size in pixels, and the zoom from which it is shown.
const TOWN_STYLES = [
  ["hr-town", 16, 0],
  ["hr-town", 14, 0],
  ["hr-village", 12, 0],
  ["hr-hamlet", 11, 11.5],
  ["hr-hamlet", 11, 12.5],
];
const STREET_NAMES_ZOOM = 15.5;
const LABEL_GAP = L.point(12, 7);
const PIN_SIZE = L.point(26, 26);

function boxAround(centre, size) {
  return L.bounds(centre.subtract(size.divideBy(2)), centre.add(size.divideBy(2)));
}

function labelSize(text, fontSize, angle) {
  const [length, turn] = [0.55 * fontSize * text.length, (angle * Math.PI) / 180];
  const extent = (share) => Math.abs(length * share) + fontSize;
  return L.point(extent(Math.cos(turn)) - fontSize / 2, extent(Math.sin(turn)));
}

/** Where a town's name may go: on the town, then around it, ever further out. */
function shiftsAround(size) {
  const sides = [
    [1, 0],
    [-1, 0],
    [0, -1],
    [0, 1],
    [1, -1],
    [-1, 1],
    [1, 1],
    [-1, -1],
  ];
  const shift = ([x, y], gap) => L.point(x * (size.x / 2 + gap), y * (size.y / 2 + gap));
  return [L.point(0, 0), ...[7, 15].flatMap((gap) => sides.map((side) => shift(side, gap)))];
}

/** Keeps names placed on a map. Returns a function that takes new lists for `known`. */
function labeller(map) {
  const layer = L.layerGroup().addTo(map);
  const known = { towns: [], streets: [], pins: [], route: [] };

  function place() {
    layer.clearLayers();
    const view = L.bounds([0, 0], map.getSize());
    const pixel = (place) => map.latLngToContainerPoint(place);
    const taken = known.pins.map((pin) => boxAround(pixel(pin), PIN_SIZE));
    const route = known.route.map(pixel);
    const isFree = (box) => view.contains(box) && !taken.some((other) => other.overlaps(box));
    const isOffRoute = (box) =>
      route.every(
        (to, at) => at === 0 || !L.LineUtil.clipSegment(route[at - 1], to, box, false, false),
      );

    function put({ name, lat, lon, angle = 0 }, kind, fontSize) {
      const anchor = pixel([lat, lon]);
      if (!view.contains(anchor)) return;
      const size = labelSize(name, fontSize, angle);
      const boxAt = (shift, gap = [0, 0]) => boxAround(anchor.add(shift), size.add(gap));
      const shifts = kind === "hr-street" ? [L.point(0, 0)] : shiftsAround(size);
      const shift = shifts.find((it) => isFree(boxAt(it)) && isOffRoute(boxAt(it, [6, 6])));
      if (!shift) return;
      taken.push(boxAt(shift, LABEL_GAP.multiplyBy(2)));
      const text = html("span", {}, name);
      text.style.fontSize = `${fontSize}px`;
      text.style.transform = `translate(-50%, -50%) translate(${shift.x}px, ${shift.y}px) rotate(${angle}deg)`;
      const icon = L.divIcon({ html: text, className: `hr-label ${kind}`, iconSize: [0, 0] });
      L.marker([lat, lon], { icon, pane: "hr-labels", interactive: false, keyboard: false }).addTo(
        layer,
      );
    }

    for (const town of known.towns) {
      const [kind, fontSize, fromZoom] = TOWN_STYLES[town.rank];
      if (map.getZoom() >= fromZoom) put(town, kind, fontSize);
    }
    if (map.getZoom() >= STREET_NAMES_ZOOM) {
      for (const street of known.streets) put(street, "hr-street", 11);
    }
  }

  map.on("moveend", place);
  return (changes) => {
    Object.assign(known, changes);
    place();
  };
}
