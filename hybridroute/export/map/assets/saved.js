// The saved map: one route or one range, and the optional tiles.

const OSM_CREDIT =
  '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors';

/** Nothing is fetched until one of these is chosen. */
function offerTiles(map) {
  const layers = {
    "No tiles (offline)": L.layerGroup().addTo(map),
    "OpenTopoMap (online)": L.tileLayer("https://{s}.tile.opentopomap.org/{z}/{x}/{y}.png", {
      attribution: `${OSM_CREDIT}, SRTM; style © OpenTopoMap (CC BY-SA)`,
      maxNativeZoom: 13, // beyond it the server sends blank tiles
      maxZoom: 19,
    }),
  };
  // OpenStreetMap's servers want a Referer, which a page opened from disk does not send.
  if (location.protocol.startsWith("http")) {
    layers["OpenStreetMap (online)"] = L.tileLayer(
      "https://tile.openstreetmap.org/{z}/{x}/{y}.png",
      { attribution: OSM_CREDIT, maxZoom: 19 },
    );
  }
  L.control.layers(layers).addTo(map);
}

function showRange(view, scene) {
  view.body.append(figureGrid(scene.figures), html("p", { class: "hr-note" }, scene.remark));
  view.setLabels({ pins: scene.places });
  view.setLegend([
    { name: "There and back", kind: "hr-solid", colour: REACH_COLOURS[2] },
    { name: "One way", kind: "hr-solid", colour: REACH_COLOURS[1] },
  ]);
}

function showSaved(map, { scene, region, basemap, units }) {
  const view = new View(map);
  view.head.append(brand(region.name), ...tripHeading(scene));
  view.setUnits(units);
  offerTiles(map);
  if (scene.line) view.showRoute(scene);
  else showRange(view, scene);
  for (const place of scene.places) pin(place, "place").addTo(map);
  view.fit(scene.bounds);
  view.setRegion(region);
  if (basemap) view.setBasemap(basemap);
}
