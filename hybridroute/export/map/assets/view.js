// The frame of the page, shared by the saved map and the served one: card, map and profile.

// Below 200 is under any tiles, and below 400 is under the layers that a user adds.
const PANES = { "hr-ground": 150, "hr-beside": 360, "hr-route": 370, "hr-labels": 380 };
// A tooltip opens away from an edge of the map that is nearer than this.
const TOOLTIP_ROOM = { x: 130, y: 110 };
const TOOLTIP_OFFSETS = { top: [0, -10], bottom: [0, 10], left: [-10, 0], right: [10, 0] };

function pin({ lat, lon, badge: text, label }, kind, options = {}) {
  const icon = L.divIcon({ html: badge(text, kind), className: "hr-pin", iconSize: [26, 26] });
  const zIndexOffset = kind === "place" ? 1000 : 0;
  return L.marker([lat, lon], { icon, zIndexOffset, keyboard: false, ...options }).bindTooltip(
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
    this.legend = html("div", { class: "hr-legend", role: "group", "aria-label": "Legend" });
    const container = map.getContainer();
    const frame = html("main", { class: "hr-frame" }, html("aside", {}, this.head, this.body));
    container.replaceWith(frame);
    frame.append(html("div", { class: "hr-map" }, container), this.legend, this.profile);
    map.invalidateSize();
    new ResizeObserver(() => map.invalidateSize({ pan: false })).observe(container);

    Object.assign(map.options, { zoomSnap: 0.125, minZoom: 3, maxZoom: 19 });
    for (const [name, zIndex] of Object.entries(PANES)) map.createPane(name).style.zIndex = zIndex;
    map.attributionControl.setPrefix(false);
    L.control.zoom({ position: "topright" }).addTo(map);
    this.setGround = groundCanvas(map);
    this.setLabels = labeller(map);
    this.drawn = L.layerGroup().addTo(map);
    this.cursor = L.circleMarker([0, 0], {
      radius: 7,
      color: "#fff",
      weight: 3,
      fillColor: INK,
      fillOpacity: 1,
      interactive: false,
    }).bindTooltip("", { className: "hr-tooltip", permanent: true });
  }

  /** What stays the same wherever the map is moved: the credits and the relief. */
  setRegion({ credits, relief }) {
    const sources = relief ? [...credits, "Relief estimated from road heights"] : credits;
    this.map.attributionControl.addAttribution(escaped(sources.join(" · ")));
    if (relief) this.setGround({ relief: reliefPainter(this.map, relief) });
  }

  setUnits(units) {
    this.scaleBar?.remove();
    const systems = { metric: units !== "us", imperial: units === "us" };
    this.scaleBar = L.control.scale({ position: "bottomright", ...systems }).addTo(this.map);
  }

  setBasemap({ roads, towns, streets }) {
    this.setGround({ roads: roadPainter(this.map, roads) });
    this.setLabels({ towns, streets });
  }

  setLegend(entries) {
    this.legend.append(...entries.map((entry) => legendEntry(this.map, entry)));
  }

  fit(bounds) {
    this.map.invalidateSize({ pan: false });
    const margin = Math.min(40, this.map.getSize().x / 12);
    this.map.fitBounds(bounds, { padding: [margin, margin], maxZoom: 17, animate: false });
  }

  clearRoute() {
    this.drawn.clearLayers();
    this.cursor.remove();
    this.chart?.close();
    this.chart = null;
    this.setLabels({ pins: [], route: [] });
    for (const part of [this.legend, this.body, this.profile]) part.replaceChildren();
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
      ...steps.map((step) => pin({ ...step, label: step.text }, step.kind)),
      ...scene.places.slice(1, -1).map((place) => pin(place, "place")),
    ];
    for (const layer of layers) this.drawn.addLayer(layer);
    this.setLabels({ pins: [...scene.places, ...steps], route: linePoints(scene.line) });
    if (scene.has_battery) this.legend.append(chargeScale());
    this.setLegend(beside);
    this.body.append(...routeCard(scene, onPoint));
    if (scene.line.at_m.at(-1) > 0) {
      this.chart = profileChart(scene, onPoint);
      this.profile.append(this.chart.element);
      this.setLegend(profileKey(scene));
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
    const { x, y } = this.map.latLngToContainerPoint(point.latLng);
    const fromRight = this.map.getSize().x - x;
    const sideways = x < TOOLTIP_ROOM.x ? "right" : fromRight < TOOLTIP_ROOM.x && "left";
    const direction = sideways || (y < TOOLTIP_ROOM.y ? "bottom" : "top");
    L.setOptions(this.cursor.getTooltip(), { direction, offset: TOOLTIP_OFFSETS[direction] });
    this.cursor
      .setLatLng(point.latLng)
      .setTooltipContent(segmentTooltip(scene, point))
      .addTo(this.map);
  }
}
