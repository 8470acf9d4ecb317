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
    html("p", {}, "against the usual drive:"),
    html("p", {}, usual),
    parts.length > 0 &&
      html(
        "ul",
        {},
        parts.map((part) => html("li", {}, html("b", {}, part.value), ` ${part.name}`)),
      ),
  );
}

function stepList({ steps, plan_fuel }, onPoint) {
  const row = (step) => {
    const item = html(
      "li",
      { tabindex: 0 },
      step.badge && badge(step.badge, step.kind),
      html("span", { class: "hr-step-text" }, step.text),
      step.badge && html("small", {}, step.at),
    );
    item.onmouseenter = item.onfocus = () => onPoint(step.at_m);
    item.onmouseleave = item.onblur = () => onPoint(null);
    return item;
  };
  return section(
    "For the driver",
    html("ol", { class: "hr-steps" }, steps.map(row)),
    plan_fuel && html("p", { class: "hr-note" }, `${plan_fuel} The map shows the ideal.`),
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

function routeCard(scene, onPoint) {
  return [
    scene.saving && savingBox(scene.saving),
    figureGrid(scene.figures),
    ...scene.warnings.map((warning) => html("p", { class: "hr-warning" }, warning)),
    scene.steps.length > 0 && stepList(scene, onPoint),
    scene.choices.length > 0 && choiceTable(scene.choices),
    html("p", { class: "hr-note" }, scene.proof),
  ].filter(Boolean);
}
