// The summary beside the map. Its words and figures come ready-made in the scene.

function badge(text, kind) {
  return html("span", { class: `hr-badge hr-${kind}` }, text);
}

function section(title, ...children) {
  return html("section", {}, html("h2", {}, title), ...children);
}

function brand(region) {
  return html(
    "div",
    { class: "hr-brand" },
    html("b", {}, "hybridroute"),
    region && html("span", { class: "hr-region" }, region),
  );
}

function tripHeading({ places, car }) {
  const row = (place) =>
    html(
      "li",
      {},
      badge(place.badge, "place"),
      html("div", {}, html("b", {}, place.label), place.note && html("small", {}, place.note)),
    );
  return [html("ol", { class: "hr-places" }, places.map(row)), html("p", { class: "hr-car" }, car)];
}

function figureGrid(figures) {
  const cell = ({ name, value, note }) =>
    html("div", {}, html("dt", {}, name), html("dd", {}, value, note && html("small", {}, note)));
  return html("dl", { class: "hr-figures" }, figures.map(cell));
}

function savingBox({ headline, usual, is_gain, parts }) {
  return html(
    "section",
    { class: is_gain ? "hr-saving hr-gain" : "hr-saving" },
    html("strong", {}, headline),
    html("p", {}, `Against the usual drive: ${usual}.`),
    parts.length > 0 &&
      html(
        "ul",
        {},
        parts.map((part) => html("li", {}, html("b", {}, part.value), ` ${part.name}`)),
      ),
  );
}

function choiceTable(choices) {
  const row = (tag, cells) =>
    html(
      "tr",
      {},
      cells.map((cell) => html(tag, {}, cell)),
    );
  return section(
    "Routes",
    html(
      "table",
      { class: "hr-choices" },
      row("th", ["", "Time", "Fuel", "Battery"]),
      choices.map(({ name, time, fuel, battery }) => row("td", [name, time, fuel, battery])),
    ),
  );
}

/** `listeners` are those of the list of directions. */
function routeCard(scene, listeners) {
  const paragraph = (kind, text) => text && html("p", { class: kind }, text);
  return [
    scene.saving && savingBox(scene.saving),
    paragraph("hr-hint", scene.easing_hint),
    ...scene.warnings.map((warning) => paragraph("hr-warning", warning)),
    figureGrid(scene.figures),
    paragraph("hr-note", scene.saving?.ideal),
    scene.choices.length > 0 && choiceTable(scene.choices),
    navigationBox(scene.navigation),
    directionList(scene.directions, listeners),
    paragraph("hr-note", scene.proof),
  ].filter(Boolean);
}
