// The frame of the page, shared by the saved map and the served one: card, map and profile.

// Below 200 is under any tiles, and below 400 is under the layers that a user adds.
const PANES = { "hr-ground": 150, "hr-beside": 360, "hr-route": 370, "hr-labels": 380 };

function pin({ lat, lon, badge: text, label }, kind, options = {}) {
  const icon = L.divIcon({ html: badge(text, kind), className: "hr-pin", iconSize: [26, 26] });
  const zIndexOffset = kind === "place" ? 1000 : 0;
  return L.marker([lat, lon], { icon, zIndexOffset, ...options }).bindTooltip(
    html("span", {}, label),
    { className: "hr-tooltip", direction: "top", offset: [0, -12] },
  );
}

class View {
  /** Lays the page out around a Leaflet map. */
  constructor(map) {
    this.map = map;
    this.head = html("header", { class: "hr-head" });
    this.body = html("div", { class: "hr-body" });
    this.profile = html("div", { class: "hr-profile" });
    const container = map.getContainer();
    const frame = html("main", { class: "hr-frame" }, html("aside", {}, this.head, this.body));
    container.replaceWith(frame);
    frame.append(html("div", { class: "hr-map" }, container), this.profile);
    map.invalidateSize();
    new ResizeObserver(() => map.invalidateSize({ pan: false })).observe(container);

    Object.assign(map.options, { zoomSnap: 0.25, minZoom: 3, maxZoom: 19 });
    for (const [name, zIndex] of Object.entries(PANES)) map.createPane(name).style.zIndex = zIndex;
    map.attributionControl.setPrefix(false);
    L.control.zoom({ position: "topright" }).addTo(map);
    this.setRoads = roadPainter(map);
    this.setLabels = labeller(map);
    this.setLegend = legendBox(map);
    this.drawn = L.layerGroup().addTo(map);
    this.cursor = L.circleMarker([0, 0], {
      radius: 7,
      color: "#fff",
      weight: 3,
      fillOpacity: 1,
      interactive: false,
    }).bindTooltip("", {
      className: "hr-tooltip",
      direction: "top",
      offset: [0, -10],
      permanent: true,
    });
  }

  /** What stays the same wherever the map is moved: the credits and the relief. */
  setRegion({ credits, relief }) {
    for (const credit of credits) this.map.attributionControl.addAttribution(escaped(credit));
    if (relief) L.imageOverlay(relief.image, relief.bounds, { pane: "hr-ground" }).addTo(this.map);
  }

  setUnits(units) {
    this.scaleBar?.remove();
    const systems = { metric: units !== "us", imperial: units === "us" };
    this.scaleBar = L.control.scale({ position: "bottomright", ...systems }).addTo(this.map);
  }

  setBasemap({ roads, towns, streets }) {
    this.setRoads(roads);
    this.setLabels({ towns, streets });
  }

  fit(bounds) {
    this.map.invalidateSize({ pan: false });
    const margin = Math.min(56, this.map.getSize().x / 12);
    this.map.fitBounds(bounds, { padding: [margin, margin], maxZoom: 17, animate: false });
  }

  clearRoute() {
    this.drawn.clearLayers();
    this.cursor.remove();
    this.chart?.close();
    this.chart = null;
    this.setLegend([]);
    this.body.replaceChildren();
    this.profile.replaceChildren();
  }

  /** Everything of a route but the pins at its ends, which the served page lets users drag. */
  showRoute(scene) {
    this.clearRoute();
    const onPoint = (at_m) => this.pointTo(scene, at_m);
    const beside = comparisonLayers(scene);
    const steps = scene.steps.filter((step) => step.badge && step.at_m > 0);
    const layers = [
      ...beside.map((entry) => entry.layer),
      routeLayer(scene, onPoint),
      ...steps.map((step) => pin({ ...step, label: step.text }, step.kind, { keyboard: false })),
      ...scene.places.slice(1, -1).map((place) => pin(place, "place")),
    ];
    for (const layer of layers) this.drawn.addLayer(layer);
    this.setLabels({ pins: [...scene.places, ...steps] });
    this.setLegend([
      scene.has_battery && chargeScale(),
      ...beside.map((entry) => legendEntry(this.map, entry)),
    ]);
    this.body.append(...routeCard(scene, onPoint));
    if (scene.line.at_m.at(-1) > 0) {
      this.chart = profileChart(scene, onPoint);
      this.profile.append(...this.chart.elements);
    }
  }

  /** Marks a distance on both the map and the profile; null takes the marks away. */
  pointTo(scene, at_m) {
    const point = at_m === null || !this.chart ? null : pointAt(scene, at_m);
    this.chart?.show(point);
    if (!point) {
      this.cursor.remove();
      return;
    }
    this.cursor.setLatLng(point.latLng).setStyle({ fillColor: INK });
    this.cursor.setTooltipContent(segmentTooltip(scene, point)).addTo(this.map);
    this.cursor.getTooltip().setLatLng(point.latLng);
  }
}
