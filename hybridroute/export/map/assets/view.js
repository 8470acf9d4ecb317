// The frame of the page, shared by the saved map and the served one: card, map and profile.

// Below 200 is under any tiles, and below 400 is under the layers that a user adds.
const PANES = {
  "hr-ground": 150,
  "hr-beside": 360,
  "hr-route": 370,
  "hr-arrows": 375,
  "hr-labels": 380,
};
const STEP_ZOOM = 16.5;
// The first words of a credit that is too long for the corner of the map.
const LONG_CREDIT = /^(?=.{100})(.{1,45})\s.*/s;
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

/** A dot on the route, with a tooltip that stays open. */
function spot(fillColor) {
  const style = { radius: 7, color: "#fff", weight: 3, fillColor, fillOpacity: 1 };
  const tooltip = { className: "hr-tooltip", permanent: true };
  return L.circleMarker([0, 0], { ...style, interactive: false }).bindTooltip("", tooltip);
}

class View {
  /** Lays the page out around a Leaflet map. */
  constructor(map) {
    this.map = map;
    this.head = html("header", { class: "hr-head" });
    this.body = html("div", { class: "hr-body" });
    this.foot = html("footer", { class: "hr-foot hr-note" });
    this.profile = html("div", { class: "hr-profile" });
    this.legend = html("div", { class: "hr-legend", role: "group", "aria-label": "Legend" });
    const container = map.getContainer();
    const card = html("aside", {}, this.head, this.body, this.foot);
    this.frame = html("main", { class: "hr-frame" }, card);
    this.wholeRoute = html("button", { type: "button", class: "hr-whole-route" }, "Whole route");
    container.replaceWith(this.frame);
    const mapBox = html("div", { class: "hr-map" }, container, this.wholeRoute);
    this.frame.append(mapBox, this.legend, this.profile);
    map.invalidateSize();
    new ResizeObserver(() => map.invalidateSize({ pan: false })).observe(container);

    Object.assign(map.options, { zoomSnap: 0.125, minZoom: 3, maxZoom: 19 });
    for (const [name, zIndex] of Object.entries(PANES)) map.createPane(name).style.zIndex = zIndex;
    map.attributionControl.setPrefix(false);
    L.control.zoom({ position: "topright" }).addTo(map);
    this.setGround = groundCanvas(map);
    this.setLabels = labeller(map);
    this.setArrows = arrowPlacer(map);
    this.drawn = L.layerGroup().addTo(map);
    this.cursor = spot(INK);
    this.stepSpot = spot("#1f6feb");
  }

  /** What stays the same wherever the map is moved: the credits and the relief. */
  setRegion({ credits, relief }) {
    const sources = relief ? [...credits, "Relief estimated from road heights"] : credits;
    const brief = sources.map((source) => source.replace(LONG_CREDIT, "$1…"));
    this.map.attributionControl.addAttribution(escaped(brief.join(" · ")));
    this.foot.textContent = sources.filter((source) => LONG_CREDIT.test(source)).join(" · ");
    if (relief) this.setGround({ relief: reliefPainter(this.map, relief) });
  }

  setUnits(units) {
    this.scaleBar?.remove();
    const systems = { metric: units !== "us", imperial: units === "us" };
    this.scaleBar = L.control.scale({ position: "bottomright", ...systems }).addTo(this.map);
  }

  setBasemap({ roads, water, towns, streets }) {
    this.setGround({
      water: water && waterPainter(this.map, water),
      roads: roadPainter(this.map, roads),
    });
    this.setLabels({ towns, streets });
  }

  setLegend(entries) {
    this.legend.append(...entries.map((entry) => legendEntry(this.map, entry)));
  }

  fit(bounds) {
    this.map.invalidateSize({ pan: false });
    const margin = Math.min(40, this.map.getSize().x / 12);
    // The credits lie along the lower edge.
    const padding = { paddingTopLeft: [margin, margin], paddingBottomRight: [margin, 46] };
    this.map.fitBounds(bounds, { ...padding, maxZoom: 17, animate: false });
  }

  clearRoute() {
    this.drawn.clearLayers();
    this.cursor.remove();
    this.leaveStep();
    this.chart?.close();
    this.chart = null;
    this.setLabels({ pins: [], route: [] });
    this.setArrows({ pins: [], route: [] });
    for (const part of [this.legend, this.body, this.profile]) part.replaceChildren();
  }

  /** Everything of a route but the pins of its places, which the served page lets users drag. */
  showRoute(scene) {
    this.clearRoute();
    const onPoint = (at_m) => this.pointTo(scene, at_m);
    const beside = comparisonLayers(scene);
    const steps = presses(scene).filter((step) => step.at_m > 0);
    const layers = [
      ...beside.map((entry) => entry.layer),
      routeLayer(scene, onPoint),
      ...steps.map((step) => pin({ ...step, label: step.text }, step.kind)),
    ];
    for (const layer of layers) this.drawn.addLayer(layer);
    const shown = { pins: [...scene.places, ...steps], route: linePoints(scene.line) };
    this.setLabels(shown);
    this.setArrows(shown);
    if (scene.has_battery) this.legend.append(chargeScale(scene));
    this.setLegend(beside);
    const onChosen = (step, button) => this.showStep(step, button);
    this.body.append(...routeCard(scene, { onPoint, onChosen }));
    this.wholeRoute.onclick = () => {
      this.leaveStep();
      this.fit(scene.bounds);
    };
    if (scene.line.at_m.at(-1) > 0) {
      this.chart = profileChart(scene, onPoint);
      this.profile.append(this.chart.element);
      this.setLegend(profileKey(scene));
    }
  }

  /** Moves the map close to one of the directions. */
  showStep(step, button) {
    this.leaveStep();
    this.cursor.remove();
    this.frame.classList.add("hr-at-step");
    button.setAttribute("aria-current", "step");
    button.scrollIntoView({ block: "nearest" });
    this.map.setView(step, Math.max(this.map.getZoom(), STEP_ZOOM), { animate: false });
    L.setOptions(this.stepSpot.getTooltip(), { direction: "top", offset: [0, -14] });
    this.stepSpot
      .setLatLng(step)
      .setTooltipContent(html("strong", {}, step.text))
      .addTo(this.map);
  }

  leaveStep() {
    this.stepSpot.remove();
    this.frame.classList.remove("hr-at-step");
    this.body.querySelector("[aria-current]")?.removeAttribute("aria-current");
  }

  /** Marks a distance on both the map and the profile; null takes the marks away. */
  pointTo(scene, at_m) {
    const point = at_m === null || !this.chart ? null : pointAt(scene, at_m);
    this.chart?.show(point);
    if (!point || !this.map.getBounds().contains(point.latLng)) {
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
