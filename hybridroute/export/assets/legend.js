// The legend, whose entries also switch their layers on and off.

function chargeScale() {
  const bar = html("div", { class: "hr-scale" });
  bar.style.background = `linear-gradient(to right, ${CHARGE_STOPS})`;
  const ticks = [0, 0.5, 1].map((tick) => html("span", {}, percent(tick)));
  return html(
    "div",
    {},
    html("b", {}, "Battery charge"),
    bar,
    html("div", { class: "hr-ticks" }, ticks),
  );
}

function legendEntry(map, { name, kind, colour, layer }) {
  const swatch = html("i", { class: kind });
  swatch.style.color = colour;
  if (!layer) return html("label", {}, swatch, name);
  const box = html("input", { type: "checkbox", checked: "" });
  box.onchange = () => (box.checked ? layer.addTo(map) : layer.remove());
  return html("label", {}, swatch, name, box);
}

/** Puts a legend on a map. Returns a function that replaces its rows. */
function legendBox(map) {
  const box = html("div", { class: "hr-legend", role: "group", "aria-label": "Legend" });
  L.DomEvent.disableClickPropagation(box);
  Object.assign(L.control({ position: "bottomleft" }), { onAdd: () => box }).addTo(map);
  return (rows) => box.replaceChildren(...rows.filter(Boolean));
}
