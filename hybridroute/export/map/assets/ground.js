// The canvas under everything, painted anew whenever the map comes to rest.

const CANVAS_MARGIN = 0.2;

/** Keeps a map's ground painted. Returns a function that takes new painters, by their names. */
function groundCanvas(map) {
  const canvas = html("canvas", { class: "hr-ground" });
  // An SVG overlay takes any element, and moves it along while the map zooms.
  const overlay = L.svgOverlay(canvas, map.getBounds(), { pane: "hr-ground" }).addTo(map);
  const painters = {};

  function paint() {
    const view = map.getPixelBounds();
    const margin = view.getSize().multiplyBy(CANVAS_MARGIN).round();
    const box = L.bounds(view.min.subtract(margin), view.max.add(margin));
    const sharpness = Math.min(window.devicePixelRatio, 2);
    canvas.width = box.getSize().x * sharpness;
    canvas.height = box.getSize().y * sharpness;
    overlay.setBounds(L.latLngBounds(map.unproject(box.min), map.unproject(box.max)));
    const context = canvas.getContext("2d");
    context.scale(sharpness, sharpness);
    painters.relief?.(context, box);
    painters.water?.(context, box);
    painters.roads?.(context, box);
  }

  map.on("moveend", paint);
  return (changes) => {
    Object.assign(painters, changes);
    paint();
  };
}
