// Names of towns and streets: as many as fit, the most important first.

// By rank, from city to hamlet: the class, the size in pixels, and the zoom from which it is shown.
const TOWN_STYLES = [
  ["hr-town", 16, 0],
  ["hr-town", 14, 0],
  ["hr-village", 12, 0],
  ["hr-hamlet", 11, 11.5],
  ["hr-hamlet", 11, 12.5],
];
const STREET_NAMES_ZOOM = 15.5;
const LABEL_GAP_PX = 9;

function labelBox(centre, text, size, angle = 0) {
  const [length, turn] = [0.58 * size * text.length, (angle * Math.PI) / 180];
  const half = L.point(Math.abs(length * Math.cos(turn)), Math.abs(length * Math.sin(turn)))
    .add([size, size])
    .divideBy(2);
  return L.bounds(centre.subtract(half), centre.add(half));
}

/** Keeps names placed on a map. Returns a function that takes new `towns`, `streets` or `pins`. */
function labeller(map) {
  const layer = L.layerGroup().addTo(map);
  const known = { towns: [], streets: [], pins: [] };

  function place() {
    layer.clearLayers();
    const view = L.bounds([0, 0], map.getSize());
    const taken = known.pins.map((pin) => labelBox(map.latLngToContainerPoint(pin), "", 24));

    function put({ name, lat, lon, angle }, kind, size, shifts) {
      const anchor = map.latLngToContainerPoint([lat, lon]);
      if (!view.contains(anchor)) return;
      const boxAt = (shift) => labelBox(anchor.add([0, shift]), name, size, angle);
      const isFree = (box) => view.contains(box) && !taken.some((other) => other.overlaps(box));
      const shift = shifts.find((candidate) => isFree(boxAt(candidate)));
      if (shift === undefined) return;
      const [box, gap] = [boxAt(shift), [LABEL_GAP_PX, LABEL_GAP_PX]];
      taken.push(L.bounds(box.min.subtract(gap), box.max.add(gap)));
      const text = html("span", {}, name);
      text.style.fontSize = `${size}px`;
      text.style.transform = `translate(-50%, calc(${shift}px - 50%)) rotate(${angle ?? 0}deg)`;
      const icon = L.divIcon({ html: text, className: `hr-label ${kind}`, iconSize: [0, 0] });
      const pane = kind === "hr-street" ? "hr-ground" : "hr-labels";
      L.marker([lat, lon], {
        icon,
        pane,
        interactive: false,
        keyboard: false,
        zIndexOffset: 1e4,
      }).addTo(layer);
    }

    for (const town of known.towns) {
      const [kind, size, fromZoom] = TOWN_STYLES[town.rank];
      if (map.getZoom() >= fromZoom) put(town, kind, size, [-15, 15, -28, 28]);
    }
    if (map.getZoom() >= STREET_NAMES_ZOOM) {
      for (const street of known.streets) put(street, "hr-street", 11, [0]);
    }
  }

  map.on("moveend", place);
  return (changes) => {
    Object.assign(known, changes);
    place();
  };
}
