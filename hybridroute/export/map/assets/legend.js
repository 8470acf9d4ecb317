// The legend under the map. An entry that has a layer also switches it on and off.

function chargeScale({ charge_band: [low, high] }) {
  const bar = html("i", { class: "hr-scale" });
  bar.style.background = `linear-gradient(to right, ${CHARGE_STOPS})`;
  return html("span", {}, html("b", {}, "Battery charge"), percent(low), bar, percent(high));
}

function legendEntry(map, { name, kind, colour, layer }) {
  const swatch = html("i", { class: kind });
  swatch.style.color = colour;
  if (!layer) return html("span", {}, swatch, name);
  const box = html("input", { type: "checkbox", checked: "" });
  box.onchange = () => (box.checked ? layer.addTo(map) : layer.remove());
  return html("label", {}, swatch, name, box);
}
